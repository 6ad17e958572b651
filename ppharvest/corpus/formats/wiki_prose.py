"""Keep the whole sentences of text that was taken out of a wiki's markup."""

import re

from ppharvest.documents.plain import one_line

# Stands where something that could not be rendered, such as a template or a formula, was.
GAP = "\ue000"

_SWITCH = re.compile(r"__[A-ZÉ_]+__")
# Brackets that held only a pronunciation or dates, which were templates.
_EMPTIED_BRACKETS = re.compile(rf" ?\((?=[^()]*{GAP}|[ ,;:]*\))[^()]*\)")
# A note or a warning is fixed to the word or the stop before it, or stands between sentences.
_NOTE_GAP = re.compile(rf"(?<=[\w.,;:!?…»”)]){GAP}+(?!\w)")
_BETWEEN_SENTENCES = re.compile(rf"(?:^|(?<=[.!?…] ))(?:{GAP} ?)++(?=(\w)|$)")
_SENTENCE_END = re.compile(r"(?<=[.!?…]) (?=[^a-zß-ÿ])")
_MARKUP = re.compile(rf"{GAP}|\{{[{{|\\]|\}}\}}|\[\[|\]\]|\||</?[a-zA-Z][^<>]*>|^[=!]|\w=[\"']")


def prose(text: str) -> str:
    """A sentence that has lost words is left out: `né le à Paris` would give false counts."""
    text = _EMPTIED_BRACKETS.sub("", one_line(_SWITCH.sub("", text)))
    if GAP in text:
        text = _BETWEEN_SENTENCES.sub(_close_unless_subject, _NOTE_GAP.sub("", text)).strip()
    if _MARKUP.search(text):
        text = " ".join(one for one in _SENTENCE_END.split(text) if not _MARKUP.search(one))
    return text if re.search(r"[^\W\d]", text) else ""


def _close_unless_subject(gap: re.Match[str]) -> str:
    return gap[0] if gap[1] and not gap[1].isupper() else ""
