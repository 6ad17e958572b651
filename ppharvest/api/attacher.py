"""The pipeline, for Python callers."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from ppharvest.api.results import Attachment, Ranked, attachments_of, ranking_of
from ppharvest.attachment.corrections import Correction, Corrections, Mention
from ppharvest.attachment.methods import Method, MethodOptions
from ppharvest.errors import UsageError
from ppharvest.files.inputs import Inputs
from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.sources.base import Source
from ppharvest.lexicon.evidence import CANDIDATE
from ppharvest.lexicon.profile import Profile, find_entries, profile_words
from ppharvest.parser_bridge.interface import Parser
from ppharvest.parser_bridge.trees import GIVEN
from ppharvest.pipeline.passes import Parsed, Passes
from ppharvest.pipeline.run import harvested
from ppharvest.pipeline.teach import Material, forget, teach
from ppharvest.pipeline.texts import decide_text, decide_texts
from ppharvest.records import PP, Candidate, Sentence, Word
from ppharvest.reports.explanation import Explanation, explain_sentences
from ppharvest.summary import Progress, Summary, describe
from ppharvest.workspace.language import check_language, open_to_change
from ppharvest.workspace.workspace import Settings, Workspace

_CATEGORIES = ("VERB", "AUX", "NOUN", "PROPN", "PRON", "NUM", "SYM", "ADJ", "ADV", "X")


class _Log(Progress):
    def warn(self, message: str) -> None:
        logging.getLogger("ppharvest").warning("%s", message)


class Attacher:
    """A language and its lexicon, ready to decide attachments. Use it in one thread at a time.

    The arguments are the command line's options of the same names. `lang` may be left out when
    the lexicon exists.
    """

    def __init__(
        self,
        lexicon: str | Path | None = None,
        *,
        lang: str | Path | None = None,
        starter: bool = True,
        method: str = "ranker",
        parser: str | Parser = "builtin",
        min_confidence: float = 0.0,
        prune_only: bool = False,
        overrides: str | Path | None = None,
        wordnet: Sequence[str | Path] = (),
        examples: bool = True,
        cache: str | Path | None = None,
        jobs: int | None = None,
        corrections: str | Path | None = None,
    ) -> None:
        tuning = MethodOptions(
            min_confidence=min_confidence,
            prune_only=prune_only,
            wordnet=tuple(map(Path, _listed(wordnet))),
            overrides=_path(overrides),
        )
        settings = Settings(
            lang=lang,
            lexicon=_path(lexicon),
            cache=_path(cache),
            starter=starter,
            method=method,
            method_options=tuning,
            parser=parser,
            jobs=jobs,
            examples=examples,
        )
        if not settings.tells_language:
            raise UsageError("Give `lang`, or a lexicon that exists.")
        self._workspace = Workspace(settings, progress=_Log())
        self._corrections = _path(corrections)
        self.summary = ""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Let go of the lexicon. A later call opens it again."""
        self._workspace.close()
        for holding_counts in ("_method", "_passes", "_explaining"):
            vars(self).pop(holding_counts, None)

    def weight(self, head: tuple[str, str], preposition: str) -> float:
        """The share of a (lemma, category)'s occurrences that the preposition follows: MC."""
        pack, evidence = self._workspace.pack, self._reader.evidence()
        words = [pack.word(*_checked(head))]
        seen = sum(self._counts_by_case(words, pack.preposition(preposition)).values())
        return float(seen / max(evidence.word_counts(words)[0], 1))

    def rank(
        self, heads: Sequence[tuple[str, str]], preposition: str, noun: str | tuple[str, str]
    ) -> list[Ranked]:
        """Order a PP's candidate heads, given as (lemma, category) as they come in the sentence."""
        if not heads:
            raise UsageError("There is no candidate to rank.")
        dependent = _checked((noun, "NOUN") if isinstance(noun, str) else noun)
        words = [*map(_checked, heads), Word(preposition, "ADP"), dependent]
        lemmas, marker = [word.lemma for word in words], len(heads)
        candidates = [Candidate(head, GIVEN) for head in range(marker)]
        pp = PP(preposition, range(marker, marker + 1), marker + 1, candidates)
        tags = [word.category for word in words]
        sentence = Sentence(lemmas.copy(), lemmas, tags, [pp], whole=False)
        self._workspace.complete([sentence])
        seen = self._counts_by_case(sentence.words[:marker], pp.preposition)
        pp.preposition = max(seen, key=seen.__getitem__)
        self._method.settle([sentence])
        return ranking_of(sentence)

    def attach(self, text: str) -> list[Attachment]:
        """Run both passes on a plain text."""
        return attachments_of(self._sentences(text))

    def pipe(self, texts: Iterable[str], batch_size: int = 1000) -> Iterator[list[Attachment]]:
        """What `attach` gives for each text, in order, but parsing many texts at a time."""
        if isinstance(texts, str | bytes):
            raise UsageError("`pipe` takes a list or a stream of texts. Give one text to `attach`.")
        if batch_size < 1:
            raise UsageError(f"The batch size must be 1 or more, not {batch_size}.")
        decided = decide_texts(self._workspace, lambda: self._passes, texts, batch_size)
        return (attachments_of(sentences, file="") for sentences in decided)

    def explain(self, text: str) -> list[Explanation]:
        """Each sentence's decisions with their evidence, as `ppharvest explain --json` has them."""
        sentences = list(self._sentences(text, reasons=True))
        return explain_sentences(sentences, self._reader.evidence(), self._workspace.pack)

    def profile(self, word: str, limit: int = 10) -> list[Profile]:
        """What the lexicon knows of a word, as `ppharvest lexicon show --json` has it."""
        evidence = self._reader.evidence()
        pack = self._workspace.pack
        return profile_words(find_entries(word, evidence, pack), evidence, limit, pack)

    def attach_files(self, *documents: str | Path) -> list[Attachment]:
        """Run both passes on files and folders, raw or parsed."""
        with Inputs(_names(documents)) as inputs, self._accounted():
            self._check_language(inputs.sample())
            return _attachments(self._passes.decide(self._passes.parse(inputs)))

    def run(
        self, *documents: str | Path, sources: Sequence[str | Path | Source], **options: Any
    ) -> list[Attachment]:
        """Parse, harvest into the lexicon, and settle. `options` are those of the harvest."""
        known = [field.name for field in fields(HarvestOptions)]
        if unknown := options.keys() - known:
            raise UsageError(f"There is no option '{min(unknown)}'. Use {', '.join(known)}.")
        wanted = HarvestOptions(_listed(sources), **options)
        with Inputs(_names(documents)) as inputs, self._accounted() as workspace:
            self._check_language(inputs.sample())
            with harvested(workspace, inputs, wanted, self._corrections) as (results, _):
                return _attachments(results)

    def learn(self, *corpus: str | Path) -> None:
        """Count files and folders into the lexicon, and learn the answers of corrections files."""
        if not corpus:
            raise UsageError("Name a file or a folder to count.")
        with Material(_names(corpus)) as material, self._accounted() as workspace:
            material.learn_into(workspace)

    def correct(
        self, sentence: str, *, noun: str | tuple[str, int], head: str | tuple[str, int]
    ) -> None:
        """Teach the lexicon the right head of one PP, whether or not it was chosen already.

        Words are given as they are written. `("report", 2)` is the sentence's second `report`.
        """
        correction = Correction(sentence, _mention(noun), _mention(head))
        with self._accounted() as workspace:
            teach(workspace, Corrections([correction]), "`correct`")

    def forget(
        self, *corrections: str | Path, word: str | None = None, everything: bool = False
    ) -> int:
        """Remove the answers of these files, those about a lemma, or all. Gives their number."""
        self.close()
        with open_to_change(None, self._workspace.lexicon_path) as lexicon:
            return forget(lexicon, _names(corrections), word, everything)

    def _sentences(self, text: str, reasons: bool = False) -> Iterator[Sentence]:
        if not isinstance(text, str):
            raise UsageError("Give the text itself, as a string. Give files to `attach_files`.")
        self._check_language(text)
        return decide_text(self._workspace, self._explaining if reasons else self._passes, text)

    @property
    def _reader(self) -> Workspace:
        self._workspace.settings.require_lexicon()
        return self._workspace

    @cached_property
    def _method(self) -> Method:
        return self._reader.method()

    @cached_property
    def _passes(self) -> Passes:
        return Passes(self._reader, corrections=self._corrections)

    @cached_property
    def _explaining(self) -> Passes:
        return Passes(self._reader, corrections=self._corrections, reasons=True)

    @contextmanager
    def _accounted(self) -> Iterator[Workspace]:
        self.close()
        self._workspace.summary = Summary(language=self._workspace.pack.code)
        try:
            yield self._workspace
        finally:
            self.summary = describe(self._workspace.summary)

    def _counts_by_case(self, heads: Sequence[Word], preposition: str) -> dict[str, float]:
        """How often these heads take each frame that a preposition covers: `auf+acc`, `auf+dat`."""
        evidence, links = self._reader.evidence(), [preposition]
        if preposition in self._workspace.pack.rules.frames.cased_prepositions:
            links += sorted(
                one for one in evidence.totals.links if one.startswith(f"{preposition}+")
            )
        rows, only = range(len(heads)), [0] * len(heads)
        return {
            link: float(evidence.pair_counts(heads, [link], rows, only)[:, CANDIDATE].sum())
            for link in links
        }

    def _check_language(self, text: str) -> None:
        check_language(text, self._workspace.pack, "the language of this Attacher")


def _attachments(batches: Iterator[Parsed]) -> list[Attachment]:
    return attachments_of(sentence for batch in batches for sentence in batch.sentences)


def _checked(word: tuple[str, str]) -> Word:
    if isinstance(word, str) or len(word) != 2 or not word[0] or word[1] not in _CATEGORIES:
        raise UsageError(
            f"{word!r} is not a (lemma, category). The categories are {', '.join(_CATEGORIES)}."
        )
    return Word(*word)


def _mention(word: str | tuple[str, int]) -> Mention:
    match word:
        case str():
            return Mention(word, 1)
        case (str(written), int(occurrence)) if occurrence > 0:
            return Mention(written, occurrence)
    raise UsageError(f'{word!r} is neither a word nor a word and its occurrence, as ("report", 2).')


def _listed(items: Any) -> Sequence[Any]:
    """A lone name must not be read as a list of letters."""
    return items if isinstance(items, list | tuple) else [items]


def _names(paths: Sequence[Any]) -> Sequence[str | Path]:
    if not all(isinstance(path, str | Path) for path in paths):
        raise UsageError("Give each file or folder as an argument of its own: f(*paths).")
    return paths


def _path(name: str | Path | None) -> Path | None:
    return None if name is None else Path(name)
