"""Reading XIP's tree of chunks: `0>TOP{NP{Léa} FV{range} PP{dans NP{le placard}} .}`."""

import re

from ppharvest.parser_bridge.formats.blocks import Malformed, check_length
from ppharvest.parser_bridge.formats.xip_nodes import MAX_DEPTH, Node, add_chunks
from ppharvest.parser_bridge.trees import OutsideSentence

TREE_START = re.compile(r"[ \t]*+[0-9]++>[ \t]*+(?=[A-Z]\w*+\{)")
_OPENING = r"(?<![^\s{}])([A-Z][A-Z0-9_]*+)\{"
_PART = re.compile(rf"{_OPENING}|(\}})|([^\s{{}}]++|\{{)")
# A brace of the text stands alone, while one that closes a chunk follows a word.
_PART_AMONG_BRACES = re.compile(rf"{_OPENING}|(?<![\s{{])(\}})|([^\s{{}}]++|[{{}}])")
_ELIDED = re.compile(r"(?i)(?:[a-z]|[a-z]{0,4}qu)['’](?=\w)")


def split_words(text: str) -> list[str]:
    """Words as the tree holds them. `l'eau` is two, whether or not XIP put a space in it."""
    words = []
    for word in text.split():
        elided = _ELIDED.match(word)
        words += [elided[0], word[elided.end() :]] if elided else [word]
    return words


def read_tree(text: str, line: int) -> tuple[OutsideSentence, Node]:
    """The words with their chunks and clauses, and a node that holds the whole tree."""
    forms: list[str] = []
    plain = len(re.findall(_OPENING, text)) == text.count("}")
    opened = [Node("", 0)]
    for kind, closing, word in (_PART if plain else _PART_AMONG_BRACES).findall(text):
        if kind:
            opened.append(Node(kind, len(forms)))
            if len(opened) > MAX_DEPTH + 1:
                raise Malformed(f"chunks nested more than {MAX_DEPTH} deep", line)
        elif len(opened) == 1:
            raise Malformed("text after the end of the tree", line)
        elif closing:
            node = opened.pop()
            node.end = len(forms)
            if node.start < node.end:
                opened[-1].children.append(node)
        else:
            forms += split_words(word)
            check_length(len(forms))
    if len(opened) > 1:
        raise Malformed("the tree's braces are not all closed", line)
    sentence = OutsideSentence(forms, [""] * len(forms), [""] * len(forms))
    add_chunks(sentence, opened[0])
    return sentence, opened[0]
