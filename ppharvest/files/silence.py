"""Noticing an input that plainly has prepositions and yet gave no PP."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from ppharvest.files.input_file import TEXT, InputFile
from ppharvest.languages.pack import Pack
from ppharvest.parser_bridge.formats.table import READERS
from ppharvest.parser_bridge.trees import TreeSentence
from ppharvest.records import Sentence
from ppharvest.summary import site_of

# For each input, its prepositions that are in no PP; None once it has given any PP.
Unused = dict[str, int | None]

_NOUNS = ("NOUN", "PROPN")
_BEFORE_NOUN = ("DET", "ADJ", "NUM", "X")
# In raw text, one or two may well be no PP: `Il mange de la soupe`.
_PLAIN_IN_TEXT = 3
_IN_TEXT = (
    "The text may be in another language than '{language}', or badly decoded, or not running "
    "prose. Check --lang and --encoding, and see how `parse --format conllu` tags it."
)
_FROM_PARSER = (
    "The parser's tags or relations are probably not among those that are read. See what "
    "`parse --format conllu` makes of them; for XIP, name its relations with --xip-relations."
)


def unused_prepositions(sentences: Sequence[Sentence], pack: Pack) -> Unused:
    sources = {one.paragraph.source for one in sentences if one.pps}
    found: Unused = dict.fromkeys(map(site_of, sources))
    for sentence in sentences:
        if sentence.paragraph.source not in sources:
            name = site_of(sentence.paragraph.source)
            if (count := found.get(name, 0)) is not None:
                found[name] = count + _count(sentence, pack)
    return found


def _count(sentence: Sentence, pack: Pack) -> int:
    """The prepositions before a noun, less those that a tree accounts for: `il est en panne`."""
    tags, count = sentence.tags, 0
    explained = sentence.labels if isinstance(sentence, TreeSentence) and sentence.universal else ()
    for token, (form, tag) in enumerate(zip(sentence.forms, tags, strict=True)):
        if explained and explained[token] in ("case", "det", "mark", "fixed"):
            continue
        if tag == "ADP" or (tag != "DET" and _is_preposition(pack, form.lower())):
            count += (
                next((one for one in tags[token + 1 :] if one not in _BEFORE_NOUN), "") in _NOUNS
            )
    return count


@lru_cache(maxsize=10_000)
def _is_preposition(pack: Pack, form: str) -> bool:
    return any(word.category == "ADP" for word in pack.lemmas(form)[:1])


class Silence:
    """Gathers the batches' counts, since an input is judged only as a whole."""

    def __init__(self, files: Sequence[InputFile], language: str, builtin: bool) -> None:
        self._formats = {site_of(file.name): file.format for file in files}
        self._in_text = _IN_TEXT.format(language=language) if builtin else _FROM_PARSER
        self._unused: Unused = {}

    def add(self, batch: Unused) -> None:
        for name, count in batch.items():
            before = self._unused.get(name, 0)
            self._unused[name] = None if count is None or before is None else before + count

    def warnings(self) -> Iterator[str]:
        for name, count in self._unused.items():
            kind = self._formats.get(name, TEXT)
            if count and count >= (_PLAIN_IN_TEXT if kind == TEXT else 1):
                cause = self._in_text if kind == TEXT else READERS[kind].NO_PP
                yield f"{name or 'The text'} has prepositions, but no PP was found in it. {cause}"

    def why_no_sentence(self) -> str:
        names, kinds = list(self._formats), set(self._formats.values())
        where = names[0] if len(names) == 1 else f"any of the {len(names)} inputs"
        if kinds == {TEXT}:
            return f"No sentence could be read from {where}. Check that it holds running text."
        advice = " For XIP, name its relations with --xip-relations." if "xip" in kinds else ""
        return (
            f"No sentence could be read from {where} as {' or '.join(sorted(kinds))}. Check the "
            f"program that made it, or name another format with --input-format.{advice}"
        )
