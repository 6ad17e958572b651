"""Sentences and lexicons spelt out or drawn at random, with no parser."""

import random
from itertools import count as numbers

from ppharvest.attachment.methods import MethodOptions, create_method
from ppharvest.lexicon.counting import count
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.storage.lexicon import Lexicon, PageRecord
from ppharvest.lexicon.tables import COLUMNS
from ppharvest.observations import observe
from ppharvest.records import PP, Candidate, Paragraph, Relation, Sentence, Word

TAGS = {"v": "VERB", "n": "NOUN", "a": "ADJ", "p": "ADP", "d": "DET", "r": "PRON"}
_digests = numbers(1_000_000)


def word(text):
    lemma, tag = text.rsplit("/", 1)
    return Word(lemma, TAGS[tag])


def sentence(text, *heads, relations=(), cues=(), source=""):
    """`text` is like "voir/v chat/n avec/p lunette/n"; `heads` lists each PP's candidates."""
    words = [word(item) for item in text.split(" ")]
    lemmas, tags = [one.lemma for one in words], [one.category for one in words]
    markers = [place for place, tag in enumerate(tags) if tag == "ADP"]
    pps = [
        PP(
            lemmas[at],
            range(at, at + 1),
            at + 1,
            [Candidate(h, "rule") for h in own],
            len(own) == 1,
        )
        for at, own in zip(markers, heads, strict=True)
    ]
    links = [Relation(*relation) for relation in relations]
    paragraph = Paragraph("", source)
    made = Sentence(list(lemmas), lemmas, tags, pps, words, relations=links, paragraph=paragraph)
    made.cues = [Relation(*cue) for cue in cues]
    return made


def triples(*counted):
    """Reliable attachments, from pairs like ("manger/v avec/p couteau/n", 3)."""
    return [sentence(text, [0]) for text, times in counted for _ in range(times)]


def random_sentences(seed, size):
    chance = random.Random(seed)

    def pick(tag):
        return f"{tag}{int(chance.paretovariate(0.6))}/{tag}"

    return [
        sentence(
            " ".join(map(pick, "nvnpnpn")),
            chance.choice([[1], [2], [1, 2]]),
            chance.choice([[1], [4], [1, 2, 4]]),
            relations=[("SUBJ", 1, 0), ("OBJ", 1, 2)][: chance.randrange(3)],
            source=f"page{chance.randrange(9)}",
        )
        for _ in range(size)
    ]


def fill(path, sentences, digest=None, language="fr", **options):
    """Count sentences into a lexicon as one page of one paragraph."""
    digest = next(_digests) if digest is None else digest
    page = PageRecord(f"page{digest}", digest, [digest], sum(len(one.words) for one in sentences))
    with Lexicon.open_for_writing(path, language, "test") as lexicon:
        lexicon.add(count(observe(sentences), **options), [page])
    return path


def contents(*paths):
    """Every count and example of some lexicons, by name and not by number."""
    evidence = Evidence([Lexicon.open(path) for path in paths])
    found = {}
    for table in COLUMNS:
        rows = evidence.rows(table)
        for head, link, dependent, counts in zip(*rows[2:], strict=True):
            key = rows.words[head], rows.links[link], rows.words[dependent]
            found[table, *key] = counts.tolist()
            if table == "pairs" and len(paths) == 1:
                found["examples", *key] = evidence.examples(*key[:2])
    for lexicon in evidence.lexicons:
        lexicon.close()
    return found


def settle(method, path, *sentences, pack=None, **options):
    """The heads that a method keeps for each PP, as lemmas."""
    with Lexicon.open(path) as lexicon:
        create_method(method, Evidence([lexicon]), pack, MethodOptions(**options)).settle(sentences)
    return [[one.lemmas[kept.head] for kept in pp.kept] for one in sentences for pp in one.pps]
