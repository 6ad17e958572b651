"""Hard cases for the ranker, made from the raw corpus's unambiguous sentences.

`She was accused of fraud` shows that the PP belongs to the verb, and `The minister of justice
spoke` that it belongs to the noun. Either PP, put after the object in `They accused the minister`,
makes an ambiguous sentence whose answer is known.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ppharvest.arrays import offsets, owners
from ppharvest.languages.pack import Pack
from ppharvest.lexicon.slots import Categories, Position, State, find_slots
from ppharvest.observations import Cue, Observations
from ppharvest.parser.parser import BuiltinParser
from ppharvest.parser.tokeniser import Tokeniser
from ppharvest.records import Ints, Page, Paragraph
from ppharvest.training.parses import UNKNOWN, Inventory, Parses
from ppharvest.training.samples import Sample, sample_sentences

_TOKENS_SEARCHED = 2_000_000
_LONGEST_HOST, _LONGEST_PHRASE = 16, 6
_MOST_OF_A_FRAME, _MOST_OF_A_KIND = 12, 6000


class _Host(NamedTuple):
    """The start of a sentence, up to a verb's object."""

    start: int
    verb: int
    noun: int


def hard_cases(
    pages: Iterable[tuple[Page, int]], pack: Pack, inventory: Inventory, alternatives: int
) -> Parses:
    """From the held-out pages. Only the last PP of each new sentence has a known head."""
    names = inventory.labels
    case = names.index("case")
    modifier = next(at for at, name in enumerate(names) if name.startswith(("nmod", "obl")))
    parser, tokeniser = BuiltinParser(pack), Tokeniser(pack.rules.spelling, pack.words)
    texts = sample_sentences(pages, tokeniser, _TOKENS_SEARCHED).texts
    forms = [tokeniser.types.listed[one] for one in tokeniser.tokenise(texts).types.tolist()]
    sentences, heads, labels = [], [], []
    splices = _splices(parser.observe(list(map(Paragraph, texts)))) if texts else ()
    for host, head, marker, noun in splices:
        words = [*forms[host.start : host.noun + 1], *forms[marker : noun + 1], "."]
        lengths = np.array(list(map(len, words)))
        starts = offsets(lengths + 1)[:-1]
        sentences.append((" ".join(words), np.stack([starts, starts + lengths], axis=1)))
        own_heads, own_labels = list(range(len(words))), [UNKNOWN] * len(words)
        preposition, last = host.noun + 1 - host.start, len(words) - 2
        own_heads[preposition], own_labels[preposition] = last, case
        own_heads[last], own_labels[last] = head - host.start, modifier
        heads += own_heads
        labels += own_labels
    unknown = np.full((len(heads), alternatives), UNKNOWN)
    certain = np.zeros(unknown.shape, np.float32)
    certain[:, 0] = 1
    every_head = np.array(heads, np.int64)[:, None].repeat(unknown.shape[1], axis=1)
    columns = unknown, certain, every_head, certain, np.array(labels, np.int64), unknown[:, 0]
    return Parses(Sample.of(sentences), inventory, *columns)


def _splices(seen: Observations) -> Iterator[tuple[_Host, int, int, int]]:
    """A host, which of its two words is the head, and the first and last token of a PP."""
    categories, random = Categories(seen), np.random.default_rng(0)
    slots, size, word = find_slots(seen, categories), len(seen.tokens), seen.tokens.tolist()
    hosts: dict[int, list[_Host]] = defaultdict(list)
    for host in _hosts(seen, categories, slots.state, slots.position):
        hosts[word[host.verb]].append(host)
        hosts[word[host.noun]].append(host)
    marker, link = np.full((2, size), -1)
    marker[seen.phrases.noun], link[seen.phrases.noun] = seen.phrases.marker, seen.phrases.link
    noun = slots.next_pp
    usable = (noun >= 0) & (marker[noun] == np.arange(size) + 1)
    usable &= (noun - marker[noun] < _LONGEST_PHRASE) & categories.among("NOUN", "PROPN")[noun]
    # An active verb takes no agent.
    agents = seen.cues.token[seen.cues.named(Cue.AGENT)]
    is_agent = np.isin(link[noun], link[seen.phrases.noun[np.isin(seen.phrases.marker, agents)]])
    of_verbs = (slots.state == State.PRONOUN_OBJECT) | ((slots.state == State.PASSIVE) & ~is_agent)
    for donors in (of_verbs, slots.position == Position.SUBJECT):
        uses: Counter[tuple[int, int]] = Counter()
        made = 0
        for donor in random.permutation(np.flatnonzero(usable & donors)).tolist():
            frame, fitting = (word[donor], int(link[noun[donor]])), hosts[word[donor]]
            uses[frame] += 1
            if fitting and uses[frame] <= _MOST_OF_A_FRAME and made < _MOST_OF_A_KIND:
                made += 1
                host = fitting[random.integers(len(fitting))]
                head = host.verb if donors is of_verbs else host.noun
                yield host, head, donor + 1, int(noun[donor])


def _hosts(seen: Observations, categories: Categories, state: Ints, position: Ints) -> list[_Host]:
    is_object = seen.cues.named(Cue.OBJECT)
    verb, noun = seen.cues.head[is_object], seen.cues.token[is_object]
    start = seen.sentence_starts[owners(np.diff(seen.sentence_starts))[verb]]
    passed = np.cumsum(~categories.among("DET", "ADJ", "NUM", "PRON", "ADV"))
    usable = (state[verb] == State.NOUN_OBJECT) & (position[noun] == Position.OBJECT)
    usable &= (verb < noun) & (passed[noun] - passed[verb] == 1) & (noun - start < _LONGEST_HOST)
    usable &= categories.among("NOUN")[noun]
    return list(map(_Host, *(one[usable].tolist() for one in (start, verb, noun))))
