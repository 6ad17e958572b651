"""The method of Acedański, Slaski and Przepiórkowski: a forest over generalised collocations."""
