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
_LEAST_SHARE_AS_PREPOSITION = 0.1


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
        relative_pronouns=_seen(
            (
                parts[-1].form.lower()
                for parts in fused
                if (parts[0].category, parts[-1].category) == ("ADP", "PRON")
                and "Rel" in parts[-1].features.get("PronType", "")
            ),
            times=1,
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
        prepositions=_simple_prepositions(markers, variants, trees),
        compound_prepositions=_consistent(
            (spelt(words) for noun in nouns if len(words := _marker_words(noun)) > 1), trees
        ),
        adverbial_prepositions=_consistent((spelt(words) for words in adverbial if words), trees),
        nominal_prepositions=_nominal_prepositions(trees, variants),
        cased_prepositions=sorted(
            name
            for name, counts in cases.items()
            if sum(count >= max(3, counts.total() / 12) for count in counts.values()) > 1
        ),
    )


def _simple_prepositions(
    markers: list[Node], variants: dict[str, str], trees: list[Tree]
) -> list[str]:
    """The words that are prepositions in a fair share of their uses, which slips are not."""
    uses = Counter(node.form.lower() for tree in trees for node in tree.nodes)
    counts = Counter(
        marker.form.lower()
        for marker in markers
        if marker.category in ("ADP", "VERB")
        and len(marker.expression) == 1
        and "Foreign" not in marker.features
        and "Typo" not in marker.features
    )
    names = {
        variants.get(form, form)
        for form, count in counts.items()
        if count >= _LEAST_SHARE_AS_PREPOSITION * uses[form]
    }
    return sorted(name for name in names if name.replace("-", "").isalpha())


def _nominal_prepositions(trees: list[Tree], variants: dict[str, str]) -> list[str]:
    """`en raison de`: a bare noun that stands between the same two prepositions in most uses."""
    uses = Counter(node.lemma for tree in trees for node in tree.nodes)
    counts = Counter(
        (first.form.lower(), noun.form.lower(), variants.get(last, last), noun.lemma)
        for tree in trees
        for first, noun, second in zip(tree.nodes, tree.nodes[1:], tree.nodes[2:], strict=False)
        if noun.category == "NOUN" and noun.marker is first and first.form == first.written
        if second.head and second.head.marker is second and second.head.head is noun
        for last in [second.form.lower()]
    )
    common = (key for key, count in counts.items() if count >= max(5, 0.4 * uses[key[3]]))
    return sorted(" ".join(key[:3]).replace("' ", "'") for key in common)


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
