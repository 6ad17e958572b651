"""Zeman's use of whole frames while attaching: arguments first, and each slot filled once."""

from collections import defaultdict
from collections.abc import Sequence

from ppharvest.attachment.interface import Choices, MethodOptions
from ppharvest.attachment.methods.mc import Cooccurrence
from ppharvest.languages.pack import Pack
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.frames import AcquiredFrames
from ppharvest.records import PP, Candidate, Sentence, Word

# The weight left to a frame that lacks an argument which the verb already has.
OTHER_FRAME = 0.25


class Frames:
    """MC stands for the paper's dependency model: it orders arguments and settles the rest."""

    def __init__(self, evidence: Evidence, pack: Pack, options: MethodOptions, test: str) -> None:
        self._frames = AcquiredFrames(evidence, test)
        self._model = Cooccurrence(evidence, pack, options)

    def settle(self, sentences: Sequence[Sentence]) -> None:
        choices = Choices.gather(sentences)
        for one, score in zip(choices.candidates, self._model.score(choices).tolist(), strict=True):
            one.score = score
        for sentence in sentences:
            self._attach_arguments(sentence)
        self._model.settle(sentences)

    def _attach_arguments(self, sentence: Sentence) -> None:
        filled: dict[int, set[str]] = defaultdict(set)
        for name, head, _ in sentence.relations:
            filled[head].add(name)
        for pp in sentence.pps:
            if winner := pp.winner:
                filled[winner.head].add(pp.preposition)
        unsettled = [pp for pp in sentence.pps if len(pp.kept) > 1]
        while offers := [offer for pp in unsettled for offer in self._offers(sentence, pp, filled)]:
            *_, pp, chosen = max(offers, key=lambda offer: offer[:2])
            for one in pp.candidates:
                one.kept = one is chosen
            chosen.note = "fills a slot of the verb's frame"
            filled[chosen.head].add(pp.preposition)
            unsettled.remove(pp)
        for pp in unsettled:
            full = [
                one
                for one in pp.kept
                if pp.preposition in filled[one.head]
                and pp.preposition in self._frames.arguments(sentence.words[one.head])
            ]
            for one in full if len(full) < len(pp.kept) else ():
                one.kept, one.note = False, "that slot of the verb's frame is filled"

    def _offers(
        self, sentence: Sentence, pp: PP, filled: dict[int, set[str]]
    ) -> list[tuple[float, int, PP, Candidate]]:
        """The verbs that await this PP, less any that lie beyond another which does."""
        awaiting = [
            (weight, one)
            for one in pp.kept
            if (weight := self._wish(sentence.words[one.head], pp.preposition, filled[one.head]))
        ]
        return [
            (weight * (one.score or 0), -abs(one.head - pp.noun), pp, one)
            for weight, one in awaiting
            if not any(
                min(one.head, pp.noun) < other.head < max(one.head, pp.noun)
                for _, other in awaiting
            )
        ]

    def _wish(self, verb: Word, preposition: str, filled: set[str]) -> float:
        """The summed shares of the verb's frames that have this slot, if it is free."""
        if verb.category != "VERB" or preposition in filled:
            return 0.0
        arguments = filled & self._frames.arguments(verb)
        return sum(
            frame.share * (1 if arguments.issubset(frame.members) else OTHER_FRAME)
            for frame in self._frames.of(verb)
            if preposition in frame.members
        )
