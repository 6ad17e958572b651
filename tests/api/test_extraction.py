"""Whole phrases, streams of texts, answers and drawings, from Python."""

import json
import pickle
from itertools import count, islice
from xml.etree import ElementTree

import pytest

from ppharvest import PP, Attacher, Candidate, PPHarvestError, Sentence

FLIGHT = "The pilot flew the plane to San Francisco."
TEXTS = [FLIGHT, "", "It rains.", "She lives in Rome.\n\nHe works\nat a bank.", FLIGHT]
FRENCH = "Le tribunal a condamné le maire de la ville à une amende et il ne la paiera pas."


@pytest.fixture
def english():
    with Attacher(lang="en") as attacher:
        yield attacher


def test_an_attachment_has_its_whole_phrases_and_their_places(english):
    text = f"Title\r\n\r\n{FLIGHT}"
    (found,) = english.attach(text)
    assert (found.subject, found.head_text, found.object) == ("The pilot", "flew", "the plane")
    spans = found.subject_span, found.object_span, found.preposition_span, found.phrase_span
    assert [text[slice(*one)] for one in spans] == ["The pilot", "the plane", "to", found.phrase]
    assert found.phrase == "to San Francisco"
    assert pickle.loads(pickle.dumps(found)) == found


@pytest.mark.parametrize("batch_size", [1, 2, 1000])
def test_pipe_gives_what_attach_gives(english, batch_size):
    def facts(found):
        return [(str(one), one.phrase_span, one.sentence, one.file) for one in found]

    piped = english.pipe(iter(TEXTS), batch_size)
    assert list(map(facts, piped)) == [facts(english.attach(text)) for text in TEXTS]


def test_pipe_reads_only_a_batch_ahead(english):
    numbers = count()
    assert len(list(islice(english.pipe((FLIGHT for _ in numbers), 4), 5))) == 5
    assert next(numbers) == 8


def test_pipe_skips_a_stray_foreign_text_and_refuses_a_wrong_call(english, caplog):
    assert [len(one) for one in english.pipe([FLIGHT, FRENCH, FLIGHT])] == [1, 0, 1]
    assert "Text 2 is in another language" in caplog.text
    wrong = {"in 'fr'": [FRENCH], "Text 2 is a float": [FLIGHT, float("nan")], "stream": FLIGHT}
    for message, texts in wrong.items():
        with pytest.raises(PPHarvestError, match=message):
            list(english.pipe(texts))


def test_pipe_serves_a_parser_that_names_no_paragraph():
    class Bare:
        name = "bare"

        def parse(self, paragraphs):
            return [self.sentence(one.text.split()) for one in paragraphs]

        def sentence(self, forms):
            pp = PP(forms[1], range(1, 2), 2, [Candidate(0, "only")])
            return Sentence(forms, [""] * 3, [""] * 3, [pp])

    with Attacher(lang="en", parser=Bare()) as attacher:
        found = attacher.pipe(["go to bed", "", "sit on chairs"])
        assert [[one.phrase for one in each] for each in found] == [["to bed"], [], ["on chairs"]]


def test_explanations_and_profiles_are_those_of_the_commands(english, cli):
    assert english.explain(FLIGHT) == json.loads(cli("explain", FLIGHT, "--lang=en", "--json").out)
    shown = cli("lexicon", "show", "accused", "--lang=en", "--json", "--limit=2").out
    assert english.profile("accused", limit=2) == json.loads(shown)


def test_a_correction_takes_effect_at_once_and_can_be_forgotten(english):
    stream = english.pipe([FLIGHT] * 2, batch_size=1)
    before = next(stream)
    english.correct(FLIGHT, noun=before[0].noun.lemma, head=("plane", 1))
    assert next(stream)[0].head_text == "the plane"
    assert english.forget(word="plane") == 1
    assert english.attach(FLIGHT) == before
    with pytest.raises(PPHarvestError, match="no PP with the noun “pilot”"):
        english.correct(FLIGHT, noun="pilot", head="flew")


def test_a_corrections_file_is_applied_or_learnt(english, tmp_path):
    mentions = {"noun": {"word": "Rome", "occurrence": 1}, "head": {"word": "She", "occurrence": 1}}
    entries = [{"sentence": "She lives in Rome.", **mentions}]
    path = tmp_path / "corrections.json"
    path.write_text(json.dumps({"format": "ppharvest-corrections", "corrections": entries}))
    with Attacher(lang="en", corrections=path) as corrected:
        assert corrected.attach("She lives in Rome.")[0].head_text == "She"
    english.learn(path)
    assert english.attach("She lives in Rome!")[0].head_text == "She"
    assert english.forget(path) == 1


def test_a_notebook_draws_an_arc_for_each_attachment_and_markup_stays_text(english):
    found = english.attach("She lives in Rome & writes <b> on walls.")
    drawing = ElementTree.fromstring(f"<div>{found._repr_html_()}</div>")
    assert len(drawing.findall(".//{*}g")) == len(found) > 1
    assert "Rome&writes<b>on" in "".join(drawing.itertext())
    assert found[0]._repr_html_().count("<g ") == 1
    assert english.attach("It rains.")._repr_html_() is None
