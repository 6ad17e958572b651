"""The second-pass methods, by the names that `--method` takes."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ppharvest.attachment.confirmed.method import taught
from ppharvest.attachment.interface import Method, MethodOptions
from ppharvest.attachment.methods.attraction import Attraction
from ppharvest.attachment.methods.baselines import FirstPass, Nearest
from ppharvest.attachment.methods.mc import Cooccurrence
from ppharvest.attachment.overrides import Overridden, Overrides
from ppharvest.attachment.rivals import WithConventions, WithRivals
from ppharvest.errors import UsageError
from ppharvest.languages.pack import Pack
from ppharvest.lexicon.answers import read_answers
from ppharvest.lexicon.evidence import Evidence

__all__ = ["METHODS", "Method", "MethodOptions", "create_method", "method_named"]


class MethodKind(NamedTuple):
    """How to make a method, what it needs from the first pass, and what it can do."""

    create: Callable[[Evidence, Pack, MethodOptions], Method]
    needs_layout: bool = False
    finds_rivals: bool = False
    gives_confidence: bool = False


# These are imported on use, since they are slow to load.
def _ranker(evidence: Evidence, pack: Pack, options: MethodOptions) -> Method:
    from ppharvest.attachment.ranker.method import Ranker

    return Ranker(evidence, pack, options)


def _triples(
    formula: str, backoff: str, evidence: Evidence, pack: Pack, options: MethodOptions
) -> Method:
    from ppharvest.attachment.methods.triples import Triples

    return Triples(evidence, pack, options, formula, backoff)


def _frames(test: str, evidence: Evidence, pack: Pack, options: MethodOptions) -> Method:
    from ppharvest.attachment.methods.frames import Frames

    return Frames(evidence, pack, options, test)


def _forest(evidence: Evidence, pack: Pack, options: MethodOptions) -> Method:
    from ppharvest.attachment.forest.method import ForestMethod

    return ForestMethod(evidence, pack, options)


METHODS = {
    "ranker": MethodKind(_ranker, needs_layout=True, finds_rivals=True, gives_confidence=True),
    "first-pass": MethodKind(FirstPass),
    "nearest": MethodKind(Nearest),
    "mc": MethodKind(Cooccurrence),
    "attraction": MethodKind(partial(Attraction, variant="backed-off")),
    "attraction-window": MethodKind(partial(Attraction, variant="window")),
    "attraction-treebank": MethodKind(partial(Attraction, variant="treebank")),
    **{
        f"{formula}-{backoff}".strip("-"): MethodKind(partial(_triples, formula, backoff))
        for backoff in ("", "wordnet", "thesaurus")
        for formula in ("s", "s2", "ll3", "feat")
    },
    "frames": MethodKind(partial(_frames, "binomial")),
    "frames-llr": MethodKind(partial(_frames, "llr")),
    "frames-t": MethodKind(partial(_frames, "t-score")),
    "forest": MethodKind(_forest),
}


def method_named(name: str) -> MethodKind:
    if name not in METHODS:
        raise UsageError(f"There is no method '{name}'. Use {', '.join(METHODS)}.")
    return METHODS[name]


def create_method(
    name: str,
    evidence: Evidence,
    pack: Pack,
    options: MethodOptions,
    *,
    outside: bool = False,
    overrides: Overrides | None = None,
) -> Method:
    """The method, under the lexicons' answers, which are in turn under any overrides.

    `overrides` are those of `options`, if already read. An `outside` parser's lone heads are given
    rivals.
    """
    kind, may_add = method_named(name), not options.prune_only
    if answers := read_answers(evidence.lexicons):
        method = taught(partial(kind.create, evidence, pack), options, answers)
    else:
        method = kind.create(evidence, pack, options)
    if options.overrides:
        overrides = overrides or Overrides(options.overrides, pack)
        method = Overridden(method, overrides, may_add=may_add)
    if outside and may_add and not kind.finds_rivals:
        method = WithRivals(method, evidence)
    return WithConventions(method, pack) if outside else method
