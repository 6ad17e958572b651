"""A Universal Dependencies treebank, seen as the PP attachments that it holds."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, chain
from operator import add

from ppharvest.errors import InputError
from ppharvest.parser_bridge.formats.conll_columns import DEPREL, FORM, MISC, UPOS
from ppharvest.parser_bridge.formats.conllu import Conllu, ConlluBlock
from ppharvest.parser_bridge.trees import GLUE_LABELS, PP_LABELS, base_label
from ppharvest.written import Written

_NAME = re.compile(r"# ?sent_id ?=([^\r\n]*)")


@lru_cache(maxsize=1 << 16)
def letters(form: str) -> str:
    """What two tokenisations of one text have in common: no spaces, accents or punctuation."""
    decomposed = unicodedata.normalize("NFKD", form).lower()
    return "".join(sign for sign in decomposed if sign.isalnum() or sign in "%€$£°§")


@dataclass(eq=False, slots=True)
class GoldWord:
    """A word of the treebank. `span` counts letters from the start of the file."""

    form: str
    tag: str
    relation: str
    sentence: int
    span: range
    head: "GoldWord | None" = None
    preposition: "GoldWord | None" = None

    @property
    def unit(self) -> "GoldWord":
        """The word that stands for the whole name or fixed expression around this one."""
        word = self
        while word.relation in GLUE_LABELS and word.head:
            word = word.head
        return word

    @property
    def pp_head(self) -> "GoldWord | None":
        """What this noun's PP attaches to. A conjunct or a predicate attaches to nothing."""
        return self.head if self.preposition and self.relation in PP_LABELS else None


@dataclass(frozen=True, slots=True)
class GoldSentence:
    name: str
    text: str
    letters: str
    words: list[GoldWord]


def read_gold(conllu: str, source: str) -> list[GoldSentence]:
    """Unlike a parser's output, a treebank is refused for one faulty sentence."""
    sentences: list[GoldSentence] = []
    start = 0
    for block in chain.from_iterable(Conllu().blocks([conllu], source)):
        if block.problem:
            raise InputError(f"{block.problem}. Mend the treebank, or take that sentence out.")
        if isinstance(block, ConlluBlock):
            sentences.append(_sentence(block, len(sentences), start))
            start += len(sentences[-1].letters)
    if not any(word.pp_head for sentence in sentences for word in sentence.words):
        raise InputError(
            f"{source} holds no PP attachment (a noun with a `case` ADP, as `nmod` or `obl`). "
            "Give a Universal Dependencies treebank."
        )
    return sentences


def _sentence(block: ConlluBlock, number: int, start: int) -> GoldSentence:
    parsed = block.sentence
    assert parsed is not None
    written = Written.of(parsed)
    pieces = [letters(word) for word in written.words]
    ends = list(accumulate(map(len, pieces), initial=start))
    words = [
        GoldWord(row[FORM], row[UPOS], base_label(row[DEPREL]), number, range(*ends[at : at + 2]))
        for row, at in zip(block.rows, written.places, strict=True)
    ]
    for word, above in zip(words, parsed.tree, strict=True):
        if above >= 0:
            word.head = words[above]
            if word.relation == "case" and word.tag == "ADP" and not word.head.preposition:
                word.head.preposition = word
    text, spelt = parsed.paragraph.text, "".join(pieces)
    # A text line that is missing, or that the tokens contradict, could not be aligned.
    if not text or letters(text) != spelt:
        rows = dict(zip(written.places, block.rows, strict=True)).values()
        spaces = ("" if "SpaceAfter=No" in row[MISC] else " " for row in rows)
        text = "".join(map(add, map(str.strip, written.words), spaces)).strip()
    name = _NAME.search(block.text)
    return GoldSentence(name[1].strip() if name else str(number + 1), text, spelt, words)
