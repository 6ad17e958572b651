"""Calvo, Gelbukh and Kilgarriff's scores of unambiguous triples: S, S2, LL3 and Feat.

In their notation |x,p,n| counts a triple and * is anything. Each triple also counts backwards,
so |x,*,*| and |*,*,x| are both the number of triples that x takes part in. Other nouns that
a head and preposition took can stand in for an unseen triple.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from ppharvest.arrays import run_starts
from ppharvest.attachment.interface import Choices, MethodOptions, ScoringMethod
from ppharvest.languages.pack import Pack
from ppharvest.lexicon.evidence import RELIABLE, Counts, Evidence
from ppharvest.lexicon.measures import three_way_log_likelihood
from ppharvest.lexicon.tables import number, pack, spread
from ppharvest.lexicon.thesaurus import Thesaurus
from ppharvest.lexicon.wordnet import Wordnet, cells_of
from ppharvest.records import Ints, Word


@dataclass(frozen=True, slots=True)
class Unseen:
    """Triples that the lexicon lacks. `noun` and the columns of `fillers` are places in `words`."""

    words: list[Word]
    noun: Ints
    # Each triple's row in `fillers`, which counts the nouns of one head and preposition a row.
    frame: Ints
    fillers: csr_array

    @classmethod
    def gather(cls, evidence: Evidence, choices: Choices, rows: Ints) -> "Unseen":
        heads, head = np.unique(choices.head[rows], return_inverse=True)
        seen = evidence.by_head([choices.words[place] for place in heads])
        links = number(choices.links, {name: at for at, name in enumerate(seen.links)})
        frames, frame = np.unique(pack(head, links[choices.link[rows]]), return_inverse=True)
        keys = pack(seen.head, seen.link)
        used = np.isin(keys, frames) & (seen.counts[:, RELIABLE] > 0)
        # Alphabetical order, so that ties fall the same way whatever order the text was counted in.
        fillers, column = np.unique(seen.dependent[used], return_inverse=True)
        named = [seen.words[place] for place in fillers]
        places = {word: place for place, word in enumerate(sorted(named))}
        column = number(named, places)[column]
        noun = number((choices.words[place] for place in choices.dependent[rows]), places)
        cells = seen.counts[used, RELIABLE], (np.searchsorted(frames, keys[used]), column)
        return cls(list(places), noun, frame, csr_array(cells, shape=(len(frames), len(places))))


class ThesaurusBackoff:
    """The count of the most similar noun that was seen there, times its similarity."""

    def __init__(self, evidence: Evidence) -> None:
        self._evidence = evidence

    @cached_property
    def _thesaurus(self) -> Thesaurus:
        return Thesaurus(self._evidence)

    def estimate(self, unseen: Unseen) -> tuple[Counts, dict[int, str]]:
        """A count for each triple, and what stood in for those that have one."""
        fillers = unseen.fillers
        cell, triple = spread(fillers.indptr[unseen.frame], fillers.indptr[unseen.frame + 1])
        other = fillers.indices[cell]
        similarity = self._thesaurus.between(unseen.words, unseen.noun[triple], other)
        best = _firsts(triple, np.flatnonzero(similarity), -similarity.round(9))
        counts = np.zeros(len(unseen.noun))
        counts[triple[best]] = fillers.data[cell[best]] * similarity[best]
        return counts, {int(triple[at]): unseen.words[other[at]].lemma for at in best}


class WordnetBackoff:
    """The score of the noun's lowest hypernym that the seen nouns share."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self._wordnet = Wordnet(paths)

    def estimate(self, unseen: Unseen) -> tuple[Counts, dict[int, str]]:
        """A count for each triple, and what stood in for those that have one."""
        above, level = self._wordnet.ancestry(unseen.words)
        starts, synset = above.indptr, above.indices
        # Each node gets the mean of what the triples below it pass up.
        means = (unseen.fillers @ above).multiply((unseen.fillers.sign() @ above.sign()).power(-1))
        cell, triple = spread(starts[unseen.noun], starts[unseen.noun + 1])
        scores = cells_of(means.tocsr(), unseen.frame[triple], synset[cell])
        best = _firsts(triple, np.flatnonzero(scores), -scores.round(9), level[cell])
        counts = np.zeros(len(unseen.noun))
        counts[triple[best]] = scores[best]
        return counts, {int(triple[at]): self._wordnet.name(synset[cell[at]]) for at in best}


def _firsts(group: Ints, among: Ints, *keys: Counts | Ints) -> Ints:
    """Among some rows, the first of each group by the keys, the last of which counts most."""
    order = among[np.lexsort([key[among] for key in (*keys, group)])]
    return order[run_starts(group[order])]


class Triples(ScoringMethod):
    """A triple that was never seen, and that nothing stands in for, has no score."""

    def __init__(
        self, evidence: Evidence, pack: Pack, options: MethodOptions, formula: str, backoff: str
    ) -> None:
        super().__init__(evidence, pack, options)
        self._formula = formula
        self._backoff: ThesaurusBackoff | WordnetBackoff | None = None
        if backoff == "wordnet":
            self._backoff = WordnetBackoff(options.wordnet)
        elif backoff == "thesaurus":
            self._backoff = ThesaurusBackoff(evidence)

    def score(self, choices: Choices) -> Counts:
        seen = self.evidence.triple_counts(
            choices.words, choices.links, choices.head, choices.link, choices.dependent
        )[:, RELIABLE]
        guessed = np.zeros(len(seen))
        rows = np.flatnonzero((seen == 0) & (np.bincount(choices.pp)[choices.pp] > 1))
        if self._backoff and len(rows):
            guessed[rows], notes = self._backoff.estimate(
                Unseen.gather(self.evidence, choices, rows)
            )
            for place, stand_in in notes.items():
                choices.candidates[rows[place]].note = f"backed off to {stand_in}"
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(seen + guessed > 0, self._apply(choices, seen, guessed), -np.inf)

    def _apply(self, choices: Choices, seen: Counts, guessed: Counts) -> Counts:
        evidence, words, links = self.evidence, choices.words, choices.links
        xpn = seen + guessed
        if self._formula == "s":
            return xpn
        xp = evidence.pair_counts(words, links, choices.head, choices.link)[:, RELIABLE]
        if self._formula == "s2":
            return xpn * xp
        by_link = {name: edges[:, RELIABLE].sum() for name, edges in evidence.totals.links.items()}
        by_word = np.zeros(len(words))
        for table in ("pairs", "fillers"):
            rows = evidence.rows(table, words)
            by_word += np.bincount(rows.head, rows.counts[:, RELIABLE], len(words))
        fillers = evidence.filler_counts(words, links, choices.link, choices.dependent)
        # A guessed count joins the margins too, as if it had been seen.
        xp, pn = xp + guessed, fillers[:, :, RELIABLE].sum(axis=1) + guessed
        x, n = by_word[choices.head] + guessed, by_word[choices.dependent] + guessed
        p = np.array([by_link.get(name, 0) for name in links])[choices.link] + guessed
        total = 2 * sum(by_link.values()) + guessed
        if self._formula == "feat":
            return np.asarray(np.log([p / total, xpn / total, xp / x, pn / n]).sum(axis=0))
        rows = evidence.by_head(words)
        cells = rows.counts[:, RELIABLE], (rows.head, rows.dependent)
        linked = csr_array(cells, shape=(len(rows.words), len(rows.words)))
        xn = cells_of(linked + linked.T, choices.head, choices.dependent) + guessed
        return three_way_log_likelihood(xpn, (xp, xn, pn), (x, p, n), total)
