"""Read off a treebank the function words that show a verb's frame."""

from collections import Counter
from collections.abc import Iterable

from ppharvest.languages.rules import Valency
from ppharvest.training.treebank import Node, Tree

_LEAST_USES = 3
_ENDING = 3


def induce_valency(trees: list[Tree]) -> Valency:
    """What needs a linguist's judgement, such as clitics and partitives, is left empty."""
    nodes = [node for tree in trees for node in tree.nodes]
    verbs = [node for node in nodes if node.category == "VERB"]
    pronouns = [node for node in nodes if node.category == "PRON"]
    markers = [(node, node.marker) for node in nodes if node.label == "obl:agent"]
    openers = [node for node in nodes if node.category == "SCONJ" and node.head]
    participles = [verb for verb in verbs if _is_participle(verb)]
    objects = [
        (verb, noun)
        for verb in verbs
        for noun in verb.children
        if noun.relation == "obj" and noun.category == "NOUN"
    ]
    return Valency(
        reflexives=_mostly((node.form.lower(), _is_reflexive(node)) for node in pronouns),
        agents=_mostly((marker.form.lower(), True) for _, marker in markers if marker)[:1],
        complementisers=_mostly(
            (node.form.lower(), node.head is not None and node.head.relation == "ccomp")
            for node in openers
        ),
        present_participles=_mostly(
            (verb.form.lower()[-_ENDING:], _is_present(verb)) for verb in participles
        ),
        # German puts about half of its objects before the verb, and English hardly any.
        verb_final=3 * sum(noun.place < verb.place for verb, noun in objects) > len(objects),
    )


def _mostly(sightings: Iterable[tuple[str, bool]]) -> list[str]:
    """The words for which the flag holds more often than not, commonest first."""
    counts = Counter(sightings)
    return [
        word
        for (word, holds), uses in counts.most_common()
        if holds and uses >= _LEAST_USES and uses > counts[word, False]
    ]


def _is_reflexive(pronoun: Node) -> bool:
    return pronoun.features.get("Reflex") == "Yes" or pronoun.label in ("expl:pv", "expl:pass")


def _is_participle(verb: Node) -> bool:
    return verb.features.get("VerbForm") in ("Part", "Ger", "Conv")


def _is_present(participle: Node) -> bool:
    features = participle.features
    return features["VerbForm"] != "Part" or features.get("Tense") == "Pres"
