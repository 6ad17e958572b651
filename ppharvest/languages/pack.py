"""A language pack: a folder of rules, word table, tagger, ranker and starter lexicon."""

import hashlib
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import DAMAGE
from ppharvest.errors import LanguageError, UsageError
from ppharvest.languages.compounds import compound_head, compound_lemma, split_enclitics
from ppharvest.languages.entries import IDENTIFIER, NUMBER, YEAR, is_identifier, is_real_lemma
from ppharvest.languages.rules import Rule, Rules, parse_rules, read_rules_text
from ppharvest.languages.words import INFLECTED, WordTable
from ppharvest.records import Word
from ppharvest.spelling import fold

SHIPPED = ("fr", "en", "es", "de")
FORMAT = 2
MANIFEST, RULES, STARTER = "pack.json", "rules.toml", "starter.lexicon"
ENCODER = "encoder.npz"
RELIABLE_PRECISION = 0.93
# A precision measured on fewer attachments than this proves nothing.
LEAST_MEASURED = 15

_YEAR = re.compile(r"(?:1\d|20)\d\d(?:[-/]\d{2,4})?")
_REBUILD = "Restore the pack, or build it again with `ppharvest train`."


class Measurement(NamedTuple):
    """How a rule did on the training treebank."""

    right: int = 0
    proposed: int = 0
    # False if it was measured only on the candidates that it added to other rules'.
    trusted: bool = True

    @property
    def reliable(self) -> bool:
        precise = self.right >= RELIABLE_PRECISION * self.proposed
        return self.trusted and precise and self.proposed >= LEAST_MEASURED

    @property
    def chance(self) -> float:
        """Its precision, drawn towards one in three when it was seldom measured."""
        return (self.right + 1) / (self.proposed + 3)


def signature(rule: Rule) -> str:
    """Ties a measurement to what the rule says, so that an edited rule is no longer trusted."""

    def plain(part: Any) -> Any:
        if hasattr(part, "__slots__"):
            return [plain(getattr(part, name)) for name in part.__slots__]
        return [plain(one) for one in part] if isinstance(part, tuple) else part

    return hashlib.sha256(json.dumps(plain(rule.pattern)).encode()).hexdigest()[:12]


class Pack:
    """Each part is read when it is first needed."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        with self.reading(MANIFEST) as path:
            manifest = json.loads(path.read_text(encoding="utf-8-sig"))
            if manifest["format"] > FORMAT:
                raise LanguageError(
                    f"{path}: this pack has format {manifest['format']}, and this ppharvest "
                    f"reads up to {FORMAT}. Upgrade ppharvest."
                )
            self.code: str = manifest["language"]
            if not is_language_code(self.code):
                raise ValueError("its language is no language code")
            self.common_words = [str(word) for word in manifest["common_words"]]
            self.function_words = [str(word) for word in manifest["function_words"]]
            self._measurements = {
                entry["signature"]: Measurement(
                    int(entry["right"]), int(entry["proposed"]), bool(entry["reliable"])
                )
                for entry in manifest["rules"].values()
            }

    def __reduce__(self) -> tuple[Any, ...]:
        return load_pack, (self.folder,)

    @contextmanager
    def reading(self, name: str) -> Iterator[Path]:
        """The path of one of the pack's files. A failure to make sense of it is reported."""
        path = self.folder / name
        try:
            yield path
        except OSError as error:
            raise LanguageError(f"{path}: {error.strerror or error}. {_REBUILD}") from error
        except DAMAGE as error:
            raise LanguageError(f"{path}: this file is damaged. {_REBUILD}") from error

    @contextmanager
    def arrays(self, name: str) -> Iterator[dict[str, NDArray[Any]]]:
        with self.reading(f"{name}.npz") as path, path.open("rb") as file:
            yield dict(np.load(file, allow_pickle=False))

    @cached_property
    def rules(self) -> Rules:
        return parse_rules(read_rules_text(self.folder / RULES), self.folder / RULES)

    @cached_property
    def words(self) -> WordTable:
        with self.arrays("words") as arrays:
            return WordTable(arrays)

    @property
    def starter(self) -> Path | None:
        return self.folder / STARTER if (self.folder / STARTER).is_file() else None

    @property
    def has_encoder(self) -> bool:
        return (self.folder / ENCODER).is_file()

    def measurement(self, rule: Rule) -> Measurement:
        return self._measurements.get(signature(rule), Measurement())

    @cached_property
    def measurements(self) -> list[Measurement]:
        """One for each attachment rule, in their order."""
        return [self.measurement(rule) for rule in self.rules.attachments]

    def knows(self, form: str) -> bool:
        return max(self.words.find(fold(form)), self.words.find(fold(form).lower())) >= 0

    def morphology(self, form: str, category: str) -> tuple[str, str, str]:
        """A form's commonest case, gender and number; each is empty where it is unknown."""
        return self.words.morphology(fold(form), category)

    def inflections(self, word: Word) -> list[str]:
        """A word's written forms, commonest first."""
        first, space, rest = word.lemma.partition(" ")
        # Only the verb of `give up` or `avoir trait` inflects.
        known = self.words.forms_by_word.get(Word(first, word.category), [])
        forms = [form + space + rest for form in known if word.category == "VERB" or not space]
        return list({form.lower(): form for form in [*forms, word.lemma]}.values())

    def lemmas(self, form: str) -> list[Word]:
        """The entries that a written form may stand for."""
        rows = (self.words.find(one) for one in (fold(form), fold(form).lower()))
        entries = (entry for row in rows if row >= 0 for entry in self.words.entries(row))
        return list(dict.fromkeys(self.word(*entry) for entry in entries))

    def lemma(self, form: str, category: str) -> str:
        """The lemma of a folded form."""
        if category in ("PROPN", "NUM", "PUNCT", "SYM", "X") or form[:1].isdigit():
            return form.lower() if category == "NUM" and form.istitle() else form
        if category == "PRON":
            form = self.fused_pronouns.get(form.lower(), form)
        if category == "PRON" and form.lower() in self.rules.spelling.clitics:
            form = form.rpartition("-")[2]
        if category == "ADP":
            return self.preposition(form)
        if category in ("VERB", "AUX") and self.rules.spelling.enclitics:
            form = split_enclitics(form, self.rules.spelling.enclitics, self.words)[0]
        if known := self.words.known_lemma(form, category):
            return known
        if category == "NOUN" and self.rules.frames.reduce_compounds:
            return compound_lemma(form, self.words) or form
        plain = form if category == "NOUN" and form.isupper() else form.lower()
        return self.words.guessed_lemma(plain, category) if category in INFLECTED else plain

    @cached_property
    def fused_pronouns(self) -> dict[str, str]:
        """The pronoun in each contraction that has one: `lequel` in `auquel`."""
        spelling = self.rules.spelling
        inner = {form: words.split()[-1] for form, words in spelling.contractions.items()}
        return {
            form: word
            for form, word in inner.items()
            if word in spelling.relative_pronouns
            or next(iter(self.words.readings(self.words.find(word))), "") == "PRON"
        }

    def parts(self, form: str, category: str) -> list[tuple[str, str]]:
        """The words and categories that one written word stands for: `du` is `de` and `le`."""
        spelling = self.rules.spelling
        has_pronoun = form.lower() in self.fused_pronouns
        splits = category == "ADP" or (category == "PRON" and has_pronoun)
        if splits and form.lower() in spelling.contractions:
            first, *others = spelling.contractions[form.lower()].split()
            first = first.capitalize() if form[0].isupper() else first
            return [
                (first, "ADP"),
                *((other, "PRON" if has_pronoun else "DET") for other in others),
            ]
        if category in ("VERB", "AUX") and spelling.enclitics:
            verb, *pronouns = split_enclitics(form, spelling.enclitics, self.words)
            return [(verb, category), *((pronoun, "PRON") for pronoun in pronouns)]
        return [(form, category)]

    def word(self, lemma: str, category: str) -> Word:
        """The lexicon's entry for a lemma: numbers and addresses are pooled, compounds reduced."""
        lemma = lemma if lemma.isascii() else fold(lemma)
        if category == "NUM" or lemma[:1].isdigit():
            return Word(YEAR if _YEAR.fullmatch(lemma) else NUMBER, "NUM")
        if is_identifier(lemma):
            return Word(IDENTIFIER, "X")
        if category == "NOUN" and self.rules.frames.reduce_compounds:
            lemma = compound_head(lemma, self.words)
        return Word(lemma, "VERB" if category == "AUX" else category)

    def is_entry(self, word: Word) -> bool:
        """False for the markup and stray signs that older lexicons hold."""
        return is_real_lemma(word.lemma)

    def is_preposition(self, name: str) -> bool:
        """Whether a lexicon's link, such as `de` or `in+acc`, belongs to the closed class."""
        name = name.partition("+")[0]
        if name in self._listed_prepositions:
            return True
        words = name.replace("'", "' ").split()
        if len(words) > 1:
            # Another parser may know expressions that the rules do not list.
            is_text = all(word.rstrip("'").replace("-", "").isalpha() for word in words)
            ends = (self.preposition(words[0]), words[-1])
            return is_text and any(" " not in one and self.is_preposition(one) for one in ends)
        if self.rules.frames.prepositions or not name[:1].isalpha():
            return False
        return "ADP" in self.words.readings(self.words.find(name))

    @cached_property
    def _listed_prepositions(self) -> frozenset[str]:
        frames = self.rules.frames
        phrases = (
            *frames.compound_prepositions,
            *frames.adverbial_prepositions,
            *frames.nominal_prepositions,
        )
        return frozenset([*frames.prepositions, *map(self.preposition, phrases)])

    def preposition(self, written: str) -> str:
        """The lexicon's name for a preposition as it was written: `Lors du` is `lors de`."""
        words = fold(written).lower().replace("'", "' ").replace("_", " ").split() or [written]
        last = self.rules.spelling.contractions.get(words[-1], words[-1]).partition(" ")[0]
        if len(words) == 1 or last.endswith("'"):
            last = self.rules.frames.variants.get(last, last)
        name = " ".join([*words[:-1], last]).replace("' ", "'")
        return self._capitalised_prepositions.get(name, name)

    @cached_property
    def _capitalised_prepositions(self) -> dict[str, str]:
        """A German noun keeps its capital: `in Bezug auf`."""
        return {one.lower(): one for one in self.rules.frames.nominal_prepositions}

    def spellings(self, preposition: str) -> list[str]:
        """Every way of spelling out one of the lexicon's prepositions."""
        plain = preposition.partition("+")[0]
        start, space, _ = plain.rpartition(" ")
        others = [*self.rules.frames.variants, *self.rules.spelling.contractions]
        written = (start + space + one for one in others if one.rstrip("'").isalpha())
        return [plain, *(one for one in written if self.preposition(one) == plain)]


def is_language_code(text: str) -> bool:
    return re.fullmatch(r"[a-z]{2,3}(?:[-_][A-Za-z0-9]{2,8})*", text) is not None


def pack_folder(language: str | Path) -> Path:
    return Path(__file__).resolve().parent / language if language in SHIPPED else Path(language)


def load_pack(language: str | Path) -> Pack:
    """The shipped pack with this code, or the pack in this folder."""
    folder = pack_folder(language)
    if not folder.is_dir():
        raise UsageError(
            f"unknown language {str(language)!r}. Use {', '.join(SHIPPED)}, or the folder of a "
            "pack built with `ppharvest train`."
        )
    changed = max((file.stat().st_mtime_ns for file in folder.iterdir()), default=0)
    return _open(folder.resolve(), changed)


@lru_cache(maxsize=8)
def _open(folder: Path, changed: int) -> Pack:
    """`changed` is part of the key, so that an edited pack is read again."""
    return Pack(folder)
