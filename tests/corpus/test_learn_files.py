"""`learn` reads every kind of corpus, and says why when it cannot."""

import gzip
import json

import pytest

from ppharvest.errors import InputError, LanguageError
from ppharvest.lexicon.storage.lexicon import Lexicon
from tests.corpus.corpora import count_pages, counts, learn_files, page
from tests.documents.samples import docx, pdf, warc, word_paragraphs

PAGES = [page(number) for number in range(3)]
PARAGRAPHS = [text for one in PAGES for text in one.paragraphs]
TEXT = "\n\n".join(PARAGRAPHS)


def html(paragraphs):
    return "".join(f"<p>{text}</p>" for text in paragraphs).encode("cp1252")


RESPONSES = [
    *((one.address, "200 OK", "text/html; charset=latin1", html(one.paragraphs)) for one in PAGES),
    ("http://a.test/gone", "404 Not Found", "text/html", html(page(8).paragraphs)),
    ("http://a.test/logo", "200 OK", "image/png", b"\x89PNG"),
]
EXTRACTS = [(one.address, "", "text/plain", "\n".join(one.paragraphs).encode()) for one in PAGES]
CORPORA = {
    "a.txt": TEXT.encode("mac-roman"),
    "a.html": html(PARAGRAPHS),
    "a.docx": docx(word_paragraphs(PARAGRAPHS)),
    "a.pdf": pdf(PARAGRAPHS),
    "a.jsonl.gz": gzip.compress(json.dumps({"text": TEXT}).encode() + b"\n{oops\n"),
    "a.warc": warc(RESPONSES, gzip=False),
    "a.warc.gz": warc(RESPONSES),
    "a.warc.wet.gz": warc(EXTRACTS),
}
TREE = """# text = Il rêve de vacances
1	Il	il	PRON	_	_	2	nsubj	_	_
2	rêve	rêver	VERB	_	_	0	root	_	_
3	de	de	ADP	_	_	4	case	_	_
4	vacances	vacance	NOUN	_	_	2	obl	_	_

"""


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    path = tmp_path_factory.mktemp("expected") / "lexicon"
    count_pages(path, PAGES)
    return counts(path)


@pytest.mark.parametrize("name", CORPORA)
def test_every_format_gives_the_same_counts(tmp_path, expected, name):
    (tmp_path / name).write_bytes(CORPORA[name])
    learn_files(tmp_path / "lexicon", tmp_path / name)
    assert counts(tmp_path / "lexicon") == expected


def test_standard_input_is_counted_whole_after_its_language_is_detected(tmp_path, cli, expected):
    outcome = cli("learn", "-", "--lexicon", tmp_path / "lexicon", stdin=CORPORA["a.txt"])
    assert outcome.code == 0
    assert counts(tmp_path / "lexicon") == expected


@pytest.mark.parametrize("compressed", [False, True])
def test_an_archive_cut_short_keeps_its_whole_records(tmp_path, compressed):
    (tmp_path / "cut.wet").write_bytes(warc(EXTRACTS, gzip=compressed)[:-100])
    summary = learn_files(tmp_path / "lexicon", tmp_path / "cut.wet")
    assert (summary.pages, summary.documents_skipped) == (2, {"damaged or cut short": 1})


def test_a_bad_file_among_good_ones_is_only_reported(tmp_path, cli):
    (tmp_path / "corpus").mkdir()
    for name, content in {"a.bin": bytes(range(256)), "b.txt": TEXT.encode(), "c.txt": b""}.items():
        (tmp_path / "corpus" / name).write_bytes(content)
    outcome = cli("learn", tmp_path / "corpus")
    assert outcome.code == 0
    assert "a.bin: a binary file" in outcome.err and "c.txt: empty" in outcome.err


@pytest.mark.parametrize(
    ("content", "error", "cause"),
    [
        (b"", InputError, "empty"),
        (bytes(range(256)), InputError, "binary"),
        (pdf([]), InputError, "scanned"),
        (
            b"The cat sat on the mat, and it was there for all of the day.",
            LanguageError,
            "language",
        ),
    ],
)
def test_a_useless_corpus_is_an_error_and_leaves_no_lexicon(tmp_path, content, error, cause):
    (tmp_path / "corpus").write_bytes(content)
    with pytest.raises(error, match=f"corpus.*{cause}"):
        learn_files(tmp_path / "lexicon", tmp_path / "corpus")
    assert not (tmp_path / "lexicon").exists()


def test_a_treebanks_sentences_are_counted_as_gold_and_only_once(tmp_path):
    treebank = tmp_path / "gold.conllu"
    for copies in (2, 2, 3):
        treebank.write_text(TREE * copies, encoding="utf-8")
        learn_files(tmp_path / "lexicon", treebank)
    with Lexicon.open(tmp_path / "lexicon") as lexicon:
        assert lexicon.info().treebank_sentences == 3
    reliable = ("triples", ("rêver", "VERB"), "de", ("vacance", "NOUN"))
    assert counts(tmp_path / "lexicon")[reliable][0] == 3
