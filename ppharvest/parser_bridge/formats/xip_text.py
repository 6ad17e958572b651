"""Reading XIP's text output, in the paper's dialect or the real grammars', and giving it back."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from ppharvest.parser_bridge.formats.blocks import (
    LINE,
    MAX_TOKENS,
    WHOLE_LINE,
    Block,
    Format,
    Malformed,
    Place,
    quoted,
)
from ppharvest.parser_bridge.formats.xip_arguments import Argument, Dependency, split_arguments
from ppharvest.parser_bridge.formats.xip_links import (
    RELATIONS,
    Link,
    add_pps,
    add_stand_ins,
    changes,
)
from ppharvest.parser_bridge.formats.xip_matching import DETERMINER, Matcher, NotInTree
from ppharvest.parser_bridge.formats.xip_names import XipNames, may_attach_pp
from ppharvest.parser_bridge.formats.xip_nodes import long_words
from ppharvest.parser_bridge.formats.xip_tree import TREE_START, read_tree
from ppharvest.parser_bridge.formats.xip_treeless import without_tree
from ppharvest.parser_bridge.formats.xip_words import TreeWords
from ppharvest.records import Paragraph, Sentence

MAX_DEPENDENCY_CHARACTERS = 1_000
# With rule numbers, a name reads `VMOD_POSIT1_82_[227]`.
_DEPENDENCY = re.compile(r"[ \t]*+(\w[\w+:\[\]-]*+)\(")
_DETERMINERS = ("DETERM", "DETD")
_ANY_TREE = re.compile(rf"(?<![^\r\n]){TREE_START.pattern}")
_CLOSING = re.compile(r"\)[ \t.]*+[\r\n]*+\Z")


@dataclass(slots=True)
class XipBlock(Block):
    names: XipNames = field(default_factory=XipNames)
    links: list[Link] = field(default_factory=list)
    spellings: dict[int, Argument] = field(default_factory=dict)
    # The first argument of the dependency on each line.
    heads: dict[int, Argument] = field(default_factory=dict)
    # The tokens of the words that the tree shows in several parts.
    long_words: dict[int, range] = field(default_factory=dict)
    # XIP's number for a token that no dependency names.
    number_of: Callable[[int], int] = int

    def rewritten(self) -> str:
        assert self.sentence is not None
        pruned, added = changes(self.sentence, self.links, self.names)
        if not pruned and not added:
            return self.text
        lines = LINE.findall(self.text)
        for place in pruned | added.keys():
            old = lines[place]
            new = [self._line(link, old) for link in added.get(place, ())]
            new += [] if place in pruned else [old]
            lines[place] = ("" if old.endswith(("\r", "\n")) else "\n").join(new)
        return "".join(lines)

    def _line(self, link: Link, model: str) -> str:
        """The model line with another name and head, in the same notation."""
        assert self.sentence is not None
        indent = model[: len(model) - len(model.lstrip(" \t"))]
        arguments = model.partition("(")[2].lstrip()
        old = self.heads[link.place]
        form, lemma = self.sentence.forms[link.head], self.sentence.lemmas[link.head]
        if parts := self.long_words.get(link.head):
            form, lemma = " ".join(self.sentence.forms[parts.start : parts.stop]), ""
        known = self.spellings.get(link.head)
        if known and bool(known.lemma) == bool(old.lemma):
            head = known.text
        elif old.lemma:
            number = "" if old.number is None else f":{self.number_of(link.head)}"
            head = f"<{form}^{lemma or form}{number}>"
        else:
            head = lemma if lemma and self._writes_lemmas() else form
        name = "_".join([link.name, *link.features])
        return f"{indent}{name}({head}{arguments[len(old.text) :]}"

    def _writes_lemmas(self) -> bool:
        assert self.sentence is not None
        forms = self.sentence.forms
        tokens = [token for link in self.links for token in (link.head, link.noun)]
        return any(forms[token] not in self.spellings[token].form for token in tokens)


class XipText(Format):
    SIGN = re.compile(
        rf"{_ANY_TREE.pattern}|"
        r"(?<![^\r\n])[A-Z][A-Z0-9_\[\]-]*+\([^\r\n,]++,[^\r\n]*\)[ .]*+(?![^\r\n])"
    )
    WORDS = re.compile(r"(?<!\w)(?![A-Z0-9_\[\]]++[({])\w++'?")
    NO_PP = (
        "If its grammar has other names for the relations of PPs, give them with --xip-relations."
    )
    _has_trees = False

    def ends(self, text: str) -> Iterable[int]:
        self._has_trees = self._has_trees or bool(_ANY_TREE.search(text))
        return _ends_of_trees(text) if self._has_trees else super().ends(text)

    def read(self, text: str, place: Place) -> Block:
        lines = LINE.findall(text)
        starts = [number for number, line in enumerate(lines) if TREE_START.match(line)]
        end = starts[0] if starts else len(lines)
        opened = {
            at: one for at, line in enumerate(lines[:end]) if (one := _DEPENDENCY.match(line))
        }
        language = self.pack.code if self.pack else ""
        names = self.names.of_grammar((one[1] for one in opened.values()), language)
        words = None
        if starts:
            tree = read_tree("".join(lines[end:]).partition(">")[2].strip(), end)
            words = TreeWords(*tree, self.pack, head_last=names.grammar == "en" or language == "de")
        dependencies = _dependencies(opened, names, words)
        block = XipBlock(text, names=names)
        if words:
            # If the tree is of no use, the dependencies are still enough to choose among heads.
            with suppress(NotInTree):
                matcher = Matcher(words, names)
                block.links, block.sentence = matcher.links(dependencies), words.sentence
                block.spellings, block.number_of = matcher.spellings, words.number_of
                block.long_words = long_words(words.root)
                _mend_verb_chunks(words.sentence, block.links)
                add_stand_ins(words.sentence, words.root, block.links, matcher.determined)
        if block.sentence is None:
            block.sentence, block.links, block.spellings = without_tree(dependencies, names)
        if not block.sentence.forms:
            return Block(text)
        block.heads = {one.line: one.arguments[0] for one in dependencies}
        block.sentence.paragraph = Paragraph("", place.source)
        add_pps(block.sentence, block.links, names)
        return block


def _dependencies(
    opened: dict[int, re.Match[str]], names: XipNames, words: TreeWords | None
) -> list[Dependency]:
    """Those that concern PPs, SUBJ, OBJ, NADJ and determiners. Others are not ours to judge."""
    found = []
    for number, start in opened.items():
        line, (name, features) = start.string, names.split(start[1])
        relation = "" if name else start[1].partition("_")[0]
        if relation in _DETERMINERS:
            if len(line) > MAX_DEPENDENCY_CHARACTERS or not _CLOSING.search(line):
                continue
            relation = DETERMINER
        elif not (may_attach_pp(features) if name else relation in RELATIONS):
            continue
        if len(line) > MAX_DEPENDENCY_CHARACTERS:
            raise Malformed(f"a line of over {MAX_DEPENDENCY_CHARACTERS:,} characters", number)
        if not (end := _CLOSING.search(line)):
            raise Malformed(f"no closing parenthesis in {quoted(line.strip())}", number)
        whole_pp = "PP" in features
        binary = relation or whole_pp or names.is_object(name)
        is_known = words.holds if words else lambda _: False
        inside = line[start.end() : end.start()].strip()
        if arguments := split_arguments(inside, (2,) if binary else (2, 3), is_known):
            if whole_pp:
                arguments[1:] = _preposition_and_noun(arguments[1], words)
            found.append(Dependency(name or relation, features, arguments, number))
        elif name:
            raise Malformed(f"cannot tell the arguments of {quoted(line.strip())}", number)
        if len(found) > MAX_TOKENS:
            raise Malformed(f"a sentence of more than {MAX_TOKENS:,} dependencies")
    return found


def _preposition_and_noun(phrase: Argument, words: TreeWords | None) -> list[Argument]:
    """The German grammar's argument is the whole PP: `VMOD_PP(kommt,zum Essen)`."""
    written = phrase.form.split()
    if len(written) < 2:
        return [phrase]
    parts = (words and words.parts_of(phrase.form)) or (written[0], written[-1])
    return [Argument(part, part) for part in parts]


def _mend_verb_chunks(sentence: Sentence, links: list[Link]) -> None:
    """`FV{ne range pas}` does not end with its head; the dependencies say which word it is."""
    heads = {one.head for one in sentence.relations} | {link.head for link in links}
    for place, chunk in enumerate(sentence.chunks):
        if chunk.kind in ("FV", "IV", "PV"):
            named = [token for token in range(chunk.start, chunk.end) if token in heads]
            if named:
                sentence.chunks[place] = chunk._replace(head=named[-1])
                sentence.tags[named[-1]] = "VERB"


def _ends_of_trees(text: str) -> Iterator[int]:
    """A sentence ends with its tree, which may be wrapped, and may follow blank lines."""
    depth = tree_end = 0
    begun = after_blank = False
    gaps: list[int] = []
    for found in WHOLE_LINE.finditer(text):
        line = found[0]
        if line.isspace():
            if not begun:
                yield found.end()
            gaps += [found.end()] if begun and depth <= 0 else []
            after_blank = True
            continue
        starts_tree = TREE_START.match(line)
        if depth > 0 and (starts_tree or _DEPENDENCY.match(line)):
            yield tree_end
            depth, gaps = 0, []
        if starts_tree and not after_blank:
            # This sentence has no blank line inside, so those before it ended other things.
            yield from gaps
        begun, after_blank = True, False
        if starts_tree or depth > 0:
            depth += line.count("{") - line.count("}")
            tree_end, gaps = found.end(), []
            if depth <= 0:
                yield tree_end
                depth, begun = 0, False
