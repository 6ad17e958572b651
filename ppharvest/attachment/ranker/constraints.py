"""What the first pass, an outside parser or an override has already said of each head."""

from collections.abc import Sequence

import numpy as np

from ppharvest.attachment.ranker.rows import Phrases, Rows
from ppharvest.records import Flags, Sentence


class Constraints:
    def __init__(
        self, sentences: Sequence[Sentence], phrases: Phrases, *, prune_only: bool
    ) -> None:
        self._size = len(phrases.word)
        rows = [
            (number, one.head, one.kept, one.proposed)
            for number, pp in enumerate(phrases.pps)
            for one in pp.candidates
        ]
        pp, head, kept, proposed = np.array(rows, dtype=np.int64).reshape(-1, 4).T
        keys = pp * self._size + head + phrases.sentence_starts[phrases.sentence[pp]]
        self._barred, self._listed = keys[kept == 0], keys[kept & proposed > 0]
        count = np.bincount(pp[proposed > 0], minlength=len(phrases.pps))
        outside = np.array([not one.layout or one.layout.outside for one in sentences])
        outside = outside[phrases.sentence]
        # An outside parser's one head is evidence; its several heads are only to be pruned.
        self.has_one_head: Flags = outside & (count == 1)
        self.has_one_head[pp[proposed > kept]] = False
        self._closed: Flags = outside & (count > 1) | prune_only

    def lists(self, rows: Rows) -> Flags:
        """The rows whose head the first pass proposed."""
        return np.isin(rows.pp * self._size + rows.head, self._listed)

    def allows(self, rows: Rows) -> Flags:
        barred = np.isin(rows.pp * self._size + rows.head, self._barred)
        allowed: Flags = ~barred & (self.lists(rows) | ~self._closed[rows.pp])
        return allowed
