"""The pipeline, for Python callers."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from ppharvest.api.results import Attachment, Ranked, attachments_of, ranking_of
from ppharvest.attachment.methods import Method, MethodOptions
from ppharvest.corpus.reading import Corpus
from ppharvest.documents.plain import read_plain
from ppharvest.errors import UsageError
from ppharvest.files.inputs import Inputs
from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.sources.base import Source
from ppharvest.lexicon.evidence import CANDIDATE
from ppharvest.parser_bridge.interface import Parser
from ppharvest.parser_bridge.trees import GIVEN
from ppharvest.pipeline.learn import learn
from ppharvest.pipeline.passes import Parsed, Passes
from ppharvest.pipeline.run import harvested
from ppharvest.records import PP, Candidate, Sentence, Word
from ppharvest.summary import Progress, Summary, describe
from ppharvest.workspace.language import check_language
from ppharvest.workspace.workspace import Settings, Workspace

_CATEGORIES = ("VERB", "AUX", "NOUN", "PROPN", "PRON", "NUM", "SYM", "ADJ", "ADV", "X")
_PARAGRAPHS_A_BATCH = 1000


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
        self.summary = ""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Let go of the lexicon. A later call opens it again."""
        self._workspace.close()
        for holding_counts in ("_method", "_passes"):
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
        if not isinstance(text, str):
            raise UsageError("`attach` takes the text itself. Give files to `attach_files`.")
        self._check_language(text)
        paragraphs = list(read_plain([text], "", self._workspace.pack.knows))
        found = []
        for start in range(0, len(paragraphs), _PARAGRAPHS_A_BATCH):
            batch = paragraphs[start : start + _PARAGRAPHS_A_BATCH]
            found += attachments_of(self._passes.both(batch, Summary()).sentences)
        return found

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
            with harvested(workspace, inputs, wanted) as (results, _):
                return _attachments(results)

    def learn(self, *corpus: str | Path) -> None:
        """Count files and folders into the lexicon."""
        if not corpus:
            raise UsageError("Name a file or a folder to count.")
        with Corpus(_names(corpus)) as files, self._accounted() as workspace:
            learn(workspace, files)

    @property
    def _reader(self) -> Workspace:
        self._workspace.settings.require_lexicon()
        return self._workspace

    @cached_property
    def _method(self) -> Method:
        return self._reader.method()

    @cached_property
    def _passes(self) -> Passes:
        return Passes(self._reader)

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


def _listed(items: Any) -> Sequence[Any]:
    """A lone name must not be read as a list of letters."""
    return items if isinstance(items, list | tuple) else [items]


def _names(paths: Sequence[Any]) -> Sequence[str | Path]:
    if not all(isinstance(path, str | Path) for path in paths):
        raise UsageError("Give each file or folder as an argument of its own: f(*paths).")
    return paths


def _path(name: str | Path | None) -> Path | None:
    return None if name is None else Path(name)
