"""Calvo, Gelbukh and Kilgarriff's scores of unambiguous triples: S, S2, LL3 and Feat.

In their notation |x,p,n| counts a triple and * is anything. Each triple also counts backwards,
so |x,*,*| and |*,*,x| are both the number of triples that x takes part in.
"""

from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import csr_array

from ppharvest.attachment.methods.backoff import ThesaurusBackoff, Unseen, WordnetBackoff
from ppharvest.attachment.methods.base import Choices, MethodOptions, ScoringMethod
from ppharvest.lexicon.evidence import RELIABLE, Counts, Evidence
from ppharvest.lexicon.measures import three_way_log_likelihood
from ppharvest.lexicon.wordnet import cells_of

if TYPE_CHECKING:
    from ppharvest.languages.pack import Pack


class Triples(ScoringMethod):
    """A triple that was never seen, and that nothing stands in for, has no score."""

    def __init__(
        self, evidence: Evidence, pack: "Pack", options: MethodOptions, formula: str, backoff: str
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
