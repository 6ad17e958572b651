"""Reading XIP's XML, one LUNIT at a time, and giving it back with some DEPENDENCY changed."""

import re
from collections.abc import Iterable, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, ParseError, fromstring, tostring

from ppharvest.parser_bridge.formats.blocks import Block, Format, Malformed, Place, check_length
from ppharvest.parser_bridge.formats.tags import universal_tag
from ppharvest.parser_bridge.formats.xip_links import (
    RELATIONS,
    Link,
    add_pps,
    add_stand_ins,
    changes,
)
from ppharvest.parser_bridge.formats.xip_names import XipNames, may_attach_pp
from ppharvest.parser_bridge.formats.xip_nodes import MAX_DEPTH, Node, add_chunks, phrases
from ppharvest.parser_bridge.formats.xip_text import XipText
from ppharvest.parser_bridge.trees import OutsideSentence
from ppharvest.records import Paragraph, Relation, Sentence

_UNIT_START = re.compile(r"<LUNIT(?=[\s>/])")
_UNIT_END = re.compile(r"</LUNIT\s*+>[ \t]*+(?:\r?\n)?")
# Comments and CDATA are matched so that what they quote is stepped over.
_DEPENDENCY = re.compile(
    r"""<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|
    (<DEPENDENCY(?=[\s>/])(?:"[^"]*+"|'[^']*+'|[^"'>/])*+(?:/>|>.*?</DEPENDENCY\s*+>))""",
    re.DOTALL | re.VERBOSE,
)


@dataclass(slots=True)
class XmlBlock(Block):
    names: XipNames = field(default_factory=XipNames)
    links: list[Link] = field(default_factory=list)
    dependencies: list[tuple[Element, tuple[int, int]]] = field(default_factory=list)
    # The `num` of the NODE that holds each token.
    nodes: list[str] = field(default_factory=list)

    def rewritten(self) -> str:
        assert self.sentence is not None
        pruned, added = changes(self.sentence, self.links, self.names)
        text = self.text
        for place in sorted(pruned | added.keys(), reverse=True):
            model, (start, end) = self.dependencies[place]
            # The white space before an element goes, or is repeated, with it.
            margin = len(text[:start].rstrip())
            elements = [self._element(link, model) for link in added.get(place, ())]
            elements += [] if place in pruned else [text[start:end]]
            space = text[margin:start]
            text = text[:margin] + "".join(space + one for one in elements) + text[end:]
        return text

    def _element(self, link: Link, model: Element) -> str:
        assert self.sentence is not None
        element = deepcopy(model)
        element.tail = None
        # Features stand in the name or in FEATURE elements; a new head may bring or take one.
        listed = _features(element)
        in_name = len(self.names.split(element.get("name", ""))[1])
        in_name = in_name if listed or not in_name else len(link.features)
        element.set("name", "_".join([link.name, *link.features[:in_name]]))
        _set_features(element, link.features[in_name:])
        head = element.findall("PARAMETER")[0]
        head.set("num", self.nodes[link.head])
        head.set("word", self.sentence.forms[link.head])
        text = tostring(element, "unicode").replace(" />", "/>")
        return text.replace("\n", "\r\n") if "\r\n" in self.text else text


class XipXml(Format):
    SIGN = re.compile(r"\A\s*+<(?s:.{0,1000}?)(?<=<)(?:XIPRESULT|LUNIT)[\s>]")
    WORDS = re.compile(r"<TOKEN[^<>]*+>\s*+([^<]++)")
    NO_PP = XipText.NO_PP

    def ends(self, text: str) -> Iterable[int]:
        starts = (found.start() for found in _UNIT_START.finditer(text))
        return sorted({*starts, *(found.end() for found in _UNIT_END.finditer(text))} - {0})

    def read(self, text: str, place: Place) -> Block:
        if not _UNIT_START.match(text):
            return Block(text)
        end = _UNIT_END.search(text)
        try:
            # A unit cannot declare entities, so none is ever fetched or expanded.
            unit = fromstring(text if end else text.partition("</XIPRESULT")[0])
        except ParseError as error:
            cause = str(error).partition(":")[0]
            raise Malformed(f"faulty XML ({cause})", error.position[0] - 1) from None
        elements = list(unit.iter("DEPENDENCY"))
        language = self.pack.code if self.pack else ""
        names = self.names.of_grammar(map(_full_name, elements), language)
        sentence = OutsideSentence([], [], [], paragraph=Paragraph("", place.source))
        block = XmlBlock(text, sentence, names=names)
        tokens: dict[str, range] = {}
        root = _read_nodes(unit, block, tokens, 0)
        if not sentence.forms:
            return Block(text)
        add_chunks(sentence, root)
        spans = [found.span() for found in _DEPENDENCY.finditer(text) if found[1]]
        if len(spans) != len(elements):
            raise Malformed("a DEPENDENCY inside another")
        block.dependencies = list(zip(elements, spans, strict=True))
        _read_dependencies(block, sentence, tokens, root)
        add_stand_ins(sentence, root, block.links)
        add_pps(sentence, block.links, names)
        return block


def _read_dependencies(
    block: XmlBlock, sentence: Sentence, tokens: dict[str, range], root: Node
) -> None:
    in_tree = phrases(root)
    markers = {one.last: one.marker for one in in_tree}
    extents = {one.marker.start: one.tokens for one in in_tree}
    attachments = []
    for place, (element, (start, _)) in enumerate(block.dependencies):
        name, features = block.names.split(element.get("name", ""))
        relation = "" if name else element.get("name", "").partition("_")[0]
        nodes = [tokens.get(one.get("num", "")) for one in element.findall("PARAMETER")]
        words = list(filter(None, nodes))
        if name and (len(words) < len(nodes) or len(words) not in (2, 3)):
            cause = f"a {name} without two or three PARAMETER that each name a NODE"
            raise Malformed(cause, block.text.count("\n", 0, start))
        features += [one.get("attribute", "") for one in _features(element)]
        if relation in RELATIONS and len(words) == 2:
            sentence.relations.append(Relation(relation, words[0][-1], words[1][-1]))
        elif block.names.is_object(name):
            markers[words[0][-1]] = words[1]
        elif name and may_attach_pp(features):
            attachments.append((name, features, words, place))
    for name, features, words, place in attachments:
        head, noun = words[0][-1], words[-1][-1]
        marker = words[1] if len(words) == 3 else markers.get(noun)
        if marker and head != noun and noun not in marker:
            inside = marker.start <= head < noun or head in extents.get(marker.start, ())
            if not inside:
                block.links.append(Link(name, features, head, marker, noun, place))


def _features(element: Element) -> list[Element]:
    return element.findall("FEATURE") + element.findall("FEATURES/FEATURE")


def _full_name(element: Element) -> str:
    """As the text output would write it: `MOD_POST`."""
    features = (one.get("attribute", "") for one in _features(element))
    return "_".join([element.get("name", ""), *features])


def _set_features(element: Element, names: Sequence[str]) -> None:
    present = _features(element)
    for feature, name in zip(present, names, strict=False):
        feature.set("attribute", name)
    holders = [element, *element.findall("FEATURES")]
    for feature in present[len(names) :]:
        next(holder for holder in holders if feature in holder).remove(feature)
    for place, name in enumerate(names[len(present) :], len(present)):
        holders[-1].insert(place, Element("FEATURE", attribute=name, value="+"))


def _read_nodes(element: Element, block: XmlBlock, tokens: dict[str, range], depth: int) -> Node:
    """Gather the tokens, and those under each NODE's `num`."""
    sentence = block.sentence
    assert sentence is not None
    if depth > MAX_DEPTH:
        raise Malformed(f"elements nested more than {MAX_DEPTH} deep")
    node = Node(element.get("tag", ""), len(sentence.forms))
    for child in element:
        if child.tag != "TOKEN":
            inner = _read_nodes(child, block, tokens, depth + 1)
            if inner.start < inner.end:
                node.children.append(inner)
            continue
        around = "".join([child.text or "", *(one.tail or "" for one in child)])
        reading = next(child.iter("READING"), child)
        sentence.forms.append(" ".join(child.get("surface", around).split()) or "_")
        sentence.lemmas.append(" ".join(reading.get("lemma", "").split()))
        tags = [child.get("pos", ""), reading.get("pos", ""), node.kind]
        sentence.tags.append(universal_tag(tags))
        block.nodes.append(element.get("num", ""))
        check_length(len(sentence.forms))
    node.end = len(sentence.forms)
    if element.tag == "NODE" and node.start < node.end:
        tokens[element.get("num", "")] = range(node.start, node.end)
    return node
