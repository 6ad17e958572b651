"""A reader's corrections and confirmations, as the HTML report saves them.

A correction names its sentence by its text and its words by their spelling, so that it still
holds when the documents are edited elsewhere or parsed by another parser.
"""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ppharvest.documents.decoding import decode
from ppharvest.documents.streams import open_bytes
from ppharvest.errors import InputError
from ppharvest.records import PP, Candidate, Origin, Sentence
from ppharvest.spelling import fold
from ppharvest.written import Written

FORMAT = "ppharvest-corrections"
VERSION = 1
# The notes of a head that the second pass had chosen too, and of one that it had not.
CONFIRMED, CORRECTED = "confirmed", "corrected"
# A tool that sorts the keys puts "corrections" first, and the format's name at the far end.
_OPENING = re.compile(rb'\W*\{(?:[^{]*"%b"|\s*"corrections"\s*:\s*\[)' % FORMAT.encode())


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

    @property
    def digest(self) -> int:
        """Names the PP, whichever head it is given."""
        name = ascii((_plain(self.sentence), _plain(self.noun.word), self.noun.occurrence))
        return int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], signed=True)


class Move(NamedTuple):
    """The head that the user wants for a PP, and the note that says so."""

    pp: PP
    head: int
    note: str


class Corrections:
    """Of two corrections to one PP, the later holds."""

    def __init__(self, corrections: Sequence[Correction]) -> None:
        self._by_sentence: dict[str, dict[Mention, Correction]] = {}
        for one in corrections:
            self._by_sentence.setdefault(_plain(one.sentence), {})[one.noun] = one
        self._unused = set(self)

    def __iter__(self) -> Iterator[Correction]:
        return (one for by_noun in self._by_sentence.values() for one in by_noun.values())

    def locate(self, sentence: Sentence) -> list[tuple[Correction, PP, int]]:
        """This sentence's corrections, each with its PP and the token of its head."""
        written = Written.of(sentence)
        pps = {written.places[pp.noun]: pp for pp in sentence.pps}
        found = []
        for correction in self._by_sentence.get(_plain("".join(written.words)), {}).values():
            noun, head = correction.noun.place(written), correction.head.place(written)
            if noun in pps and head is not None and head != noun:
                found.append((correction, pps[noun], _token(pps[noun], written, head)))
        return found

    def apply(self, sentences: Iterable[Sentence]) -> None:
        """Overrule the second pass, in place."""
        for sentence in sentences:
            found = self.locate(sentence)
            moves = [Move(pp, head, _verdict(pp, head)) for _, pp, head in found]
            made = {move.pp.noun for move in give_heads(sentence, moves, Origin.CORRECTION)}
            self._unused -= {correction for correction, pp, _ in found if pp.noun in made}

    def unused(self) -> int:
        """How many have matched no PP so far, or would have closed a cycle."""
        return len(self._unused)


def give_heads(sentence: Sentence, moves: list[Move], origin: Origin) -> list[Move]:
    """Make the moves that close no cycle, and return them."""
    parents = dict(enumerate(sentence.tree))
    parents |= {pp.noun: pp.winner.head for pp in sentence.pps if pp.winner}
    # Two moves may swap a head and its dependent, so all are judged together. Dropping one brings
    # its old edge back, after which the others must be judged again.
    while moves:
        moved = parents | {move.pp.noun: move.head for move in moves}
        sound = [move for move in moves if not _in_cycle(move.pp.noun, moved)]
        if len(sound) == len(moves):
            break
        moves = sound
    for move in moves:
        _attach(move, origin)
    return moves


def is_corrections_file(path: Path) -> bool:
    if not path.is_file():
        return False
    try:
        with open_bytes(path) as stream:
            return _OPENING.match(stream.peek(1024).replace(b"\0", b"")) is not None
    except InputError:
        return False


def read_corrections(path: Path) -> Corrections:
    remedy = "Save the corrections from the HTML report again."
    try:
        with open_bytes(path) as stream:
            content = json.loads(decode(stream.read_whole(), str(path)))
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


def _verdict(pp: PP, head: int) -> str:
    return CONFIRMED if pp.winner and pp.winner.head == head else CORRECTED


def _attach(move: Move, origin: Origin) -> None:
    pp, head, note = move
    if all(candidate.head != head for candidate in pp.candidates):
        pp.candidates.append(Candidate(head, origin=origin))
    for candidate in pp.candidates:
        candidate.kept = candidate.head == head
        candidate.confidence = float(candidate.kept)
        if candidate.kept:
            candidate.note, candidate.overruled_by = note, origin
