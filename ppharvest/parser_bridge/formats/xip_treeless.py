"""Making a sentence of XIP dependencies that come with no tree."""

from collections.abc import Sequence

from ppharvest.parser_bridge.formats.blocks import check_length
from ppharvest.parser_bridge.formats.xip_arguments import Argument, Dependency
from ppharvest.parser_bridge.formats.xip_links import RELATIONS, Link
from ppharvest.parser_bridge.formats.xip_matching import DETERMINER
from ppharvest.parser_bridge.formats.xip_names import XipNames
from ppharvest.records import Relation, Sentence

# A preposition and its noun.
Phrase = tuple[Argument, Argument]
# A word, and for a preposition or for a noun that has two, the phrase that sets it apart.
Token = tuple[Argument, Phrase | None]


def without_tree(
    dependencies: Sequence[Dependency], names: XipNames
) -> tuple[Sentence, list[Link], dict[int, Argument]]:
    """The words that the dependencies name, their links, and how each word is written."""
    phrases = _phrases([one for one in dependencies if one.name != DETERMINER], names)
    relations = [one for one in dependencies if one.name in RELATIONS]
    order: list[Token] = []
    nouns: dict[Phrase, Token] = {}
    seen: set[Argument] = set()
    for phrase, group in phrases.items():
        nouns[phrase] = (phrase[1], phrase if phrase[1] in seen else None)
        seen.add(phrase[1])
        # POSIT2 lies further from the PP than POSIT1.
        outermost_first = sorted(group, key=_position, reverse=True)
        order += [(one.arguments[0], None) for one in outermost_first]
        order += [(phrase[0], phrase), nouns[phrase]]
    order += [(argument, None) for one in relations for argument in one.arguments]
    order = sorted(dict.fromkeys(order), key=lambda token: token[0].number or 0)
    check_length(len(order))
    place = {token: number for number, token in enumerate(order)}
    words = [argument for argument, _ in order]
    sentence = Sentence(
        [word.form for word in words],
        [word.lemma for word in words],
        [""] * len(words),
        whole=False,
    )
    for one in relations:
        head, dependent = (place[argument, None] for argument in one.arguments)
        sentence.relations.append(Relation(one.name, head, dependent))
        if one.name != "NADJ":
            sentence.tags[head] = "VERB"
    links = []
    for phrase, group in phrases.items():
        first, noun = place[phrase[0], phrase], place[nouns[phrase]]
        for one in group:
            head = place[one.arguments[0], None]
            links.append(
                Link(one.name, one.features, head, range(first, first + 1), noun, one.line)
            )
    return sentence, links, dict(enumerate(words))


def _phrases(dependencies: Sequence[Dependency], names: XipNames) -> dict[Phrase, list[Dependency]]:
    """The attachments of each PP. Two PPs that are written alike cannot be told apart: neither."""
    prepositions: dict[Argument, list[Argument]] = {}
    for one in dependencies:
        if names.is_object(one.name):
            prepositions.setdefault(one.arguments[0], []).append(one.arguments[1])
    phrases: dict[Phrase, list[Dependency]] = {
        (found[0], noun): [] for noun, found in prepositions.items() if len(found) == 1
    }
    for one in dependencies:
        if one.name not in RELATIONS and not names.is_object(one.name):
            *middle, noun = one.arguments[1:]
            if len(found := middle or prepositions.get(noun, [])) == 1:
                phrases.setdefault((found[0], noun), []).append(one)
    phrases = {phrase: _without_names(group) for phrase, group in phrases.items()}
    return {phrase: group for phrase, group in phrases.items() if _is_one_pp(phrase, group)}


def _without_names(group: list[Dependency]) -> list[Dependency]:
    """With no tree, `NMOD(Paul,Durand)` is told from an attachment by its capitals alone."""
    return [
        one
        for one in group
        if len(one.arguments) == 3
        or any(feature.isalpha() or feature.startswith("POSIT") for feature in one.features)
        or not all(argument.form[:1].isupper() for argument in one.arguments)
    ]


def _is_one_pp(phrase: Phrase, group: list[Dependency]) -> bool:
    heads = {one.arguments[0] for one in group}
    sure = any("MF1" in one.features for one in group)
    distinct = len(heads) == len(group) and phrase[1] not in heads
    return distinct and (len(group) == 1 if sure else bool(group))


def _position(dependency: Dependency) -> str:
    return next((one for one in dependency.features if one.startswith("POSIT")), "")
