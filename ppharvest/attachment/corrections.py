"""A reader's corrections, as the HTML report saves them, and their effect on sentences.

A correction names its sentence by its text and its words by their spelling, so that it still
holds when the documents are edited elsewhere or parsed by another parser.
"""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from ppharvest.documents.decoding import decode
from ppharvest.errors import InputError
from ppharvest.records import PP, Candidate, Origin, Sentence
from ppharvest.spelling import fold
from ppharvest.written import Written

FORMAT = "ppharvest-corrections"
VERSION = 1


class Mention(NamedTuple):
    """The first, second… time that a word is written in a sentence."""

    word: str
    occurrence: int

    def place(self, written: Written) -> int | None:
        wanted = _plain(self.word)
        places = [place for place, word in enumerate(written.words) if _plain(word) == wanted]
        return places[self.occurrence - 1] if self.occurrence <= len(places) else None


class Correction(NamedTuple):
    sentence: str
    noun: Mention
    head: Mention


class Corrections:
    """Of two corrections to one PP, the later holds."""

    def __init__(self, corrections: Sequence[Correction]) -> None:
        self._by_sentence: dict[str, dict[Mention, Correction]] = {}
        for one in corrections:
            self._by_sentence.setdefault(_plain(one.sentence), {})[one.noun] = one
        self._unused = {one for by_noun in self._by_sentence.values() for one in by_noun.values()}

    def apply(self, sentences: Iterable[Sentence]) -> None:
        """Overrule the second pass, in place."""
        for sentence in sentences:
            written = Written.of(sentence)
            if corrections := self._by_sentence.get(_plain("".join(written.words))):
                self._correct(sentence, written, corrections.values())

    def unused(self) -> int:
        """How many have matched no PP so far, or would have closed a cycle."""
        return len(self._unused)

    def _correct(self, sentence: Sentence, written: Written, wanted: Iterable[Correction]) -> None:
        pps = {written.places[pp.noun]: pp for pp in sentence.pps}
        moves = []
        for correction in wanted:
            noun, head = correction.noun.place(written), correction.head.place(written)
            if noun in pps and head is not None:
                moves.append((correction, pps[noun], _token(pps[noun], written, head)))
        parents = dict(enumerate(sentence.tree))
        parents |= {pp.noun: pp.winner.head for pp in sentence.pps if pp.winner}
        # Two corrections may swap a head and its dependent, so all are judged together. Dropping
        # one brings its old edge back, after which the others must be judged again.
        while moves:
            corrected = parents | {pp.noun: token for _, pp, token in moves}
            sound = [move for move in moves if not _in_cycle(move[1].noun, corrected)]
            if len(sound) == len(moves):
                break
            moves = sound
        for correction, pp, token in moves:
            _attach(pp, token)
            self._unused.discard(correction)


def read_corrections(path: Path) -> Corrections:
    remedy = "Save the corrections from the HTML report again."
    try:
        content = json.loads(decode(path.read_bytes(), str(path)))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not JSON ({error.msg}). {remedy}") from None
    except (RecursionError, ValueError):
        content = None
    match content:
        case {"format": str(name), "version": int(version)} if name == FORMAT and version > VERSION:
            raise InputError(f"{path} comes from a newer ppharvest. Upgrade to read it.")
        case {"format": str(name), "corrections": list(entries)} if name == FORMAT:
            return Corrections(
                [
                    _correction(entry, f"{path}, correction {n}")
                    for n, entry in enumerate(entries, 1)
                ]
            )
    raise InputError(f"{path} is not a corrections file. {remedy}")


def _correction(entry: object, place: str) -> Correction:
    match entry:
        case {
            "sentence": str(sentence),
            "noun": {"word": str(noun), "occurrence": int(nth_noun)},
            "head": {"word": str(head), "occurrence": int(nth_head)},
        } if min(nth_noun, nth_head) > 0:
            return Correction(sentence, Mention(noun, nth_noun), Mention(head, nth_head))
    raise InputError(
        f'{place}: it needs a "sentence", and a "noun" and a "head" '
        'of the form {"word": "…", "occurrence": 1}.'
    )


def _plain(text: str) -> str:
    return "".join(fold(text).split())


def _token(pp: PP, written: Written, place: int) -> int:
    """The token of a written word: the one that is a candidate, if any is."""
    heads = (one.head for one in pp.candidates if written.places[one.head] == place)
    return next(heads, written.places.index(place))


def _in_cycle(token: int, parents: dict[int, int]) -> bool:
    above = token
    for _ in parents:
        above = parents.get(above, -1)
        if above == token:
            return True
    return False


def _attach(pp: PP, head: int) -> None:
    if all(candidate.head != head for candidate in pp.candidates):
        pp.candidates.append(Candidate(head, origin=Origin.CORRECTION))
    for candidate in pp.candidates:
        candidate.kept = candidate.head == head
        candidate.confidence = float(candidate.kept)
        if candidate.kept:
            candidate.note, candidate.overruled_by = "corrected", Origin.CORRECTION
