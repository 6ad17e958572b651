"""Reading XIP's tree of chunks: `0>TOP{NP{Léa} FV{range} PP{dans NP{le placard}} .}`."""

import re

from ppharvest.parser_bridge.formats.blocks import Malformed, check_length
from ppharvest.parser_bridge.formats.xip_links import CHUNKS, CLAUSE
from ppharvest.records import Chunk, Sentence

MAX_DEPTH = 200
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


def read_tree(text: str, line: int) -> Sentence:
    """The words, the clauses and the outermost chunks. A chunk's last word is its head."""
    sentence = Sentence([], [], [])
    forms = sentence.forms
    plain = len(re.findall(_OPENING, text)) == text.count("}")
    opened: list[tuple[str, int]] = []
    for kind, closing, word in (_PART if plain else _PART_AMONG_BRACES).findall(text):
        if kind:
            opened.append((kind, len(forms)))
            if len(opened) > MAX_DEPTH:
                raise Malformed(f"chunks nested more than {MAX_DEPTH} deep", line)
            if kind == CLAUSE and forms and len(forms) not in sentence.clauses[-1:]:
                sentence.clauses.append(len(forms))
        elif not opened:
            raise Malformed("text after the end of the tree", line)
        elif closing:
            kind, start = opened.pop()
            if kind in CHUNKS and start < len(forms):
                add_chunk(sentence, Chunk(kind, start, len(forms), len(forms) - 1))
        else:
            forms += split_words(word)
            check_length(len(forms))
    if opened:
        raise Malformed("the tree's braces are not all closed", line)
    sentence.lemmas, sentence.tags = [""] * len(forms), [""] * len(forms)
    return sentence


def add_chunk(sentence: Sentence, chunk: Chunk) -> None:
    """Add a chunk that has just ended, in place of those inside it."""
    while sentence.chunks and sentence.chunks[-1].start >= chunk.start:
        sentence.chunks.pop()
    sentence.chunks.append(chunk)
