import pickle
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec

import pytest

from ppharvest.errors import UsageError
from tests.support import require

require(find_spec("spacy"), "needs spaCy")

import spacy  # noqa: E402
from spacy.tokens import Doc  # noqa: E402


@pytest.fixture
def config(impact_lexicon):
    return {"lexicon": str(impact_lexicon), "starter": False, "method": "mc"}


def misparsed(nlp):
    return Doc(
        nlp.vocab,
        words=["Il", "dort", ".", "Cela", "aura", "un", "impact", " ", "sur", "nous"],
        pos=["PRON", "VERB", "PUNCT", "PRON", "VERB", "DET", "NOUN", "SPACE", "ADP", "PRON"],
        heads=[1, 1, 1, 4, 4, 6, 4, 6, 9, 4],
        deps=["nsubj", "ROOT", "punct", "nsubj", "ROOT", "det", "obj", "dep", "case", "obl:mod"],
    )


def test_moves_a_pp_and_keeps_the_sentences(config):
    nlp = spacy.blank("fr")
    nlp.add_pipe("ppharvest", config=config)
    doc = nlp(misparsed(nlp))
    assert (doc[9].head.text, doc[9].dep_, doc[9]._.pp_moved_from) == ("impact", "nmod", 4)
    assert [len(sentence) for sentence in doc.sents] == [3, 7]


def test_works_in_another_thread_and_can_be_sent_to_a_process(config):
    nlp = spacy.blank("fr")
    component = pickle.loads(pickle.dumps(nlp.add_pipe("ppharvest", config=config)))
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(component, misparsed(nlp)).result()[9].head.text == "impact"


def test_needs_a_parser_before_it(config):
    nlp = spacy.blank("fr")
    nlp.add_pipe("ppharvest", config=config)
    with pytest.raises(UsageError, match="after the `parser`"):
        nlp("Il dort.")


def test_after_a_real_model_with_no_settings(spacy_model):
    nlp = spacy.load(spacy_model, exclude=["ner"])
    nlp.add_pipe("ppharvest")
    empty, doc = nlp.pipe(["", "La réforme aura un impact significatif sur les comptes."])
    assert len(empty) == 0
    assert doc[-2].head.text == "impact"
    assert 0.5 < doc[-2]._.pp_confidence <= 1


def test_a_missed_pp_is_repaired_on_request():
    def analysis(**config):
        nlp = spacy.blank("fr")
        nlp.add_pipe("ppharvest", config=config)
        doc = Doc(
            nlp.vocab,
            words=["La", "tasse", "de", "thé", "tombe"],
            pos=["DET", "NOUN", "DET", "NOUN", "VERB"],
            heads=[1, 4, 3, 1, 4],
            deps=["det", "nsubj", "det", "dep", "ROOT"],
        )
        return [(token.pos_, token.dep_) for token in nlp(doc)[2:4]]

    assert analysis() == [("DET", "det"), ("NOUN", "dep")]
    assert analysis(repair_pps=True) == [("ADP", "case"), ("NOUN", "nmod")]
