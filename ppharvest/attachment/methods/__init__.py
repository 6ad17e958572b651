"""The second-pass methods, by the names that `--method` takes."""

from importlib import import_module
from typing import TYPE_CHECKING

from ppharvest.attachment.methods.base import Method, MethodOptions
from ppharvest.attachment.overrides import Overridden
from ppharvest.errors import UsageError
from ppharvest.lexicon.evidence import Evidence

if TYPE_CHECKING:
    from ppharvest.languages.pack import Pack

__all__ = ["METHODS", "Method", "MethodOptions", "create_method"]

# A module in attachment/, its class, and what that takes after the usual three arguments.
# Modules are imported on use, as some need SciPy, which is slow to load.
METHODS: dict[str, tuple[str, ...]] = {
    "ranker": ("ranker.method", "Ranker"),
    "first-pass": ("methods.baselines", "FirstPass"),
    "nearest": ("methods.baselines", "Nearest"),
    "mc": ("methods.mc", "Cooccurrence"),
    "attraction": ("methods.attraction", "Attraction", "backed-off"),
    "attraction-window": ("methods.attraction", "Attraction", "window"),
    "attraction-treebank": ("methods.attraction", "Attraction", "treebank"),
    **{
        f"{score}-{backoff}".strip("-"): ("methods.triples", "Triples", score, backoff)
        for backoff in ("", "wordnet", "thesaurus")
        for score in ("s", "s2", "ll3", "feat")
    },
    "frames": ("methods.frames", "Frames", "binomial"),
    "frames-llr": ("methods.frames", "Frames", "llr"),
    "frames-t": ("methods.frames", "Frames", "t-score"),
    "forest": ("forest.method", "ForestMethod"),
}


def create_method(name: str, evidence: Evidence, pack: "Pack", options: MethodOptions) -> Method:
    """The method of that name, under the user's overrides if there are any."""
    if name not in METHODS:
        raise UsageError(f"There is no method '{name}'. Choose among {', '.join(METHODS)}.")
    module, kind, *variant = METHODS[name]
    method: Method = getattr(import_module(f"ppharvest.attachment.{module}"), kind)(
        evidence, pack, options, *variant
    )
    return Overridden(method, pack, options) if options.overrides else method
