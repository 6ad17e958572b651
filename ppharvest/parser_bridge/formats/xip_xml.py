"""Reading XIP's XML, one LUNIT at a time, and giving it back with some DEPENDENCY changed."""

import re
from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, ParseError, fromstring, tostring

from ppharvest.parser_bridge.formats.blocks import Block, Format, Malformed, Place, check_length
from ppharvest.parser_bridge.formats.tags import universal_tag
from ppharvest.parser_bridge.formats.xip_links import (
    CHUNKS,
    CLAUSE,
    RELATIONS,
    Link,
    add_pps,
    changes,
)
from ppharvest.parser_bridge.formats.xip_names import XipNames
from ppharvest.parser_bridge.formats.xip_tree import MAX_DEPTH, add_chunk
from ppharvest.records import Chunk, Paragraph, Relation, Sentence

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
        in_name = self.names.split(element.get("name", ""))[1]
        element.set("name", "_".join([link.name, *link.features[: len(in_name)]]))
        for feature, name in zip(_features(element), link.features[len(in_name) :], strict=True):
            feature.set("attribute", name)
        head = element.findall("PARAMETER")[0]
        head.set("num", self.nodes[link.head])
        head.set("word", self.sentence.forms[link.head])
        text = tostring(element, "unicode").replace(" />", "/>")
        return text.replace("\n", "\r\n") if "\r\n" in self.text else text


class XipXml(Format):
    SIGN = re.compile(r"\A\s*+<(?s:.{0,1000}?)(?<=<)(?:XIPRESULT|LUNIT)[\s>]")
    WORDS = re.compile(r"<TOKEN[^<>]*+>\s*+([^<]++)")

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
        sentence = Sentence([], [], [], paragraph=Paragraph("", place.source))
        block = XmlBlock(text, sentence, names=self.names)
        tokens: dict[str, range] = {}
        _read_nodes(unit, block, tokens, 0)
        if not sentence.forms:
            return Block(text)
        spans = [found.span() for found in _DEPENDENCY.finditer(text) if found[1]]
        elements = list(unit.iter("DEPENDENCY"))
        if len(spans) != len(elements):
            raise Malformed("a DEPENDENCY inside another")
        block.dependencies = list(zip(elements, spans, strict=True))
        self._read_dependencies(block, sentence, tokens)
        add_pps(sentence, block.links, self.names)
        return block

    def _read_dependencies(
        self, block: XmlBlock, sentence: Sentence, tokens: dict[str, range]
    ) -> None:
        markers: dict[int, range] = {}
        attachments = []
        for place, (element, (start, _)) in enumerate(block.dependencies):
            name, features = self.names.split(element.get("name", ""))
            relation = "" if name else element.get("name", "").partition("_")[0]
            nodes = [tokens.get(one.get("num", "")) for one in element.findall("PARAMETER")]
            words = list(filter(None, nodes))
            if name and (len(words) < len(nodes) or len(words) not in (2, 3)):
                cause = f"a {name} without two or three PARAMETER that each name a NODE"
                raise Malformed(cause, block.text.count("\n", 0, start))
            if relation in RELATIONS and len(words) == 2:
                sentence.relations.append(Relation(relation, words[0][-1], words[1][-1]))
            elif self.names.is_object(name):
                markers[words[0][-1]] = words[1]
            elif name:
                features += [one.get("attribute", "") for one in _features(element)]
                attachments.append((name, features, words, place))
        for name, features, words, place in attachments:
            head, noun = words[0][-1], words[-1][-1]
            marker = words[1] if len(words) == 3 else markers.get(noun)
            if marker and head != noun and noun not in marker:
                block.links.append(Link(name, features, head, marker, noun, place))


def _features(element: Element) -> list[Element]:
    return element.findall("FEATURE") + element.findall("FEATURES/FEATURE")


def _read_nodes(node: Element, block: XmlBlock, tokens: dict[str, range], depth: int) -> None:
    """Gather tokens and chunks, and the tokens under each NODE's `num`."""
    sentence = block.sentence
    assert sentence is not None
    if depth > MAX_DEPTH:
        raise Malformed(f"elements nested more than {MAX_DEPTH} deep")
    start, kind = len(sentence.forms), node.get("tag", "")
    if kind == CLAUSE and start and start not in sentence.clauses[-1:]:
        sentence.clauses.append(start)
    for child in node:
        if child.tag != "TOKEN":
            _read_nodes(child, block, tokens, depth + 1)
            continue
        around = "".join([child.text or "", *(one.tail or "" for one in child)])
        reading = next(child.iter("READING"), child)
        sentence.forms.append(" ".join(child.get("surface", around).split()) or "_")
        sentence.lemmas.append(" ".join(reading.get("lemma", "").split()))
        sentence.tags.append(universal_tag([child.get("pos", ""), reading.get("pos", ""), kind]))
        block.nodes.append(node.get("num", ""))
        check_length(len(sentence.forms))
    end = len(sentence.forms)
    if node.tag == "NODE" and start < end:
        tokens[node.get("num", "")] = range(start, end)
        if kind in CHUNKS:
            verbs = [token for token in range(start, end) if sentence.tags[token] == "VERB"]
            head = verbs[-1] if verbs and kind.endswith("V") else end - 1
            add_chunk(sentence, Chunk(kind, start, end, head))
