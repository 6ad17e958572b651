"""Building a language pack, and training the collocation forest."""
