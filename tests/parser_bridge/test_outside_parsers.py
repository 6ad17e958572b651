import json
import unicodedata

import pytest

from ppharvest.errors import ParserError, UsageError
from ppharvest.languages.pack import load_pack
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.parser_bridge.alignment import PlainText, align
from ppharvest.parser_bridge.interface import create_parser
from ppharvest.records import Paragraph, Sentence
from tests.parser_bridge.samples import attachments

SENTENCE = "Le projet aura un impact sur le budget."


def parse(spec, *texts, **options):
    paragraphs = [Paragraph(text, f"page {number}") for number, text in enumerate(texts)]
    return create_parser(spec, load_pack("fr"), **options).parse(paragraphs)


def heads(output):
    return [json.loads(line)["head"]["text"] for line in output.splitlines()]


def test_a_commands_sentences_are_tied_to_the_text_as_written(toy_command):
    decomposed = unicodedata.normalize("NFD", "Léa accuse le maré\u00adchal de vol.")
    first, second = parse(toy_command, f"{SENTENCE} Un oubli bien long du parseur.", decomposed)
    assert attachments(first) == [(["aura", "impact"], "sur", "budget")]
    assert second.paragraph.source == "page 1"
    assert second.text == decomposed
    assert second.forms[3] == decomposed.split()[3]


def test_tokens_that_a_parser_respelt_share_the_written_word():
    forms = ["Il", "parle", "de", "le", "roi", "``", "nu", "''", "."]
    sentence = Sentence(forms, forms, forms)
    align([sentence], [PlainText(Paragraph("Il parle du roi «nu»."))])
    written = [sentence.text[start:end] for start, end in sentence.spans]
    assert written == ["Il", "parle", "du", "du", "roi", "«", "nu", "»", "."]


@pytest.mark.parametrize(
    ("word", "timeout", "message"),
    [
        ("panne", 30, r"toy_xip.py` exited with status 1. .*\ntoy: out of cheese"),
        ("sieste", 0.3, "took more than 0.3 s"),
        ("bavard", 30, "printed more than 20 MB"),
        ("muet", 30, "printed no CoNLL-U, XIP or CG-3"),
    ],
)
def test_a_failing_command_is_named_with_the_cause(toy_command, word, timeout, message):
    with pytest.raises(ParserError, match=message):
        parse(toy_command, f"Un {word}.", timeout=timeout)


def test_no_shell_reads_the_command(toy_command, tmp_path):
    assert parse(f"{toy_command} > {tmp_path / 'made'}", SENTENCE)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("spec", "error", "message"),
    [
        ("stanza:fr", UsageError, "Unknown parser"),
        ('command:parse "unclosed', UsageError, "Cannot read the parser's command"),
        ("command:no-such-parser --fast", ParserError, "`no-such-parser` was not found"),
        ("spacy:no_such_model", ParserError, "no_such_model|not installed"),
        (f"udpipe:{__file__}", ParserError, "not a UDPipe 1 model|not installed"),
    ],
)
def test_a_parser_that_cannot_be_had(spec, error, message):
    with pytest.raises(error, match=message):
        parse(spec)


def test_a_crash_costs_one_batch(cli, toy_command, knowing, tmp_path, monkeypatch):
    monkeypatch.setattr("ppharvest.files.inputs._OUTSIDE_BATCH", 1)
    document = tmp_path / "a.txt"
    document.write_text(f"Le projet est en panne.\n\n{SENTENCE}\n\n{SENTENCE}\n", encoding="utf-8")
    code, out, err = cli("attach", document, "--parser", toy_command, "--format=jsonl", *knowing)
    assert (code, heads(out)) == (0, ["impact", "impact"])
    assert "out of cheese" in err
    assert "from character 0 of" in err


def test_a_command_that_never_works_is_an_error(cli, toy_command, tmp_path):
    output = tmp_path / "out.xip"
    options = "--lang", "fr", "--parser", toy_command, "-o", output
    code, _, err = cli("parse", "-", *options, stdin=b"Le projet est en panne.")
    assert (code, err.count("out of cheese"), output.exists()) == (1, 1, False)


def test_a_command_drives_the_whole_loop(cli, toy_command, tmp_path):
    corpus, lexicon = tmp_path / "corpus.txt", tmp_path / "my.lexicon"
    corpus.write_text(
        "Un impact sur le budget.\n\nLe maire aura un budget.\n\nLa ville aura un impact.\n",
        encoding="utf-8",
    )
    options = "--lang", "fr", "--method", "mc", "--no-starter", "--lexicon", lexicon, "--jobs", 1
    code, out, err = cli(
        *("run", "-", "--parser", toy_command, "--source", corpus, "--format", "jsonl", *options),
        stdin=SENTENCE.encode(),
    )
    assert (code, heads(out)) == (0, ["impact"]), err
    with Lexicon.open(lexicon) as opened:
        assert "command:" in str(opened.info())


def test_spacy_reads_curly_apostrophes_and_unbreakable_spaces(spacy_model):
    text = "Elle  parle d’un\u00a0projet. Il dort dans le salon."
    first, second = parse(f"spacy:{spacy_model}", text)
    assert first.forms == ["Elle", "parle", "d’", "un", "projet", "."]
    assert attachments(first) == [(["parle"], "d'", "projet")]
    assert text[slice(*second.locate(second.pps[0].noun))] == "salon"


def test_udpipes_choice_is_corrected_in_its_own_tree(cli, udpipe_model, knowing):
    options = "-", "--parser", f"udpipe:{udpipe_model}", "--format", "conllu"
    before = cli("parse", *options, "--lang", "fr", stdin=SENTENCE.encode()).out
    after = cli("attach", *options, *knowing, stdin=SENTENCE.encode()).out
    assert "8\tbudget\tbudget\tNOUN\t_\t_\t3\tobl\t" in before
    assert after == before.replace("3\tobl", "5\tnmod")
