"""A guess at every word's head and label, from a sentence's chunks and relations alone."""

from bisect import bisect_left, bisect_right

from ppharvest.parser_bridge.schemes import UD_OF_RELATION
from ppharvest.parser_bridge.trees import NOMINAL
from ppharvest.parser_bridge.ud.mending import label_of_tag
from ppharvest.records import Chunk, Sentence, Syntax

_VERB_CHUNKS = ("FV", "IV", "PV")


def guess_syntax(sentence: Sentence) -> Syntax:
    """Like an encoder's prediction, the guess may hold cycles and several roots."""
    guess = _Guess(sentence)
    guess.inside_chunks()
    guess.copulas()
    guess.relations()
    guess.clauses()
    guess.other_words()
    return Syntax(guess.heads, guess.labels)


def _before(tokens: list[int], token: int) -> int:
    place = bisect_left(tokens, token)
    return tokens[place - 1] if place else -1


def _after(tokens: list[int], token: int) -> int:
    place = bisect_right(tokens, token)
    return tokens[place] if place < len(tokens) else -1


class _Guess:
    def __init__(self, sentence: Sentence) -> None:
        self._sentence, self._tags = sentence, sentence.tags
        count = len(sentence.forms)
        self.heads, self.labels = [-1] * count, [""] * count
        self._chunks = {chunk.head: chunk for chunk in sentence.chunks}
        self._phrase_heads = sorted(self._chunks)
        self._nouns = [one for one in self._phrase_heads if self._tags[one] in NOMINAL]
        # The head of each clause or verb phrase, with the chunk of its verb.
        self._verbs = {one.head: one for one in sentence.chunks if one.kind in _VERB_CHUNKS}
        self._root = -1

    def _hang(self, token: int, head: int, label: str) -> None:
        if not self.labels[token] and head >= 0 and head != token:
            self.heads[token], self.labels[token] = head, label

    def inside_chunks(self) -> None:
        related = {relation.dependent for relation in self._sentence.relations}
        for chunk in self._sentence.chunks:
            for token in set(range(chunk.start, chunk.end)) - related:
                self._hang(token, chunk.head, self._label_inside(chunk, token))

    def _label_inside(self, chunk: Chunk, token: int) -> str:
        tag = self._tags[token]
        if chunk.kind in _VERB_CHUNKS and tag in ("ADP", "PART", "PRON"):
            is_marker = tag == "ADP" or (token == chunk.start and chunk.kind == "IV")
            return "expl" if tag == "PRON" else "mark" if is_marker else "advmod"
        if tag in ("NOUN", "PROPN", "X"):
            return "compound" if token < chunk.head else "flat"
        return {"PRON": "det", "VERB": "amod", "PART": "case"}.get(tag) or label_of_tag(tag)

    def copulas(self) -> None:
        """A copula depends on its predicate, which then heads the clause."""
        subjects = {one.dependent for one in self._sentence.relations if one.name == "SUBJ"}
        for verb, chunk in list(self._verbs.items()):
            if self._tags[verb] != "AUX":
                continue
            following = []
            token = _after(self._phrase_heads, verb)
            while token >= 0 and token not in self._verbs and self._same_clause(verb, token):
                following.append(self._chunks[token])
                token = _after(self._phrase_heads, token)
            free = [one for one in following if one.kind != "AD" and one.head not in subjects]
            predicate = min(free, key=lambda one: one.kind == "PP").head if free else -1
            if predicate < 0 and (previous := _before(self._phrase_heads, verb)) not in subjects:
                predicate = -1 if previous in self._verbs else previous
            if predicate >= 0:
                self._hang(verb, predicate, "cop")
                self._verbs[predicate] = chunk
                del self._verbs[verb]

    def _same_clause(self, one: int, other: int) -> bool:
        clauses = self._sentence.clauses
        return bisect_right(clauses, one) == bisect_right(clauses, other)

    def relations(self) -> None:
        for name, head, dependent in self._sentence.relations:
            if dependent not in self._verbs or name == "NADJ":
                is_participle = name == "NADJ" and self._tags[dependent] == "VERB"
                self._hang(dependent, head, "acl" if is_participle else UD_OF_RELATION[name])

    def clauses(self) -> None:
        verbs = sorted(self._verbs)
        free = [one for one in verbs if not self.labels[one]]
        finite = [one for one in free if self._verbs[one].kind == "FV"]
        main = [one for one in finite if self._opener(one) < 0]
        loose = [one for one in self._phrase_heads if not self.labels[one]]
        self._root = next(iter(main or finite or free or loose), -1)
        if self._root >= 0:
            self.labels[self._root] = "root"
        for verb in free:
            self._hang(verb, *self._above_verb(verb, _before(verbs, verb)))

    def _opener(self, verb: int) -> int:
        """The conjunction or relative pronoun that opens a verb's clause, if any."""
        first = max(_before(self._sentence.clauses, verb + 1), 0)
        opens = self._tags[first] == "SCONJ" or (first and self._tags[first] in ("PRON", "ADV"))
        return first if opens else -1

    def _above_verb(self, verb: int, previous: int) -> tuple[int, str]:
        chunk, opener = self._verbs[verb], self._opener(verb)
        if previous >= 0 and self._is_conjunct(chunk.start):
            return previous, "conj"
        if chunk.kind != "FV":
            noun = _before(self._nouns, chunk.start)
            if noun > previous:
                return noun, "acl"
            return (previous, "xcomp") if previous >= 0 else (self._root, "advcl")
        if opener < 0 or previous > opener:
            return self._root, "conj" if self._root < verb else "parataxis"
        if self._tags[opener] != "SCONJ" and (noun := _before(self._nouns, opener)) >= 0:
            return noun, "acl:relcl"
        is_complement = previous == opener - 1 >= 0
        return previous if previous >= 0 else self._root, "ccomp" if is_complement else "advcl"

    def _is_conjunct(self, start: int) -> bool:
        return start > 0 and self._tags[start - 1] == "CCONJ"

    def other_words(self) -> None:
        verbs = sorted(self._verbs)
        for token, tag in enumerate(self._tags):
            near = [one for one in (_before(verbs, token), _after(verbs, token)) if one >= 0]
            verb = min(
                near,
                key=lambda one: (not self._same_clause(one, token), abs(one - token)),
                default=self._root,
            )
            following = _after(self._phrase_heads, token)
            if token in self._chunks:
                self._hang(token, *self._above_phrase(self._chunks[token], verb))
            elif tag in ("SCONJ", "AUX"):
                self._hang(token, max(_after(verbs, token), verb), label_of_tag(tag))
            elif tag == "CCONJ" and token in self._sentence.clauses:
                self._hang(token, _after(verbs, token), "cc")
            elif tag == "NOUN" and verb in self._verbs:
                # The noun of a set phrase such as `avoir trait` is in no chunk.
                self._hang(token, verb, "obj")
            if tag in ("CCONJ", "DET", "ADP", "NUM", "ADJ"):
                self._hang(token, following, label_of_tag(tag))
            self._hang(token, verb, label_of_tag(tag))

    def _above_phrase(self, chunk: Chunk, verb: int) -> tuple[int, str]:
        previous = self._chunks.get(_before(self._phrase_heads, chunk.head))
        following = self._chunks.get(_after(self._phrase_heads, chunk.head))
        if chunk.kind == "AD":
            modifies = following and following.kind == "AP" and following.start == chunk.end
            return following.head if following and modifies else verb, "advmod"
        if previous and previous.kind in ("NP", "PP", "AP") and self._is_conjunct(chunk.start):
            return previous.head, "conj"
        if previous and previous.kind in ("NP", "PP") and chunk.kind != "PP":
            return previous.head, "amod" if chunk.kind == "AP" else "appos"
        under_verb = verb in self._verbs
        return verb, "xcomp" if chunk.kind == "AP" else "obl" if under_verb else "nmod"
