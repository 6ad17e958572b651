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
from ppharvest.parser_bridge.formats.cg3_writer import dependency_tags
from ppharvest.parser_bridge.formats.tags import universal_tag
from ppharvest.parser_bridge.moves import safe_moves
from ppharvest.parser_bridge.schemes import kind_of
from ppharvest.parser_bridge.trees import (
    GIVEN,
    NOMINAL,
    TreeSentence,
    find_cycle,
    find_pps,
    label_under,
)
from ppharvest.records import Candidate, Paragraph

_WORD = re.compile(r'"<(.+)>"')
_READING = re.compile(r'[ \t]++"(.+?)"(?=\s|\Z)')
_DEPENDENCY = re.compile(r"(?<=\s)#([0-9]{1,9})(->|→)([0-9]{1,9})(?!\S)")
_OPEN_HEAD = re.compile(r" <head:([0-9]{1,9})>")
_UD_FUNCTION = re.compile(r"(?<=\s@)(?:nmod|obl)(?::\w+)?(?!\S)")
# VISL's functions of a PP. The arrow points to the head.
_VISL_FUNCTION = re.compile(r"(?<=\s@)(?:[NA]<|>[NA]|<(?:ADVL|PIV|SA|OA|PASS)|(?:ADVL|PIV)>)(?!\S)")
_VISL_UNDER = {"verb": ("<ADVL", "ADVL>"), "noun": ("N<", ">N"), "adjective": ("A<", ">A")}
_SENTENCE_END = re.compile(r'"<[.!?…]+>"')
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
    # The lines that are readings of the whole word, and not sub-readings of one of its parts.
    main_readings: list[int] = field(default_factory=list)
    number: int | None = None
    parent: int | None = None


@dataclass(slots=True)
class Cg3Block(Block):
    cohorts: list[Cohort] = field(default_factory=list)

    def rewritten(self) -> str:
        sentence = self.sentence
        assert isinstance(sentence, TreeSentence)
        if not sentence.tree:
            return self._with_first_tree(sentence) if sentence.words else self.text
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
                    line = _with_parent(lines[place], numbers[head], sentence.tags[head])
                    lines[place] = _with_function(line, sentence, pp.noun, head)
        return "".join(lines)

    def _with_first_tree(self, sentence: TreeSentence) -> str:
        lines = LINE.findall(self.text)
        for cohort, tags in zip(self.cohorts, dependency_tags(sentence), strict=True):
            for place in cohort.main_readings:
                reading = lines[place].rstrip()
                lines[place] = reading + tags + lines[place][len(reading) :]
        return "".join(lines)


def _with_function(line: str, sentence: TreeSentence, noun: int, head: int) -> str:
    old, kind = sentence.tree[noun], kind_of(sentence.tags[head])
    if old >= 0 and kind_of(sentence.tags[old]) == kind and (old < noun) == (head < noun):
        return line
    return _VISL_FUNCTION.sub(_VISL_UNDER[kind][noun < head], line)


def _with_open_heads(line: str, heads: list[int]) -> str:
    return _OPEN_HEAD.sub(lambda tag: tag[0] if int(tag[1]) in heads else "", line)


def _with_parent(line: str, parent: int, tag: str) -> str:
    line = _DEPENDENCY.sub(rf"#\1\g<2>{parent}", line)
    return _UD_FUNCTION.sub(lambda label: label_under(tag, label[0]), line)


class Cg3(Format):
    SIGN = re.compile(r'(?<![^\r\n])"<[^\r\n]+>"[^\r\n]*+[\r\n]++[ \t]++"')
    WORDS = re.compile(r'(?<![^\r\n])"<([^\r\n>]++)>"')

    NO_PP = (
        "Its prepositions need a known tag (PREP, PRP, pr, Pr or ADP), and a dependency on their "
        "noun or their noun's on them. With no #3->2 tags at all, the stream is parsed afresh."
    )

    def ends(self, text: str) -> Iterator[int]:
        """A window ends at a blank line, and where the numbers start again.

        One with no numbers ends after a full stop too.
        """
        start = word = last = 0
        numbered, after_stop = True, False
        for found in WHOLE_LINE.finditer(text):
            line = found[0]
            if line.startswith('"<'):
                word, numbered = found.start(), False
                if after_stop and not last and word > start:
                    start = word
                    yield start
                after_stop = bool(_SENTENCE_END.match(line))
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
        if not sentence.tree:
            sentence.labels = [""] * len(cohorts)
            return Cg3Block(text, sentence, cohorts=cohorts)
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
            lemma, tags = _plain(reading[1]), line[reading.end() :].split()
            if not cohort.readings or _indent(line) <= _indent(lines[cohort.readings[0]]):
                cohort.main_readings.append(number)
            if not cohort.readings:
                cohort.lemma, cohort.tags = lemma, tags
            elif len(cohort.main_readings) == 1 and _weight(tags) > _weight(cohort.tags):
                cohort.lemma, cohort.tags = lemma, tags + cohort.tags
            cohort.readings.append(number)
            if cohort.number is None and (edge := _DEPENDENCY.search(line, reading.end())):
                cohort.number, cohort.parent = int(edge[1]), int(edge[3])
    return cohorts


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip(" \t"))


def _weight(tags: list[str]) -> int:
    """Of a word's parts, the one that counts: `de` in `du`, and the verb in `dárselo`."""
    return {"ADP": 2, "VERB": 1}.get(universal_tag(tags), 0)


def _plain(word: str) -> str:
    return _ESCAPE.sub(r"\1", word).replace("\t", " ")


def _tree(cohorts: list[Cohort]) -> list[int]:
    numbered = {one.number: token for token, one in enumerate(cohorts) if one.number is not None}
    if not numbered:
        return []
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
    # A postposition, or a stranded preposition, follows its noun.
    before = range(preposition - 1, max(preposition - 40, -1), -1)
    nouns = nouns or [one for one in before if tree[one] == preposition and tags[one] in NOMINAL]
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
