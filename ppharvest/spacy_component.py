"""`nlp.add_pipe("ppharvest")`: the second pass over the trees of spaCy's own parser."""

import os
import threading
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc, Token

from ppharvest.attachment.methods import Method, MethodOptions
from ppharvest.errors import UsageError
from ppharvest.parser_bridge.spacy_parser import read_span
from ppharvest.parser_bridge.trees import TreeSentence, label_under, safe_moves
from ppharvest.records import Sentence
from ppharvest.workspace.workspace import Settings, Workspace

_EXTENSIONS = ("pp_confidence", "pp_moved_from")


class Reattacher:
    """Moves PPs in place. On each PP's noun it sets `_.pp_confidence`, and after a move
    `_.pp_moved_from`, the index of the head that the parser gave."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._opened = threading.local()
        for name in _EXTENSIONS:
            if not Token.has_extension(name):
                Token.set_extension(name, default=None)
        self._open()

    def __reduce__(self) -> tuple[Any, ...]:
        return Reattacher, (self._settings,)

    def __call__(self, doc: Doc) -> Doc:
        return next(self.pipe([doc]))

    def pipe(self, docs: Iterable[Doc], batch_size: int = 256) -> Iterator[Doc]:
        workspace, method = self._open()
        remaining = iter(docs)
        while batch := list(islice(remaining, batch_size)):
            if any(len(doc) and not doc.has_annotation("DEP") for doc in batch):
                raise UsageError(
                    "ppharvest needs parsed text. Add it after the `parser` component."
                )
            read = [read_span(span) for doc in batch for span in doc.sents]
            sentences: list[Sentence] = [sentence for sentence, _ in read if sentence.pps]
            workspace.complete(sentences, workspace.method_kind.needs_layout)
            method.settle(sentences)
            for sentence, tokens in read:
                _write_back(sentence, tokens)
            yield from batch

    def _open(self) -> tuple[Workspace, Method]:
        """A lexicon's connection belongs to one thread of one process."""
        if getattr(self._opened, "process", None) != os.getpid():
            self._settings.require_lexicon()
            workspace = Workspace(self._settings)
            self._opened.tools = workspace, workspace.method(outside=True)
            self._opened.process = os.getpid()
        tools: tuple[Workspace, Method] = self._opened.tools
        return tools


def _write_back(sentence: TreeSentence, tokens: list[Token]) -> None:
    moves = safe_moves(sentence)
    movers = {noun: tokens[sentence.carriers.get(noun, noun)] for noun in moves}
    for pp in sentence.pps:
        head = moves.get(pp.noun, sentence.tree[pp.noun])
        chosen = (candidate.confidence for candidate in pp.candidates if candidate.head == head)
        tokens[pp.noun]._.pp_confidence = next(chosen, None)
    # spaCy mends the tree after each change, so no step on the way may hold a cycle.
    for noun, mover in movers.items():
        tokens[noun]._.pp_moved_from = mover.head.i
        mover.head = mover.sent.root
    for noun, mover in movers.items():
        mover.head = tokens[moves[noun]]
        if noun not in sentence.carriers:
            mover.dep_ = label_under(sentence.tags[moves[noun]], mover.dep_)


@Language.factory(
    "ppharvest",
    default_config={
        "lang": None,
        "lexicon": None,
        "starter": True,
        "method": "ranker",
        "overrides": None,
    },
    requires=["token.dep", "token.head"],
    assigns=["token.dep", "token.head", *(f"token._.{name}" for name in _EXTENSIONS)],
)
def create_component(
    nlp: Language,
    name: str,
    lang: str | None,
    lexicon: str | None,
    starter: bool,
    method: str,
    overrides: str | None,
) -> Reattacher:
    """The settings are the command line's options of the same names."""
    return Reattacher(
        Settings(
            lang=lang or nlp.lang,
            lexicon=Path(lexicon) if lexicon else None,
            starter=starter,
            method=method,
            method_options=MethodOptions(overrides=Path(overrides) if overrides else None),
        )
    )
