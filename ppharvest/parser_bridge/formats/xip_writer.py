"""Writing any sentence as the paper does: its dependencies, then its tree of chunks."""

from ppharvest.parser_bridge.trees import TreeSentence, base_label, written_forms
from ppharvest.records import Chunk, Sentence

_CHUNK_OF_TAG = {
    **dict.fromkeys(("NOUN", "PROPN", "PRON", "NUM"), "NP"),
    "ADJ": "AP",
    "ADV": "AD",
    "VERB": "FV",
    "AUX": "FV",
}
_INSIDE_CHUNK = frozenset({"det", "amod", "nummod", "compound", "aux", "case", "fixed"})
_RELATION_ORDER = {"SUBJ": 0, "OBJ": 1, "NADJ": 2}


def write_xip(sentence: Sentence, settled: bool) -> list[str]:
    """The text before and after the sentence's number. Attachments that are settled are `A`.

    A PP with no head has only XIP's relation between its noun and its preposition.
    """
    forms, lemmas = sentence.forms, sentence.lemmas
    relations = sorted(sentence.relations, key=lambda relation: _RELATION_ORDER[relation.name])
    lines = [f"{name}({forms[head]},{forms[other]})\n" for name, head, other in relations]
    for pp in sentence.pps:
        heads = sorted([candidate.head for candidate in pp.candidates if candidate.kept])
        name = "A" if settled and len(heads) == 1 else "A_MF1" if pp.reliable else "A_MF2"
        noun = lemmas[pp.noun] or forms[pp.noun]
        if not heads:
            lines.append(f"PREPOBJ({noun},{pp.preposition})\n")
        rest = f"{pp.preposition},{noun})\n"
        lines += [f"{name}({lemmas[head] or forms[head]},{rest}" for head in heads]
    return ["".join(lines), f">MAX{{{_chunk_tree(sentence)}}}\n\n"]


def _chunk_tree(sentence: Sentence) -> str:
    words = written_forms(sentence.forms, sentence.contractions)
    marker_ends = {pp.marker.start: pp.marker.stop for pp in sentence.pps}
    stranded = {pp.noun for pp in sentence.pps if pp.noun < pp.marker.start}
    chunks = sentence.chunks
    if not chunks and isinstance(sentence, TreeSentence) and sentence.tree:
        chunks = _chunks_of_tree(sentence)
    for kind, start, end, head in chunks:
        # The second half of a contraction is not written, so no bracket can stand on it.
        while start < end and not words[start]:
            start += 1
        while start < end and not words[end - 1]:
            end -= 1
        if start == end:
            continue
        if kind == "PP" and head in stranded:
            kind = "NP"
        if kind == "PP":
            inner = marker_ends.get(start, start + 1)
            while inner < end and not words[inner]:
                inner += 1
            if inner < end:
                words[inner] = "NP{" + words[inner]
                words[end - 1] += "}"
        words[start] = f"{kind}{{{words[start]}"
        words[end - 1] += "}"
    return " ".join(filter(None, words))


def _chunks_of_tree(sentence: TreeSentence) -> list[Chunk]:
    """Each content word with the function words and modifiers just before it."""
    chunks = []
    nouns = {pp.noun: pp.marker.start for pp in sentence.pps}
    head = len(sentence.forms) - 1
    while head >= 0:
        start = head
        if kind := _CHUNK_OF_TAG.get(sentence.tags[head]):
            while (
                start > 0
                and sentence.tree[start - 1] == head
                and base_label(sentence.labels[start - 1]) in _INSIDE_CHUNK
            ):
                start -= 1
            if nouns.get(head, head) < head and not any(
                nouns[head] < other < head for other in nouns
            ):
                kind, start = "PP", min(start, nouns[head])
            chunks.append(Chunk(kind, start, head + 1, head))
        head = start - 1
    return chunks[::-1]
