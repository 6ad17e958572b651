"""A balanced random forest, kept as plain arrays. Each PP goes to the head with the most votes."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ppharvest.arrays import DAMAGE
from ppharvest.attachment.forest.features import COLUMNS, PairFeatures
from ppharvest.attachment.interface import Choices, MethodOptions
from ppharvest.errors import InputError, LanguageError, UsageError
from ppharvest.languages.pack import Pack
from ppharvest.lexicon.collocations import Objects
from ppharvest.lexicon.evidence import Counts, Evidence
from ppharvest.lexicon.wordnet import Wordnet
from ppharvest.records import Flags, Floats, Ints, Sentence

FORMAT = 1
_LEAF = -1


@dataclass(frozen=True)
class Forest:
    """The nodes of all trees, end to end. A node's children come after it."""

    roots: Ints
    left: Ints
    right: Ints
    # The column that each node tests, under the name that stored forests give it.
    signal: Ints
    threshold: Counts
    # At a leaf, the part of its training pairs that were edges.
    vote: Counts
    language: str
    needs_wordnet: bool

    @classmethod
    def fit(
        cls, features: Floats, edges: Flags, trees: int, language: str, needs_wordnet: bool
    ) -> "Forest":
        """Grow each tree, unpruned, on a sample with as many non-edges as edges."""
        from sklearn.tree import DecisionTreeClassifier

        chance = np.random.default_rng(0)
        classes = np.flatnonzero(edges), np.flatnonzero(~edges)
        roots, nodes = [0], []
        for seed in range(trees):
            rows = np.concatenate([chance.choice(one, min(map(len, classes))) for one in classes])
            model = DecisionTreeClassifier(
                criterion="entropy", max_features="sqrt", random_state=seed
            )
            tree = model.fit(features[rows], edges[rows]).tree_
            children = np.array([tree.children_left, tree.children_right])
            left, right = np.where(children < 0, _LEAF, children + roots[-1])
            vote = tree.value[:, 0, 1] / tree.value[:, 0].sum(axis=1)
            nodes.append((left, right, tree.feature.clip(0), tree.threshold, vote))
            roots.append(roots[-1] + tree.node_count)
        left, right, signal, threshold, vote = map(np.concatenate, zip(*nodes, strict=True))
        return cls(
            np.array(roots[:-1]), left, right, signal, threshold, vote, language, needs_wordnet
        )

    def votes(self, features: Floats) -> Counts:
        """The part of the trees that take each pair for an edge."""
        votes = np.zeros(len(features))
        for root in self.roots:
            node, moving = np.full(len(features), root), np.arange(len(features))
            while len(moving := moving[self.left[node[moving]] != _LEAF]):
                at = node[moving]
                below = features[moving, self.signal[at]] <= self.threshold[at]
                node[moving] = np.where(below, self.left[at], self.right[at])
            votes += self.vote[node]
        return votes / len(self.roots)

    def save(self, out: BinaryIO) -> None:
        np.savez_compressed(out, format=FORMAT, **asdict(self))

    @classmethod
    def load(cls, path: Path) -> "Forest":
        remedy = "Make one with `ppharvest lexicon train-forest`."
        try:
            with path.open("rb") as file:
                stored = dict(np.load(file, allow_pickle=False).items())
            if stored.pop("format") > FORMAT:
                raise InputError(f"{path} is a forest of a newer format. Upgrade ppharvest.")
            about = str(stored.pop("language")), bool(stored.pop("needs_wordnet"))
            forest = cls(**stored, language=about[0], needs_wordnet=about[1])
            forest._check()
        except OSError as error:
            raise InputError(f"{path}: {error.strerror or error}. {remedy}") from error
        except DAMAGE as error:
            raise InputError(f"{path} is not a forest, or is damaged. {remedy}") from error
        return forest

    def _check(self) -> None:
        """Every walk must end at a leaf, whoever made the file."""
        nodes = np.arange(len(self.vote))
        places = np.array([self.left, self.right, self.signal])
        children = places[:2, self.left != _LEAF]
        if not (
            places.dtype.kind == self.roots.dtype.kind == "i"
            and self.threshold.dtype.kind == self.vote.dtype.kind == "f"
            and self.left.shape == self.threshold.shape == self.vote.shape == nodes.shape
            and self.roots.ndim == 1
            and 0 <= self.roots.min() <= self.roots.max() < len(nodes)
            and 0 <= self.signal.min() <= self.signal.max() < COLUMNS
            and ((children > nodes[self.left != _LEAF]) & (children < len(nodes))).all()
        ):
            raise ValueError("its arrays are not trees")


class ForestMethod:
    """Needs a trained forest, and a lexicon counted with its collocations."""

    def __init__(self, evidence: Evidence, pack: Pack, options: MethodOptions) -> None:
        if options.forest is None:
            raise UsageError(
                "The method 'forest' needs --forest FILE. Make one from a treebank with "
                "`ppharvest lexicon train-forest`."
            )
        self._pack, self._forest = pack, Forest.load(options.forest)
        if self._forest.language != pack.code:
            raise LanguageError(
                f"{options.forest} was trained on '{self._forest.language}', not on "
                f"'{pack.code}'. Train another with `ppharvest lexicon train-forest`."
            )
        wordnet = Wordnet(options.wordnet) if self._forest.needs_wordnet else None
        self._features = PairFeatures(evidence, wordnet)

    def settle(self, sentences: Sequence[Sentence]) -> None:
        edges = [
            (at, one.head, pp.noun)
            for at, sentence in enumerate(sentences)
            for pp in sentence.pps
            for one in pp.kept
        ]
        if edges:
            objects = Objects.gather(sentences, self._pack)
            at, head, noun = np.array(edges).T
            pairs = objects.find(at, head), objects.find(at, noun)
            features = self._features.of_pairs(sentences, objects, *pairs)
            Choices.gather(sentences).keep_best(self._forest.votes(features))
