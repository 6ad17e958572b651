"""`explain`, `lexicon show`, `lexicon diff` and the report, with the shipped French pack."""

import json

import pytest

from tests.reports.samples import corpus, sentence, write_lexicon
from tests.support import EXAMPLES

SENTENCE = "Léa range les tasses dans le placard."


@pytest.fixture
def own(tmp_path):
    """The options that leave a small lexicon alone in charge."""
    return "--lexicon", write_lexicon(tmp_path / "my.lexicon", corpus()), "--no-starter"


def test_explain_gives_the_winner_with_its_rule_counts_and_examples(cli, own):
    (explained,) = json.loads(cli("explain", SENTENCE, *own, "--method", "ranker", "--json").out)
    (pp,) = explained["pps"]
    winner = next(one for one in pp["candidates"] if one["kept"])
    assert (explained["words"][pp["winner"]], winner["triple"]["reliable"]) == ("range", 3)
    assert winner["rule"]
    assert 0.5 < winner["confidence"] <= 1
    text = cli("explain", "-", *own, stdin=SENTENCE.encode("cp1252")).out
    assert "[PP dans le placard]" in text
    assert "https://example.org/page" in text


def test_explain_says_when_there_is_nothing_to_explain(cli):
    assert "No prepositional phrase" in cli("explain", "Il pleut.", "--lang", "fr").out
    result = cli("explain", " ", "--lang", "fr")
    assert (result.code, "nothing to explain" in result.err) == (1, True)


@pytest.mark.parametrize("written", ["ranger", "Rangeait", "rangée"])
def test_show_accepts_an_inflected_form(cli, own, written):
    profiles = json.loads(cli("lexicon", "show", written, *own, "--json").out)
    assert [(one["lemma"], one["count"]) for one in profiles] == [("ranger", 4)]


def test_show_suggests_near_spellings(cli, own):
    result = cli("lexicon", "show", "plaquard", *own)
    assert (result.code, result.out) == (1, "")
    assert "Did you mean placard?" in result.err


def test_diff_prints_both_sides_and_never_writes_over_either(cli, tmp_path):
    first = write_lexicon(tmp_path / "a.lexicon", corpus() * 10)
    law = [sentence("On accuse de vol.", (2, 3, {1: 1.0}))] * 30
    second = write_lexicon(tmp_path / "b.lexicon", law)
    assert cli("lexicon", "diff", first, second, "-o", second).code == 2
    text = cli("lexicon", "diff", first, second).out
    # A long path is folded at the edge of the terminal.
    text = text.replace("\n", "")
    assert text.index("ranger dans") < text.index("b.lexicon") < text.index("accuser de")
    domains = json.loads(cli("lexicon", "diff", first, second, "--json", "--limit", 1).out)
    assert [len(domain["frames"]) for domain in domains] == [1, 1]


def data_of(report):
    page = report.read_text(encoding="utf-8")
    return json.loads(page.split('type="application/json">')[1].split("</script>")[0])


def test_the_report_of_a_run_marks_what_the_harvest_changed(cli, tmp_path):
    report = tmp_path / "report.html"
    call = ("run", EXAMPLES / "documents", "--source", EXAMPLES / "corpus", "--jobs", 1)
    assert cli(*call, "--no-starter", "--method", "mc", "-o", report).code == 0
    data = data_of(report)
    changed = [pp for one in data["sentences"] for pp in one["pps"] if "before" in pp]
    assert len(changed) == dict(data["totals"])["changed by the harvest"] > 0
    origins = dict(dict(data["tallies"])["Pages of this run, by origin"])
    assert sum(origins.values()) == dict(data["totals"])["pages used"]
    assert all("corpus" in origin for origin in origins)


def test_attach_applies_a_corrections_file(cli, own, tmp_path):
    noun, head = ({"word": word, "occurrence": 1} for word in ("placard", "tasses"))
    entries = [{"sentence": text, "noun": noun, "head": head} for text in (SENTENCE, "Autre.")]
    file, report = tmp_path / "corrections.json", tmp_path / "report.html"
    content = {"format": "ppharvest-corrections", "version": 1, "corrections": entries}
    file.write_text(json.dumps(content))
    result = cli("attach", "-", *own, "--corrections", file, "-o", report, stdin=SENTENCE.encode())
    assert "1 of the corrections matched no PP" in result.err
    (one,) = data_of(report)["sentences"]
    assert one["words"][one["pps"][0]["correction"]] == " tasses"
