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
from ppharvest.parser_bridge.moves import Tree, moved_tree
from ppharvest.parser_bridge.schemes import preposition_label
from ppharvest.parser_bridge.spacy_parser import read_span
from ppharvest.parser_bridge.trees import TreeSentence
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
            sentences: list[Sentence] = [sentence for sentence, _ in read]
            given = [Tree(list(one.tree), list(one.labels)) for one, _ in read]
            workspace.complete(sentences, workspace.method_kind.needs_layout)
            method.settle(sentences)
            for (sentence, tokens), tree in zip(read, given, strict=True):
                _write_back(sentence, tokens, tree)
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


def _write_back(sentence: TreeSentence, tokens: list[Token], given: Tree) -> None:
    """`given` is the tree as it was read."""
    heads, labels = moved_tree(sentence)
    for pp in sentence.pps:
        chosen = (one.confidence for one in pp.candidates if one.head == heads[pp.noun])
        tokens[pp.noun]._.pp_confidence = next(chosen, None)
    for token in sentence.retagged:
        tokens[token].pos_, tokens[token].lemma_ = sentence.tags[token], sentence.lemmas[token]
        tokens[token].set_morph("")  # type: ignore[attr-defined]
    moved = [token for token, head in enumerate(heads) if head != given.heads[token]]
    movers = {token: tokens[sentence.carriers.get(token, token)] for token in moved}
    for token in movers.keys() & {pp.noun for pp in sentence.pps}:
        tokens[token]._.pp_moved_from = movers[token].head.i
    # spaCy mends the tree after each change. From the top down, no step holds a cycle.
    for token in sorted(moved, key=lambda token: _depth(heads, token)):
        movers[token].head = tokens[token if heads[token] < 0 else heads[token]]
    for token, label in enumerate(labels):
        if token in sentence.carriers and token in movers:
            tags = sentence.tags[given.heads[token]], sentence.tags[heads[token]]
            mover = movers[token]
            mover.dep_ = preposition_label(mover.dep_, tokens[token].dep_, *tags)
        elif label != given.labels[token]:
            tokens[token].dep_ = "ROOT" if heads[token] < 0 else label


def _depth(heads: list[int], token: int) -> int:
    depth = 0
    while (token := heads[token]) >= 0:
        depth += 1
    return depth


@Language.factory(
    "ppharvest",
    default_config={
        "lang": None,
        "lexicon": None,
        "starter": True,
        "method": "ranker",
        "overrides": None,
        "repair_pps": False,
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
    repair_pps: bool = False,
) -> Reattacher:
    """The settings are the command line's options of the same names."""
    return Reattacher(
        Settings(
            lang=lang or nlp.lang,
            lexicon=Path(lexicon) if lexicon else None,
            starter=starter,
            method=method,
            repair_pps=repair_pps,
            method_options=MethodOptions(overrides=Path(overrides) if overrides else None),
        )
    )
