"""Find the cues to each word's frame: voice, clitics, infinitives, clauses and the like."""

from collections.abc import Sequence

import numpy as np

from ppharvest.arrays import distinct
from ppharvest.languages.pack import Pack
from ppharvest.languages.rules import RELATION_NAMES
from ppharvest.observations import Cue, Cues
from ppharvest.parser.linking import Analysis
from ppharvest.parser.tokeniser import Numbering
from ppharvest.records import Flags, Ints, Relation, Sentence


def find_cues(analysis: Analysis, pack: Pack) -> Cues:
    """Tokens are numbered as in the analysis. The reported relations are not repeated."""
    finder = _Finder(analysis, pack)
    finder.voice()
    finder.pronouns()
    finder.enclitics()
    finder.non_finite_complements()
    finder.clauses_and_predicates()
    finder.markers()
    finder.hidden_complements()
    name, head, token = np.concatenate(finder.found, axis=1)
    return Cues(finder.names.listed, name, head, token)


def add_cues(sentences: Sequence[Sentence], cues: Cues, owner: Ints, place: Ints) -> None:
    """`owner` and `place` locate each token."""
    columns = (owner[cues.head], cues.name, place[cues.head], place[cues.token])
    for number, name, head, token in zip(*(one.tolist() for one in columns), strict=True):
        sentences[number].cues.append(Relation(cues.names[name], head, token))


def lend_cues(
    sentences: Sequence[Sentence], analysis: Analysis, pack: Pack, owner: Ints, place: Ints
) -> None:
    """Give an outside parser's sentences our cues, and our relations where they have none."""
    for sentence in sentences:
        sentence.cues = []
    add_cues(sentences, find_cues(analysis, pack), owner, place)
    is_bare = np.array([not sentence.relations for sentence in sentences])
    lent = is_bare[owner[analysis.relations.head]]
    add_cues(
        sentences, Cues(RELATION_NAMES, *(one[lent] for one in analysis.relations)), owner, place
    )


def _before(stops: Flags, tokens: Ints) -> Ints:
    """The last of the `stops` before each token. The edge tokens must be among them."""
    places = np.flatnonzero(stops)
    return places[np.searchsorted(places, tokens) - 1]


def _after(stops: Flags, tokens: Ints) -> Ints:
    places = np.flatnonzero(stops)
    return places[np.searchsorted(places, tokens, side="right")]


class _Finder:
    def __init__(self, analysis: Analysis, pack: Pack) -> None:
        self._analysis, self._pack, self._valency = analysis, pack, pack.rules.valency
        self._chunks = chunks = analysis.chunks
        self._tagged = tagged = chunks.tagged
        self.names: Numbering[str] = Numbering()
        self.found: list[Ints] = []
        self._lower = np.where(tagged.is_edge, -1, tagged.vocabulary.lower_of[tagged.types])
        self._chunk = np.repeat(np.arange(len(chunks.kind)), chunks.end - chunks.start)
        self._is_pronoun, self._is_aux = tagged.is_category("PRON"), tagged.is_category("AUX")
        self._is_adverb = tagged.is_category("ADV", "PART") | tagged.has_role("prt")
        self._is_verb = tagged.is_category("VERB")
        is_inert = self._is_verb & tagged.has_role("mod", "case", "fixed", "flat", "mark", "pp")
        self._is_verb &= ~is_inert
        self._verbs = np.flatnonzero(self._is_verb)
        self._ends_clause = tagged.is_category("PUNCT", "SCONJ") | (
            tagged.has_role("rel") & ~self._is_verb
        )
        self._add(Cue.INERT, np.flatnonzero(is_inert | (self._is_aux & ~tagged.has_role("cop"))))
        self._add(Cue.PREDICATE, np.flatnonzero(self._is_aux & tagged.has_role("cop")))
        name, head, dependent = analysis.unreported
        numbers = np.array([self.names[one] for one in RELATION_NAMES])
        self.found.append(np.stack([numbers[name], head, dependent]))
        self._is_passive, self._may_lack_object = np.zeros((2, len(self._is_verb)), bool)
        self._is_present = self._present_participles()
        self._pronoun_names = {
            form: name + Cue.CLITIC * name.islower()
            for form, name in self._valency.pronouns.items()
        }

    def voice(self) -> None:
        tagged, verbs = self._tagged, self._verbs
        auxiliaries = np.flatnonzero(self._is_aux & tagged.has_role("pass"))
        host = _after(self._is_verb | tagged.is_edge, auxiliaries)
        if self._valency.verb_final:
            last = _before(~self._is_aux, auxiliaries)
            host = np.where(self._is_verb[last], last, host)
            closes = tagged.is_category("PUNCT", "AUX", "VERB", "CCONJ")
            self._add(Cue.FINAL, verbs[closes[verbs + 1]])
        passive = self._is_passive
        passive[host] = self._is_verb[host] & ~self._is_present[host]
        is_past = self._is_verb & tagged.has_role("part") & ~self._is_present
        # A second conjunct has the voice of the first: `was built and sold`, `has come and gone`.
        conjuncts = np.flatnonzero(is_past & tagged.has_role("conj"))
        first = _before(
            (self._is_verb & ~(is_past & tagged.has_role("conj"))) | tagged.is_edge, conjuncts
        )
        passive[conjuncts] |= passive[first]
        is_past[conjuncts] = is_past[first] | tagged.is_edge[first]
        # The tagger may miss that a participle has an auxiliary.
        last = _before(~(self._is_adverb | self._is_pronoun), verbs)
        is_past[verbs[self._is_aux[last] & tagged.has_role("aux")[last]]] = False
        self._add(Cue.PASSIVE, np.flatnonzero(passive))
        self._add(Cue.PARTICIPLE, np.flatnonzero(is_past & ~passive))
        passive |= is_past

    def pronouns(self) -> None:
        tagged, valency = self._tagged, self._valency
        is_free = (self._is_pronoun | self._is_adverb) & ~tagged.has_role(
            "subj", "pp", "det", "mod", "fixed", "pred", "mark"
        )
        tokens = np.flatnonzero(is_free)
        listed = [one.split()[-1] for one in (*valency.reflexives, *valency.pronouns)]
        tokens = tokens[self._among([*listed, *valency.unclear], tokens)]
        host = self._hosts(tokens)
        tokens, host = tokens[host >= 0], host[host >= 0]
        clause = np.cumsum(self._ends_clause)
        subjects = np.flatnonzero(self._is_pronoun & tagged.has_role("subj"))
        is_reflexive = np.zeros(len(tokens), bool)
        for *subject, form in map(str.split, valency.reflexives):
            agrees = self._among([form], tokens)
            if subject and agrees.any():
                agrees &= np.isin(clause[tokens], clause[subjects[self._among(subject, subjects)]])
            is_reflexive |= agrees
        self._add(Cue.REFLEXIVE, host[is_reflexive], tokens[is_reflexive])
        tokens, host = tokens[~is_reflexive], host[~is_reflexive]
        self._add(Cue.UNCLEAR, host[self._among(valency.unclear, tokens)])
        is_object = tagged.has_role("obj")[tokens]
        for form, name in self._pronoun_names.items():
            own = self._among([form], tokens) & ~is_object
            self._add(name, host[own], tokens[own])

    def enclitics(self) -> None:
        if not self._pack.rules.spelling.enclitics:
            return
        valency, forms = self._valency, self._tagged.vocabulary.forms
        names = dict.fromkeys(valency.unclear, Cue.UNCLEAR) | self._pronoun_names
        names |= dict.fromkeys(valency.reflexives, Cue.REFLEXIVE)
        endings, types = tuple(names), self._tagged.types[self._verbs]
        with_cue: dict[str, list[int]] = {}
        for number in distinct(types).tolist():
            if forms[number].endswith(endings):
                for pronoun, _ in self._pack.parts(forms[number], "VERB")[1:]:
                    with_cue.setdefault(names.get(pronoun, Cue.UNCLEAR), []).append(number)
        for name, numbers in with_cue.items():
            self._add(name, self._verbs[np.isin(types, numbers)])

    def non_finite_complements(self) -> None:
        tagged, chunks = self._tagged, self._chunks
        tokens = np.flatnonzero((self._is_verb & tagged.has_role("inf")) | self._is_present)
        marker = _before(
            ~(self._is_adverb | self._is_pronoun | self._is_aux) | tagged.has_role("mark"), tokens
        )
        is_marked = tagged.has_role("mark")[marker] | tagged.is_category("ADP")[marker]
        start = np.where(is_marked, marker, chunks.start[self._chunk[tokens]])
        head = _before(~(self._is_adverb | self._is_pronoun), start)
        is_verbal = self._is_verb[head]
        # An open complement belongs to the last verb, past any object.
        verb = _before(self._is_verb | tagged.is_edge, tokens)
        is_open = tagged.has_role("xcomp")[tokens] & self._is_verb[verb]
        is_open &= ~tagged.is_category("ADJ")[head]
        head = np.where(is_open, verb, head)
        is_nominal = is_marked & tagged.is_category("NOUN", "ADJ")[head] & ~is_open
        marks = np.where(is_marked, tagged.vocabulary.preposition_of[tagged.types[marker]], -1)
        keys = 2 * marks + self._is_present[tokens]
        # After a noun, a marked infinitive may still be the verb's: `permet aux gens de voter`.
        verb = _before(self._is_verb | self._ends_clause | tagged.is_category("CCONJ"), start)
        is_doubtful = is_marked & ~(is_verbal | is_open) & self._is_verb[verb]
        kept = is_verbal | is_open | is_nominal
        for key in distinct(keys[kept | is_doubtful]).tolist():
            mark, is_gerund = divmod(key, 2)
            name = Cue.GERUND if is_gerund else Cue.INFINITIVE
            if mark >= 0:
                if not self._pack.knows(written := tagged.vocabulary.plain.listed[mark]):
                    continue
                name = f"{written} {name}"
            sure, doubtful = kept & (keys == key), is_doubtful & (keys == key)
            self._add(name, head[sure], tokens[sure])
            self._add(name + Cue.DOUBTFUL, verb[doubtful], tokens[doubtful])
        # `a book to read`: the noun may be the infinitive's object.
        self._may_lack_object[tokens[is_nominal]] = True

    def clauses_and_predicates(self) -> None:
        tagged, chunks, relations = self._tagged, self._chunks, self._analysis.relations
        is_light = self._is_adverb | (self._is_pronoun & ~tagged.has_role("rel", "subj"))
        in_phrase = chunks.is_kind("PP")[self._chunk]
        openers = np.flatnonzero(self._among(self._valency.complementisers))
        openers = openers[~tagged.has_role("det", "mod", "pp", "fixed", "case")[openers]]
        passed = is_light | in_phrase
        if self._valency.verb_final:
            passed = passed | self._is_pronoun | self._is_aux | self._among([","])
        self._add_to_verbs(Cue.CLAUSE, _before(~passed, openers), openers)
        # With no complementiser, the verb is followed by the subject of a later one.
        is_subject = relations.name == RELATION_NAMES.index("SUBJ")
        subjects = relations.dependent[is_subject & (relations.dependent < relations.head)]
        verb = _before(~self._is_adverb, chunks.start[self._chunk[subjects]])
        if not self._valency.verb_final:
            self._add_to_verbs(Cue.CLAUSE, verb, subjects)
        is_predicate = tagged.has_role("pred") | chunks.is_kind("AP")[self._chunk]
        is_predicate |= self._is_passive & tagged.has_role("xcomp")
        predicates = np.flatnonzero(is_predicate & ~in_phrase)
        verb = _before(~is_light, chunks.start[self._chunk[predicates]])
        self._add_to_verbs(Cue.PREDICATE, verb, predicates)
        is_linked = relations.name == RELATION_NAMES.index("OBJ")
        is_linked &= self._has_lemma(self._valency.linking_verbs, relations.head)
        self._add(Cue.PREDICATE, relations.head[is_linked], relations.dependent[is_linked])

    def markers(self) -> None:
        chunks, tagged, relations = self._chunks, self._tagged, self._analysis.relations
        plain, preposition_of = tagged.vocabulary.plain, tagged.vocabulary.preposition_of
        markers = chunks.marker[(chunks.link >= 0) & (chunks.marker_end == chunks.marker + 1)]
        agents = [plain.get(one, -1) for one in self._valency.agents]
        self._add(Cue.AGENT, markers[np.isin(preposition_of[tagged.types[markers]], agents)])
        self._add(Cue.OBJECT_MARKER, markers[self._may_mark_object(markers)])
        # The tagger errs the other way too: `parler des jeunes` has no article and no object.
        is_object = relations.name == RELATION_NAMES.index("OBJ")
        verb, noun = relations.head[is_object], relations.dependent[is_object]
        first = chunks.start[self._chunk[noun]]
        marks = preposition_of[tagged.types[first]]
        is_article = tagged.is_category("DET")[first] & self._may_mark_object(first)
        is_article &= marks == plain.get(self._pack.rules.frames.of, -1)
        self._add(self._pack.rules.frames.of + Cue.OR_OBJECT, verb[is_article], noun[is_article])

    def hidden_complements(self) -> None:
        """Comes last, as it asks which verbs have shown no complement."""
        tagged, verbs, relations = self._tagged, self._verbs, self._analysis.relations
        # `faire tomber le vase`: the object is that of the causative.
        last = _before(~(self._is_adverb | self._is_pronoun), verbs)
        is_caused = self._has_lemma(self._valency.causatives, last)
        is_caused &= tagged.has_role("inf")[verbs] | tagged.is_category("AUX")[last]
        hidden = self._may_lack_object[verbs]
        if self._valency.verb_final:
            hidden |= self._has_spare_phrase(verbs)
        else:
            following = _after(~self._is_adverb, verbs)
            # A phrase that nothing accounts for, a list or a quotation may be the object.
            hidden |= tagged.is_category("DET", "NOUN", "PROPN", "PRON", "VERB", "X")[following]
            hidden |= self._among([":", '"', "«", "“"], following)
            # Conjoined verbs may share one.
            joins = tagged.is_category("CCONJ")[following] | self._among([","], following)
            hidden[joins] |= self._is_verb[self._chunks.head[self._chunk[following[joins] + 1]]]
        has_complement = np.zeros_like(self._is_verb)
        has_complement[relations.head[relations.name == RELATION_NAMES.index("OBJ")]] = True
        name, head, _ = np.concatenate(self.found, axis=1)
        is_complement = (name != self.names[Cue.PARTICLE]) & (name != self.names[Cue.FINAL])
        has_complement[head[is_complement]] = True
        self._add(Cue.UNCLEAR, verbs[is_caused | (hidden & ~has_complement[verbs])])

    def _has_spare_phrase(self, verbs: Ints) -> Flags:
        """Where order is free: a second noun phrase in the clause, or a main clause after it."""
        chunks, clause = self._chunks, np.cumsum(self._ends_clause)
        phrases = np.bincount(clause[chunks.head[chunks.is_kind("NP")]], minlength=clause[-1] + 1)
        following = _after(~(self._is_adverb | self._is_aux | self._is_pronoun), verbs)
        is_parenthetic = self._is_pronoun[verbs - 1] | self._is_pronoun[verbs + 1]
        is_parenthetic &= self._among([","], following)
        found: Flags = (phrases[clause[verbs]] > 1) | is_parenthetic | self._among([":"], following)
        return found

    def _may_mark_object(self, tokens: Ints) -> Flags:
        found = np.zeros(len(tokens), bool)
        for first, *rest in map(str.split, self._valency.object_markers):
            if not rest:
                found |= self._among([first], tokens)
                continue
            for start in (tokens - 1, tokens):
                found |= self._among([first], start) & self._among(rest, start + 1)
        return found

    def _present_participles(self) -> Flags:
        tagged, endings = self._tagged, tuple(self._valency.present_participles)
        tokens = np.flatnonzero(self._is_verb & tagged.has_role("part"))
        types, forms = distinct(tagged.types[tokens]), tagged.vocabulary.forms
        present = [number for number in types.tolist() if forms[number].lower().endswith(endings)]
        found = np.zeros_like(self._is_verb)
        found[tokens[np.isin(tagged.types[tokens], present)]] = True
        return found

    def _hosts(self, pronouns: Ints) -> Ints:
        """Each pronoun's verb, or -1: one that follows at once, else the nearest in its clause."""
        stops = self._is_verb | self._ends_clause
        last, later = _before(stops, pronouns), _after(stops, pronouns)
        host = np.where(self._is_verb[last], last, later)
        if not self._valency.verb_final:
            adjacent = _after(~(self._is_pronoun | self._is_aux | self._is_adverb), pronouns)
            # English `told him to go`: an infinitive's own pronouns come after its marker.
            is_marked = self._tagged.has_role("mark")[pronouns + 1]
            host = np.where(self._is_verb[adjacent] & ~is_marked, adjacent, host)
        return np.where(self._is_verb[host], host, -1)

    def _among(self, forms: Sequence[str], tokens: Ints | slice = slice(None)) -> Flags:
        plain, lower = self._tagged.vocabulary.plain, self._lower[tokens]
        found = np.zeros(len(lower), bool)
        for number in {plain[form] for form in forms if form in plain}:
            found |= lower == number
        return found

    def _has_lemma(self, lemmas: Sequence[str], tokens: Ints) -> Flags:
        known = self._tagged.vocabulary.lemmas
        return np.isin(self._tagged.lemma[tokens], [known[one] for one in lemmas if one in known])

    def _add(self, name: str, heads: Ints, tokens: Ints | None = None) -> None:
        names = np.full(len(heads), self.names[name])
        self.found.append(np.stack([names, heads, heads if tokens is None else tokens]))

    def _add_to_verbs(self, name: str, heads: Ints, tokens: Ints) -> None:
        self._add(name, heads[self._is_verb[heads]], tokens[self._is_verb[heads]])
