"""A second pass under the user's answers: a confirmed triple wins where the same choice recurs."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby

from ppharvest.attachment.confirmed.model import AnswerModel
from ppharvest.attachment.corrections import Move, give_heads
from ppharvest.attachment.interface import Method, MethodOptions
from ppharvest.attachment.overrides import within_reach
from ppharvest.lexicon.answers import Answer
from ppharvest.records import PP, Origin, Sentence, Word

_STEPS = {
    **dict.fromkeys(("NOUN", "PROPN", "PRON", "NUM"), "N"),
    **dict.fromkeys(("CCONJ", "SCONJ"), "C"),
    "ADP": "P",
    "VERB": "V",
    "PUNCT": ",",
}


def taught(
    create: Callable[[MethodOptions], Method], options: MethodOptions, answers: Sequence[Answer]
) -> Method:
    """Every method gets the confirmed triples. The ranker also takes the bonus."""
    method = create(replace(options, bonus=AnswerModel(answers).bonus))
    return Confirmed(method, answers, may_add=not options.prune_only)


def path_to(sentence: Sentence, pp: PP, head: int) -> str:
    """What lies between a PP and a head: `<N` is back past a noun phrase, `<NPN` past a PP too."""
    before = head < pp.marker.start
    between = (
        sentence.tags[head + 1 : pp.marker.start] if before else sentence.tags[pp.noun + 1 : head]
    )
    steps = (step for step, _ in groupby(_STEPS[tag] for tag in between if tag in _STEPS))
    return ("<" if before else ">") + "".join(steps)


class Confirmed:
    """The three words alone are not enough: their head is often in the sentence by chance."""

    def __init__(self, method: Method, answers: Sequence[Answer], *, may_add: bool) -> None:
        self._method, self._may_add = method, may_add
        self._by_phrase: dict[tuple[str, Word], list[Answer]] = {}
        self._by_frame: dict[tuple[Word, str], list[Answer]] = {}
        for one in answers:
            self._by_phrase.setdefault((one.preposition, one.noun), []).append(one)
            self._by_frame.setdefault((one.head.word, one.preposition), []).append(one)

    def settle(self, sentences: Sequence[Sentence]) -> None:
        # Overrides have already ruled some heads out, and they outrank answers.
        barred = [
            [{one.head for one in pp.candidates if not one.kept} for pp in sentence.pps]
            for sentence in sentences
        ]
        self._method.settle(sentences)
        for sentence, out in zip(sentences, barred, strict=True):
            moves = []
            for pp, heads in zip(sentence.pps, out, strict=True):
                self._cite_frames(sentence, pp)
                if found := self._same_choice(sentence, pp, heads):
                    head, answer = found
                    moves.append(Move(pp, head, f"you confirmed {_citation(answer)}"))
            if moves:
                give_heads(sentence, moves, Origin.ANSWER)

    def _same_choice(
        self, sentence: Sentence, pp: PP, barred: set[int]
    ) -> tuple[int, Answer] | None:
        """The confirmed head, where it beats the same rival or stands in the same position."""
        words, listed = sentence.words, {one.head for one in pp.candidates}
        kept = {one.head for one in pp.kept}
        found = []
        for answer in self._by_phrase.get((pp.preposition, words[pp.noun]), ()):
            rejected = {one.word for one in answer.rivals}
            shared = sum(words[head] in rejected for head in listed - barred)
            for head, word in enumerate(words):
                if word != answer.head.word or head == pp.noun or head in barred:
                    continue
                if head not in listed and not self._may_add:
                    continue
                same_path = not sentence.whole or path_to(sentence, pp, head) == answer.path
                same_rival = any(words[one] in rejected for one in kept - {head})
                near = head in listed or within_reach(sentence, pp, {head}) >= 0
                if same_path + same_rival + near >= 2:
                    same_place = pp.marker.start - head == answer.head.distance
                    found.append(((same_path, shared, same_place, head in kept), head, answer))
        return max(found, key=lambda one: one[0])[1:] if found else None

    def _cite_frames(self, sentence: Sentence, pp: PP) -> None:
        for candidate in pp.candidates:
            answers = self._by_frame.get((sentence.words[candidate.head], pp.preposition))
            # Only the ranker, which gives confidences, weighs a confirmed frame.
            if answers and candidate.confidence is not None and not candidate.note:
                others = f", and {len(answers) - 1} more" * (len(answers) > 1)
                candidate.note = f"likelier since you confirmed {_citation(answers[0])}{others}"


def _citation(answer: Answer) -> str:
    return f"{answer} in “{answer.sentence}”" if answer.sentence else str(answer)
