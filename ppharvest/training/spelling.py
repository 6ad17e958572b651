"""Read off a treebank how its language is written, and which prepositions it has."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import groupby, pairwise

from ppharvest.languages.rules import Frames, Spelling
from ppharvest.training.tags import case_of
from ppharvest.training.treebank import Node, Tree

_ELISION = re.compile(r"[^\W\d_]+'")
_CLITIC = re.compile(r"-[^\W\d_][\w-]*|[^\W\d_]?'[^\W\d_]+")


def _seen(items: Iterable[str], times: int = 2) -> list[str]:
    return sorted(item for item, count in Counter(items).items() if count >= times)


def induce_spelling(trees: list[Tree]) -> Spelling:
    nodes = [node for tree in trees for node in tree.nodes]
    glued = [pair for tree in trees for pair in pairwise(tree.nodes) if _touch(*pair)]
    fused = [
        parts
        for tree in trees
        for _, group in groupby(tree.nodes, key=lambda node: node.span)
        if len(parts := list(group)) > 1
    ]
    dotted = _dotted_inside_sentences(trees)
    uses = Counter(node.form.rstrip(".") for node in nodes)
    return Spelling(
        elisions=_seen(a.form.lower() for a, _ in glued if _ELISION.fullmatch(a.form)),
        clitics=_seen(b.form for _, b in glued if _CLITIC.fullmatch(b.form) and b.form.islower()),
        enclitics=_seen(
            (
                part.form.lower()
                for first, *others in fused
                for part in others
                if (first.category, part.category) == ("VERB", "PRON") and part.form.isalpha()
            ),
            times=3,
        ),
        abbreviations=sorted(
            f"{word}."
            for word, count in dotted.items()
            if word.isalpha() and count > uses[word] / 2
        ),
        dotted_ordinals=sum(n for word, n in dotted.items() if word.isdigit()) > len(nodes) / 2000,
        contractions={
            parts[0].written.lower(): " ".join(part.form.lower() for part in parts)
            for parts in fused
            if parts[0].category == "ADP" and parts[0].written.isalpha()
        },
    )


def _touch(first: Node, second: Node) -> bool:
    return first.span[1] >= second.span[0]


def _dotted_inside_sentences(trees: list[Tree]) -> Counter[str]:
    found: Counter[str] = Counter()
    for tree in trees:
        for node, following in pairwise(tree.nodes[:-2]):
            if node.form.endswith(".") or (following.form == "." and _touch(node, following)):
                found[node.form.removesuffix(".")] += 1
    return found


def induce_frames(trees: list[Tree]) -> Frames:
    nouns = [node for tree in trees for node in tree.nodes if node.marker]
    markers = [noun.marker for noun in nouns if noun.marker]
    lemmas, cases = defaultdict[str, Counter[str]](Counter), defaultdict[str, Counter[str]](Counter)
    for marker in markers:
        if marker.category == "ADP" and len(marker.expression) == 1:
            lemmas[marker.form.lower()][marker.lemma.lower()] += 1
            cases[marker.lemma.lower()][case_of(marker)] += bool(case_of(marker))
    commonest = {form: counts.most_common(1)[0] for form, counts in sorted(lemmas.items())}
    variants = {form: lemma for form, (lemma, n) in commonest.items() if form != lemma and n > 2}

    def spelt(words: list[Node]) -> str:
        *others, last = (word.form.lower() for word in words)
        last = variants.get(last, last) if last.endswith("'") else last
        return " ".join([*others, last]).replace("' ", "'")

    of = Counter(
        noun.marker.lemma.lower() for noun in nouns if noun.marker and noun.relation == "nmod"
    )
    adverbial = (_adverb_before(noun) for noun in nouns)
    return Frames(
        of=of.most_common(1)[0][0] if of else "",
        variants=variants,
        compound_prepositions=_consistent(
            (spelt(words) for noun in nouns if len(words := _marker_words(noun)) > 1), trees
        ),
        adverbial_prepositions=_consistent((spelt(words) for words in adverbial if words), trees),
        cased_prepositions=sorted(
            name
            for name, counts in cases.items()
            if sum(count >= max(3, counts.total() / 12) for count in counts.values()) > 1
        ),
    )


def _marker_words(noun: Node) -> list[Node]:
    """The words of a noun's preposition: a fixed expression, or two in a row as in `out of`."""
    markers = [one for one in noun.children if one.relation == "case" and one.place < noun.place]
    words = [word for one in markers for word in one.expression]
    return words if words[-1].place - words[0].place == len(words) - 1 else []


def _adverb_before(noun: Node) -> list[Node]:
    """`lors de`: the adverb that governs a PP and stands just before it, with the preposition."""
    adverb, marker = noun.head, noun.marker
    if not (adverb and marker and adverb.relation == "advmod" and noun.relation == "obl"):
        return []
    words = [*adverb.expression, marker]
    together = words[-1].place - adverb.place == len(words) - 1
    # `beaucoup de` counts things: it hangs from its noun or stands for it.
    return words if together and adverb.head and adverb.head.category == "VERB" else []


def _consistent(expressions: Iterable[str], trees: list[Tree]) -> list[str]:
    """The expressions that are prepositions most of the times that their words meet."""
    text = " ".join(node.form.lower() for tree in trees for node in tree.nodes).replace("' ", "'")
    counts = Counter(expressions)
    return sorted(
        one for one, count in counts.items() if count >= max(3, 0.6 * text.count(f" {one} "))
    )
