"""Fix a parser's prepositional-phrase attachments with evidence from unannotated text.

The names in `__all__` are the public API. Every module of the package is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ppharvest.api import (
        PP,
        Attacher,
        Attachment,
        Candidate,
        Hit,
        Page,
        Paragraph,
        Parser,
        PPHarvestError,
        Query,
        Ranked,
        Sentence,
        Source,
        SourceError,
        Word,
    )

__version__ = "0.2.0"
__all__ = [
    "PP",
    "Attacher",
    "Attachment",
    "Candidate",
    "Hit",
    "PPHarvestError",
    "Page",
    "Paragraph",
    "Parser",
    "Query",
    "Ranked",
    "Sentence",
    "Source",
    "SourceError",
    "Word",
]

if not TYPE_CHECKING:
    # Each command and worker imports this package, and must not pay for the whole API.
    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'ppharvest' has no attribute {name!r}")
        return getattr(import_module("ppharvest.api"), name)

    def __dir__():
        return [*globals(), *__all__]
