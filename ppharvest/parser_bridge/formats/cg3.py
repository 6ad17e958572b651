"""Reading VISL CG-3 streams, and giving them back with other parents for their PPs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ppharvest.parser_bridge.formats.blocks import (
    LINE,
    WHOLE_LINE,
    Block,
    Format,
    Malformed,
    Place,
    check_length,
)
from ppharvest.parser_bridge.formats.tags import universal_tag
from ppharvest.parser_bridge.trees import (
    GIVEN,
    NOMINAL,
    TreeSentence,
    find_cycle,
    find_pps,
    label_under,
    safe_moves,
)
from ppharvest.records import Candidate, Paragraph

_WORD = re.compile(r'"<(.+)>"')
_READING = re.compile(r'[ \t]++"(.+?)"(?=\s|\Z)')
_DEPENDENCY = re.compile(r"(?<=\s)#([0-9]{1,9})(->|→)([0-9]{1,9})(?!\S)")
_OPEN_HEAD = re.compile(r" <head:([0-9]{1,9})>")
_UD_FUNCTION = re.compile(r"(?<=\s@)(?:nmod|obl)(?::\w+)?(?!\S)")
_ESCAPE = re.compile(r"\\(.)")
_FUNCTIONS = {"SUBJ": "nsubj", "ACC": "obj", "OBJ": "obj"}
_BEFORE_NOUN = frozenset({"DET", "ADJ", "ADV", "NUM", ""})


@dataclass(slots=True)
class Cohort:
    """A word with its first reading, and the lines of all its readings."""

    form: str
    line: int
    lemma: str = ""
    tags: list[str] = field(default_factory=list)
    readings: list[int] = field(default_factory=list)
    number: int | None = None
    parent: int | None = None


@dataclass(slots=True)
class Cg3Block(Block):
    cohorts: list[Cohort] = field(default_factory=list)

    def rewritten(self) -> str:
        sentence = self.sentence
        assert isinstance(sentence, TreeSentence)
        numbers = [cohort.number or 0 for cohort in self.cohorts]
        for pp in sentence.pps:
            # A word with no number cannot be a parent.
            if any(not numbers[candidate.head] for candidate in pp.kept):
                for candidate in pp.candidates:
                    candidate.kept = candidate.proposed
        moves = safe_moves(sentence)
        lines = LINE.findall(self.text)
        for pp in sentence.pps:
            kept, head = [numbers[one.head] for one in pp.kept], moves.get(pp.noun)
            for place in self.cohorts[sentence.carriers.get(pp.noun, pp.noun)].readings:
                if len(kept) < len(pp.candidates):
                    lines[place] = _with_open_heads(lines[place], kept if len(kept) > 1 else [])
                if head is not None:
                    lines[place] = _with_parent(lines[place], numbers[head], sentence.tags[head])
        return "".join(lines)


def _with_open_heads(line: str, heads: list[int]) -> str:
    return _OPEN_HEAD.sub(lambda tag: tag[0] if int(tag[1]) in heads else "", line)


def _with_parent(line: str, parent: int, tag: str) -> str:
    line = _DEPENDENCY.sub(rf"#\1\g<2>{parent}", line)
    return _UD_FUNCTION.sub(lambda label: label_under(tag, label[0]), line)


class Cg3(Format):
    SIGN = re.compile(r'(?<![^\r\n])"<[^\r\n]+>"[^\r\n]*+[\r\n]++[ \t]++"')
    WORDS = re.compile(r'(?<![^\r\n])"<([^\r\n>]++)>"')

    def ends(self, text: str) -> Iterator[int]:
        """A window ends at a blank line, or where the numbers start again."""
        start = word = last = 0
        numbered = True
        for found in WHOLE_LINE.finditer(text):
            line = found[0]
            if line.startswith('"<'):
                word, numbered = found.start(), False
            elif line.isspace() or line.startswith("<STREAMCMD:FLUSH>"):
                start, last, numbered = found.end(), 0, True
                yield start
            elif not numbered and line[0] in " \t" and (edge := _DEPENDENCY.search(line)):
                if int(edge[1]) == 1 <= last and word > start:
                    start = word
                    yield start
                last, numbered = int(edge[1]), True

    def read(self, text: str, place: Place) -> Block:
        cohorts = _cohorts(LINE.findall(text))
        if not cohorts:
            return Block(text)
        sentence = TreeSentence(
            [cohort.form for cohort in cohorts],
            [cohort.lemma for cohort in cohorts],
            [universal_tag(cohort.tags) for cohort in cohorts],
            tree=_tree(cohorts),
            labels=[_label(cohort) for cohort in cohorts],
            paragraph=Paragraph("", place.source),
        )
        for token, tag in enumerate(sentence.tags):
            if tag == "ADP" and cohorts[token].number and sentence.labels[token] != "fixed":
                _label_phrase(sentence, token)
        find_pps(sentence)
        tokens = {cohort.number: token for token, cohort in enumerate(cohorts)}
        for pp in sentence.pps:
            # VISL joins the words of a compound preposition with `=`.
            pp.preposition = pp.preposition.replace("=", " ")
            tags = cohorts[pp.marker.start].tags
            listed = [
                tokens.get(int(number)) for number in _OPEN_HEAD.findall(" ".join(["", *tags]))
            ]
            heads = {head for head in listed if head is not None} - {pp.noun, *pp.marker}
            heads |= {candidate.head for candidate in pp.candidates}
            pp.candidates = [Candidate(head, GIVEN) for head in sorted(heads)]
            pp.reliable = "<MF1>" in tags
        return Cg3Block(text, sentence, cohorts=cohorts)


def _cohorts(lines: list[str]) -> list[Cohort]:
    """Other lines are text, or readings that a trace shows as removed."""
    cohorts: list[Cohort] = []
    for number, line in enumerate(lines):
        if line.startswith('"<'):
            if not (word := _WORD.match(line)):
                raise Malformed('a word that does not end with >"', number)
            cohorts.append(Cohort(_plain(word[1]), number))
            check_length(len(cohorts))
        elif line[0] in " \t" and line.lstrip().startswith('"'):
            if not (reading := _READING.match(line)) or not cohorts:
                raise Malformed("a reading with no word, or no quoted lemma", number)
            cohort = cohorts[-1]
            if not cohort.readings:
                cohort.lemma, cohort.tags = _plain(reading[1]), line[reading.end() :].split()
            cohort.readings.append(number)
            if cohort.number is None and (edge := _DEPENDENCY.search(line, reading.end())):
                cohort.number, cohort.parent = int(edge[1]), int(edge[3])
    return cohorts


def _plain(word: str) -> str:
    return _ESCAPE.sub(r"\1", word).replace("\t", " ")


def _tree(cohorts: list[Cohort]) -> list[int]:
    numbered = {one.number: token for token, one in enumerate(cohorts) if one.number is not None}
    if not numbered:
        raise Malformed("no dependency tags such as #3->2", cohorts[0].line)
    tree = []
    for token, cohort in enumerate(cohorts):
        if cohort.number is not None and numbered[cohort.number] != token:
            raise Malformed(f"two words are numbered #{cohort.number}", cohort.line)
        if cohort.parent and cohort.parent not in numbered:
            raise Malformed(f"the parent {cohort.parent} is no word of this sentence", cohort.line)
        attached = cohort.parent and cohort.parent != cohort.number
        tree.append(numbered[cohort.parent] if attached and cohort.parent else -1)
    if cycle := find_cycle(tree):
        raise Malformed("the parents form a cycle", cohorts[min(cycle)].line)
    return tree


def _label(cohort: Cohort) -> str:
    """Functions in lower case are Universal Dependencies' own."""
    function = next((tag[1:].strip("<>") for tag in cohort.tags if tag.startswith("@")), "")
    if cohort.parent == 0:
        return "root"
    return function if function.islower() else _FUNCTIONS.get(function, "")


def _label_phrase(sentence: TreeSentence, preposition: int) -> None:
    """Label a preposition and its noun, whichever heads the other, so that `find_pps` sees them."""
    tree, tags, labels = sentence.tree, sentence.tags, sentence.labels
    after = range(preposition + 1, min(preposition + 40, len(tree)))
    children = [one for one in after if tree[one] == preposition and labels[one] != "fixed"]
    nouns = [one for one in children if tags[one] in NOMINAL]
    noun = next(iter(nouns or [one for one in children if tags[one] == "ADJ"]), None)
    if noun is None:
        noun = next((one for one in after if tags[one] not in _BEFORE_NOUN), None)
        if labels[preposition] == "case" or noun is None or tags[noun] not in NOMINAL:
            return
        if tree[preposition] == noun:
            labels[preposition] = "case"
            return
        if tree[noun] >= 0 or labels[noun] == "root":
            return
        # A partial grammar may attach the preposition and leave its noun loose.
        tree[noun] = preposition
        if find_cycle(tree):
            tree[noun] = -1
            return
    labels[noun] = "pobj"
