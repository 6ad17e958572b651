"""What every job works with: one language, its parser, its lexicons and the account of the run."""

import math
import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

from ppharvest.attachment.methods import Method, MethodOptions, create_method, method_named
from ppharvest.attachment.overrides import Overrides
from ppharvest.errors import LexiconError, UsageError
from ppharvest.languages.pack import pack_folder
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.parser_bridge.interface import DEFAULT_TIMEOUT, Parser, create_parser
from ppharvest.parser_bridge.revising import Revision, free_own_parses, reviser
from ppharvest.records import Paragraph, Sentence
from ppharvest.summary import Progress, Summary
from ppharvest.workspace.folders import default_cache, default_lexicon
from ppharvest.workspace.language import choose_pack, stored_language

if TYPE_CHECKING:
    from ppharvest.parser.parser import BuiltinParser
    from ppharvest.parser.sentences import Parse


@dataclass(frozen=True)
class Settings:
    """The user's choices. None stands for the default, which the Workspace works out."""

    lang: str | Path | None = None
    lexicon: Path | None = None
    cache: Path | None = None
    starter: bool = True
    method: str = "ranker"
    method_options: MethodOptions = field(default_factory=MethodOptions)
    parser: str | Parser = "builtin"
    parser_timeout: float = DEFAULT_TIMEOUT
    xip_relations: str | None = None
    jobs: int | None = None
    # Whether the lexicon keeps example sentences.
    examples: bool = True
    # Whether pairs of chunks are counted too, for the forest.
    collocations: bool = False
    # Whether a parsed file's missed and invented PPs are repaired.
    repair_pps: bool = False
    # Whether CoNLL-U gives every word a head.
    whole_trees: bool = False

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise UsageError(f"The number of jobs must be 1 or more, not {self.jobs}.")
        if not 0 < self.parser_timeout < math.inf:
            raise UsageError(
                f"--parser-timeout must be above 0 seconds, not {self.parser_timeout}."
            )
        if not 0 <= self.method_options.min_confidence <= 1:
            raise UsageError("The minimum confidence must lie between 0 and 1.")
        method_named(self.method)

    @property
    def tells_language(self) -> bool:
        return self.lang is not None or stored_language(self.lexicon) is not None

    def require_lexicon(self) -> None:
        """For a job that only reads: a mistyped name must not pass for an empty lexicon."""
        if self.lexicon and stored_language(self.lexicon) is None:
            raise LexiconError(
                f"{self.lexicon}: no such lexicon. Check the name, or make it with `learn`, "
                "`harvest` or `run`."
            )


class Workspace:
    """Opens each thing when it is first needed, and closes them all at the end.

    `sample` gives some of the documents' text, to detect or check their language. A lexicon
    that does not exist yet counts as empty.
    """

    def __init__(
        self,
        settings: Settings,
        sample: Callable[[], str] | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.settings = settings
        self.progress = progress or Progress()
        self.pack = choose_pack(settings.lang, settings.lexicon, sample)
        self.lexicon_path = settings.lexicon or default_lexicon(self.pack.code)
        self.cache_folder = settings.cache or default_cache()
        self.jobs = settings.jobs or _usable_cores()
        self.summary = Summary(language=self.pack.code)
        self.method_kind = method_named(settings.method)
        self._opened = ExitStack()
        self._lexicon: Lexicon | None = None
        self._writable = False
        if settings.method_options.min_confidence and not self.method_kind.gives_confidence:
            self.progress.warn(
                f"--min-confidence is ignored: {settings.method} gives no confidence."
            )
        prunes = settings.method_options.prune_only
        if settings.repair_pps and (prunes or not self.method_kind.needs_layout):
            self.progress.warn("--repair-pps is ignored: it needs the ranker, and no --prune-only.")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the lexicons. They are opened again if they are needed."""
        self._opened.close()
        self._lexicon, self._writable = None, False
        vars(self).pop("_starter", None)
        vars(self).pop("overrides", None)

    @cached_property
    def builtin(self) -> "BuiltinParser":
        # The commands that only read a lexicon start faster without it.
        from ppharvest.parser.parser import BuiltinParser

        return BuiltinParser(self.pack)

    @cached_property
    def parser(self) -> Parser:
        """The parser of the first pass and of the pages."""
        settings, choice = self.settings, self.settings.parser
        if not isinstance(choice, str):
            return choice
        if choice == "builtin":
            return self.builtin
        return create_parser(
            choice, self.pack, settings.parser_timeout, settings.xip_relations, self.progress
        )

    def first_pass(self, paragraphs: Sequence[Paragraph], layout: bool = True) -> list[Sentence]:
        """With `layout`, the sentences also carry what the ranker reads."""
        if self.settings.parser == "builtin":
            return self._laid_out(self.builtin.analyse(paragraphs, margins=layout), layout)
        # The output of a parser that we run is written afresh, so all its PPs may be repaired.
        return self.complete(self.parser.parse(paragraphs), layout, repair=True)

    def complete(
        self, sentences: list[Sentence], layout: bool = True, *, repair: bool = False
    ) -> list[Sentence]:
        """Give an outside parser's sentences, in place, what the second pass needs.

        Only the ranker, which reads the `layout`, is good enough to have their PPs revised.
        """
        level = Revision.REPAIRS if repair or self.settings.repair_pps else Revision.ATTACHMENTS
        if not layout or self.settings.method_options.prune_only:
            level = Revision.NONE
        revise = reviser(sentences, level, self.pack.code)
        self._laid_out(self.builtin.complete(sentences, margins=layout, revise=revise), layout)
        free_own_parses(sentences)
        return sentences

    def _laid_out(self, parse: "Parse | None", layout: bool) -> list[Sentence]:
        from ppharvest.attachment.candidates import lay_out

        if parse is None:
            return []
        return lay_out(parse, self.pack) if layout else parse.sentences

    def lexicon(self) -> Lexicon | None:
        """The user's lexicon, if there is one yet."""
        if self._lexicon is None and stored_language(self.lexicon_path):
            self._adopt(Lexicon.open(self.lexicon_path))
        return self._lexicon

    def writable_lexicon(self) -> Lexicon:
        if self._lexicon is not None and self._writable:
            return self._lexicon
        if self.settings.lexicon is None:
            self.lexicon_path.parent.mkdir(parents=True, exist_ok=True)
        lexicon = Lexicon.open_for_writing(self.lexicon_path, self.pack.code, self.parser.name)
        self._adopt(lexicon)
        self._writable = True
        return lexicon

    def evidence(self) -> Evidence:
        """The user's counts and the starter's, as they stand now."""
        return Evidence([one for one in (self.lexicon(), self._starter) if one is not None])

    def method(
        self, name: str | None = None, *, outside: bool = False, reasons: bool = False
    ) -> Method:
        """A second pass over the counts as they stand now."""
        chosen, options = name or self.settings.method, self.settings.method_options
        options = replace(options, reasons=reasons or options.reasons)
        return create_method(
            chosen, self.evidence(), self.pack, options, outside=outside, overrides=self.overrides
        )

    @cached_property
    def overrides(self) -> Overrides | None:
        path = self.settings.method_options.overrides
        return Overrides(path, self.pack) if path else None

    def warn_of_idle_overrides(self) -> None:
        """Call it once the second pass has seen all the documents."""
        if self.overrides and (warning := self.overrides.complaint(self.summary.overrides_matched)):
            self.progress.warn(warning)

    def portable_settings(self) -> Settings:
        """The settings with their language decided. A cluster has its shipped packs elsewhere."""
        shipped = self.pack.folder == pack_folder(self.pack.code)
        lang = self.pack.code if shipped else self.pack.folder.resolve()
        return replace(self.settings, lang=lang)

    @cached_property
    def _starter(self) -> Lexicon | None:
        path = self.pack.starter
        if path is None or not self.settings.starter:
            return None
        if self.lexicon_path.exists() and self.lexicon_path.samefile(path):
            return None
        if not self.summary.lexicon:
            self.summary.lexicon = f"the starter alone (none yet at {self.lexicon_path})"
        return self._opened.enter_context(Lexicon.open(path))

    def _adopt(self, lexicon: Lexicon) -> None:
        self._opened.enter_context(lexicon)
        if lexicon.language != self.pack.code:
            raise LexiconError(
                f"{self.lexicon_path} is a lexicon of '{lexicon.language}', not of "
                f"'{self.pack.code}'. Move it, or name another file with --lexicon."
            )
        self._lexicon = lexicon
        self.summary.lexicon = str(self.lexicon_path)


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
