"""Turn an analysis into the arrays that the lexicon counts."""

from collections.abc import Sequence

import numpy as np

from ppharvest.languages.pack import Pack
from ppharvest.observations import RELATIONS, Cues, Observations, Phrases
from ppharvest.parser.cues import find_cues
from ppharvest.parser.linking import Analysis
from ppharvest.parser.tokeniser import Tokens
from ppharvest.records import Paragraph


def observations_of(
    analysis: Analysis, tokens: Tokens, paragraphs: Sequence[Paragraph], pack: Pack
) -> Observations:
    chunks, relations, proposals = analysis.chunks, analysis.relations, analysis.proposals
    tagged, vocabulary = chunks.tagged, chunks.tagged.vocabulary
    without_edges = np.cumsum(~tagged.is_edge) - 1
    used = np.bincount(tagged.word[~tagged.is_edge]) > 0
    # A PP's candidates are rivals, so their rules' odds decide how they share it.
    odds = proposals.chance / (1 - proposals.chance)
    shares = odds / (np.bincount(proposals.pp, odds)[proposals.pp] + 0.1)
    certain = np.ones(len(relations.name), np.float32)
    pps, cues = np.flatnonzero(chunks.link >= 0), find_cues(analysis, pack)
    text_of = tokens.quoter()

    def quote(sentence: int) -> tuple[str, str]:
        paragraph, text = text_of(sentence)
        return text, paragraphs[paragraph].source

    return Observations(
        words=[vocabulary.words.listed[number] for number in np.flatnonzero(used).tolist()],
        links=[*RELATIONS, *vocabulary.links.listed],
        tokens=(np.cumsum(used) - 1)[tagged.word[~tagged.is_edge]],
        sentence_starts=tokens.sentence_starts,
        head=without_edges[np.append(relations.head, chunks.head[proposals.head])],
        dependent=without_edges[np.append(relations.dependent, chunks.head[proposals.pp])],
        link=np.append(relations.name, len(RELATIONS) + chunks.link[proposals.pp]),
        marker=np.append(np.full(len(certain), -1), without_edges[chunks.marker[proposals.pp]]),
        reliable=np.append(certain > 0, proposals.reliable),
        share=np.append(certain, shares.astype(np.float32)),
        phrases=Phrases(
            without_edges[chunks.marker[pps]],
            without_edges[chunks.head[pps]],
            len(RELATIONS) + chunks.link[pps],
        ),
        cues=Cues(
            [*RELATIONS, *cues.names],
            np.append(relations.name, len(RELATIONS) + cues.name),
            without_edges[np.append(relations.head, cues.head)],
            without_edges[np.append(relations.dependent, cues.token)],
        ),
        quote=quote,
    )
