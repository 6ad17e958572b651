"""The generalised collocations of Acedański, Slaski and Przepiórkowski, and their forest."""
