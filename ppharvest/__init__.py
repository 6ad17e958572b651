"""Fix a parser's prepositional-phrase attachments with evidence from unannotated text."""

__version__ = "0.1.0"
