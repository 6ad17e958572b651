"""CSV and TSV output, as a spreadsheet reads it."""

import csv
import io
import json

import pytest

TEXT = 'She flew to San Francisco.\n\n=SUM(A1) was the "café" formula of the day;@here it is.\n'


@pytest.fixture
def document(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "+notes.txt").write_text(TEXT, encoding="utf-8")
    return "+notes.txt"


def rows_of(text, separator):
    assert text.startswith("\ufeff")
    return list(csv.DictReader(io.StringIO(text[1:], newline=""), delimiter=separator))


@pytest.mark.parametrize(("name", "separator"), [("out.csv", ","), ("OUT.TSV", "\t")])
def test_the_name_of_the_output_chooses_a_table_whose_text_stays_text(
    cli, document, tmp_path, name, separator
):
    assert cli("attach", document, "--lang", "en", "-o", name).code == 0
    first, *_, last = rows_of((tmp_path / name).read_text(encoding="utf-8"), separator)
    assert (first["subject"], first["head"], first["sentence"]) == ("She", "fly", "1")
    assert first["phrase"] == TEXT[int(first["start"]) : int(first["end"])] == "to San Francisco"
    assert last["text"] == "'=SUM(A1) was the \"café\" formula of the day;'@here it is."
    assert last["file"] == "'+notes.txt"


def test_a_table_and_json_lines_hold_the_same_attachments(cli, document):
    table, lines = (
        cli("parse", document, "--format", name, "--lang=en") for name in ("csv", "jsonl")
    )
    found = [json.loads(line) for line in lines.out.splitlines()]
    assert [(row["head_text"], row["phrase"].lstrip("'")) for row in rows_of(table.out, ",")] == [
        (one["head_phrase"]["text"], one["phrase"]["text"]) for one in found
    ]
    assert found[0]["subject"] == {"text": "She", "start": 0, "end": 3}


def test_a_text_with_no_pp_still_gets_its_header(cli):
    outcome = cli("attach", "-", "--lang", "en", "--format", "tsv", stdin=b"The cat sleeps.")
    assert outcome.out.startswith("\ufefffile\tsentence\t")
    assert outcome.out.count("\n") == 1


def test_a_workbook_is_not_written_in_another_format(cli, document, tmp_path):
    outcome = cli("attach", document, "--lang", "en", "-o", "out.xlsx")
    assert (outcome.code, "out.csv" in outcome.err) == (2, True)
    assert not (tmp_path / "out.xlsx").exists()
