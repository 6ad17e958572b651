"""What may be an entry of a lexicon: words and units of measure, but no markup or stray sign."""

import re
import unicodedata

# Entries that each stand for an endless class of tokens.
NUMBER, YEAR, IDENTIFIER = "<number>", "<year>", "<identifier>"
_UNITS = "%‰°§"
# Addresses and the names in programs.
_IDENTIFIER = re.compile(r"://|^www\.|\w@\w|_")
_MARKUP = re.compile(r"[<>{}\[\]|\\=#*~^]")


def is_stray_sign(form: str) -> bool:
    """It has no letter or digit, and is no unit such as `%` or `€`."""
    if any(map(str.isalnum, form)):
        return False
    return not (len(form) == 1 and (form in _UNITS or unicodedata.category(form) == "Sc"))


def is_identifier(lemma: str) -> bool:
    return not lemma.isalpha() and bool(_IDENTIFIER.search(lemma)) and not is_stray_sign(lemma)


def is_real_lemma(lemma: str) -> bool:
    if lemma.isalpha() or lemma in (NUMBER, YEAR, IDENTIFIER):
        return True
    return not (is_stray_sign(lemma) or is_identifier(lemma) or _MARKUP.search(lemma))
