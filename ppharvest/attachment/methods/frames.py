"""Zeman's use of whole frames while attaching: arguments preferred, and each slot filled once."""

from collections import defaultdict
from collections.abc import Sequence
from math import isclose

from ppharvest.attachment.interface import Choices, MethodOptions
from ppharvest.attachment.methods.mc import Cooccurrence
from ppharvest.languages.pack import Pack
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.frames import AcquiredFrames
from ppharvest.observations import Cue
from ppharvest.records import PP, Candidate, Sentence, Word

# MC is multiplied by the first where a verb awaits the PP, and by the second where the word
# already has a PP with that preposition or a nearer verb awaits this one.
ARGUMENT, BARRED = 1.5, 0.2
# The weight left to a frame that lacks an argument which the verb already has.
OTHER_FRAME = 0.25


class Frames:
    """MC stands for the paper's dependency model, and the frames reweigh it."""

    def __init__(self, evidence: Evidence, pack: Pack, options: MethodOptions, test: str) -> None:
        self._frames = AcquiredFrames(evidence, test)
        self._model = Cooccurrence(evidence, pack, options)

    def settle(self, sentences: Sequence[Sentence]) -> None:
        choices = Choices.gather(sentences)
        for one, score in zip(choices.candidates, self._model.score(choices).tolist(), strict=True):
            one.score, one.confidence = score, None
        for sentence in sentences:
            self._settle(sentence)

    def _settle(self, sentence: Sentence) -> None:
        filled: dict[int, set[str]] = defaultdict(set)
        for name, head, _ in (*sentence.relations, *sentence.cues):
            is_passive = name in (Cue.PASSIVE, Cue.PARTICIPLE)
            filled[head].add(Cue.OBJECT if is_passive else name.removesuffix(Cue.CLITIC))
        # From left to right, so that a slot goes to the first PP that wins it.
        for pp in sentence.pps:
            if len(pp.kept) > 1:
                self._choose(sentence, pp, filled)
            if winner := pp.winner:
                filled[winner.head].add(pp.preposition)

    def _choose(self, sentence: Sentence, pp: PP, filled: dict[int, set[str]]) -> None:
        kept = pp.kept
        wishes = {
            one.head: self._wish(sentence.words[one.head], pp.preposition, filled[one.head])
            for one in kept
        }
        for one in kept:
            low, high = sorted((one.head, pp.noun))
            if pp.preposition in filled[one.head]:
                _reweigh(one, BARRED, "that slot of the word's frame is filled")
            elif wishes[one.head] and any(low < head < high and wishes[head] for head in wishes):
                _reweigh(one, BARRED, "a nearer verb awaits this argument")
            elif wishes[one.head]:
                _reweigh(one, ARGUMENT * wishes[one.head], "an argument of the verb")
        best = max(one.score or 0 for one in kept)
        for one in kept:
            one.kept = isclose(one.score or 0, best, rel_tol=1e-12)

    def _wish(self, verb: Word, preposition: str, filled: set[str]) -> float:
        """How much likelier its other complements make this slot; 0 if it is filled or no slot."""
        if verb.category != "VERB" or preposition in filled:
            return 0.0
        arguments = self._frames.arguments(verb)
        if preposition not in arguments:
            return 0.0
        frames, present = self._frames.of(verb), filled & arguments
        weights = [x.share * (1 if present.issubset(x.members) else OTHER_FRAME) for x in frames]
        with_slot = [at for at, frame in enumerate(frames) if preposition in frame.members]
        chance = sum(weights[at] for at in with_slot) / sum(weights)
        return chance / sum(frames[at].share for at in with_slot)


def _reweigh(candidate: Candidate, factor: float, note: str) -> None:
    candidate.score, candidate.note = factor * (candidate.score or 0), note
