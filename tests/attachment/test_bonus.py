"""The hook by which a user's answers reach the ranker."""

import numpy as np

from ppharvest.attachment.methods import MethodOptions
from ppharvest.records import Paragraph
from ppharvest.workspace.workspace import Settings, Workspace


def test_the_ranker_adds_a_bonus_to_each_edge():
    def settle(favoured):
        def bonus(edges):
            rows = list(zip(edges.head, edges.link, edges.noun, edges.distance, strict=True))
            named = [
                (edges.words[h][0], edges.links[p], edges.words[n][0], d) for h, p, n, d in rows
            ]
            return np.array([20 * (one == favoured) for one in named], dtype=np.float32)

        with Workspace(Settings("en", method_options=MethodOptions(bonus=bonus))) as workspace:
            sentences = workspace.first_pass([Paragraph("It rains. I saw a man with a telescope.")])
            workspace.method().settle(sentences)
        return sentences[1].forms[sentences[1].pps[0].winner.head]

    assert settle(("see", "with", "telescope", 3)) == "saw"
    assert settle(("man", "with", "telescope", 1)) == "man"
