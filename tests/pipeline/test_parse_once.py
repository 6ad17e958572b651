"""A run parses its documents once, and goes through the kept parse as often as it needs."""

from contextlib import closing

import pytest

from ppharvest import PP, Attacher, Candidate, Paragraph, Sentence
from ppharvest.pipeline import passes
from ppharvest.pipeline.passes import KeptParse, Parsed
from ppharvest.records import Origin
from tests.support import EXAMPLES

TEXT = "Il soutire le vin dans une barrique"


def parsed(text, kind=Sentence):
    forms = text.split()
    pp = PP(forms[4], range(4, 5), 6, [Candidate(1, "verb"), Candidate(3, "noun")])
    return kind(forms, [""] * 7, [""] * 7, [pp], paragraph=Paragraph(text))


def test_an_outside_parser_sees_the_documents_once(tmp_path):
    class Own(Sentence):
        """A class that is local to a function cannot be serialised."""

    class Counting:
        name, calls = "counting", 0

        def parse(self, paragraphs):
            ours = [one for one in paragraphs if one.source.endswith("mine.txt")]
            self.calls += len(ours)
            return [parsed(one.text, Own) for one in ours]

    (tmp_path / "mine.txt").write_text(TEXT)
    parser = Counting()
    with Attacher(tmp_path / "lexicon", lang="fr", parser=parser, jobs=1) as attacher:
        found = attacher.run(tmp_path / "mine.txt", sources=[EXAMPLES / "corpus"], exhaustive=True)
        assert "Sentences   1 read" in attacher.summary
    assert (parser.calls, len(found)) == (1, 1)


@pytest.mark.parametrize("in_memory", [10**6, 1])
def test_each_reading_starts_from_the_first_pass(monkeypatch, in_memory):
    monkeypatch.setattr(passes, "_BYTES_IN_MEMORY", in_memory)
    with closing(KeptParse(Parsed([parsed(TEXT)], outside=True) for _ in range(3))) as kept:
        for batch in kept:
            batch.sentences[0].pps[0].candidates.pop()
        assert [len(batch.sentences[0].pps[0].candidates) for batch in kept] == [2] * 3


def test_a_candidate_that_names_a_rule_is_the_parsers():
    assert (Candidate(1, "verb").origin, Candidate(1).origin) == (Origin.PARSER, Origin.SECOND_PASS)


@pytest.mark.parametrize("name", ["conllu", "xip", "cg3"])
def test_parsed_input_from_a_pipe_is_given_back_as_attach_gives_it(cli, tmp_path, name):
    given = cli("parse", EXAMPLES / "documents", "--format", name).out.encode()
    options = ("-", "--lang", "fr", "--lexicon", tmp_path / "lexicon", "--jobs", 1)
    run = cli("run", *options, "--source", EXAMPLES / "corpus", "--exhaustive", stdin=given)
    assert run.code == 0
    assert run.out == cli("attach", *options, stdin=given).out
