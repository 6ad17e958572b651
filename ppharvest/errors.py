"""The errors that users see. Each message names the file, the cause and the remedy."""


class PPHarvestError(Exception):
    """A failure that the command line prints with no traceback, then exits 1."""


class UsageError(PPHarvestError):
    """A wrong call: an unknown name, or options that contradict each other. Exits 2."""


class InputError(PPHarvestError):
    """A document, parsed file, treebank or list that cannot be read."""


class LexiconError(PPHarvestError):
    """A lexicon that is missing, corrupt, foreign, too new or of another language."""


class LanguageError(PPHarvestError):
    """A language pack or rules file that cannot be used, or text in another language."""


class SourceError(PPHarvestError):
    """A search or a source that failed."""


class ParserError(PPHarvestError):
    """An outside parser that is missing, crashed or ran out of time."""
