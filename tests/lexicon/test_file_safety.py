import os
import random
import shutil
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing
from pathlib import Path

import pytest

from ppharvest.errors import LexiconError
from ppharvest.lexicon.counting import count
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.storage.lexicon import Lexicon, PageRecord
from ppharvest.observations import observe
from tests.lexicon.samples import contents, fill, random_sentences, triples, word
from tests.support import ROOT

FORMAT_1 = Path(__file__).with_name("format-1.lexicon")

# Stops within a commit, with a cache so small that half of it is already in the file.
HALF_A_COMMIT = """
import sys
from ppharvest.lexicon.counting import count
from ppharvest.lexicon.storage.lexicon import Lexicon, PageRecord
from ppharvest.observations import observe
from tests.lexicon.samples import random_sentences
lexicon = Lexicon.open_for_writing(sys.argv[1], "fr", "test")
lexicon.database.sql.execute("PRAGMA cache_size = 1")
with lexicon.write_lock(), lexicon.database.transaction(write=True):
    lexicon.add(count(observe(random_sentences(5, 2000))), [PageRecord("new", 2, [], 1)])
    print("written", flush=True)
    sys.stdin.read()
"""


@pytest.fixture
def path(tmp_path):
    return fill(tmp_path / "my.lexicon", random_sentences(4, 100), digest=1)


def sql(path, *statements):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        for statement in statements:
            connection.execute(statement)


def refused_untouched(path, message):
    before = path.read_bytes()
    with pytest.raises(LexiconError, match=message) as caught:
        Lexicon.open_for_writing(path, "fr", "test")
    with pytest.raises(LexiconError, match=message), Lexicon.open(path) as lexicon:
        lexicon.verify()
    assert str(path) in str(caught.value)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


def test_format_1_stays_readable_and_writable(tmp_path):
    path = Path(shutil.copy(FORMAT_1, tmp_path))
    words = [word("impact/n"), word("compte/n")]
    with Lexicon.open(path) as lexicon:
        evidence = Evidence([lexicon])
        assert (lexicon.language, lexicon.info().format, lexicon.info().pages) == ("fr", 1, 2)
        assert evidence.triple_counts(words, ["sur"], [0], [0], [1]).tolist() == [[3, 4, 3.5]]
        assert evidence.examples(words[0], "sur")[0][0] == "impact sur compte"
        assert lexicon.has_pages([1, 2, 3]).tolist() == [True, True, False]
    with Lexicon.open(fill(path, triples(("impact/n sur/p compte/n", 1)))) as lexicon:
        assert Evidence([lexicon]).word_counts(words).tolist() == [5, 5]


@pytest.mark.parametrize("content", [b"x", b"some notes\n" * 500, b"\x80\x04cos\nsystem\n."])
def test_a_file_that_is_no_database(tmp_path, content):
    (tmp_path / "notes").write_bytes(content)
    refused_untouched(tmp_path / "notes", "not a ppharvest lexicon")


@pytest.mark.parametrize("mode", ["DELETE", "WAL"])
def test_another_programs_database(tmp_path, mode):
    sql(tmp_path / "other", f"PRAGMA journal_mode = {mode}", "CREATE TABLE words (x)")
    refused_untouched(tmp_path / "other", "not a ppharvest lexicon")


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("PRAGMA user_version = 3", "Upgrade ppharvest"),
        ("CREATE TRIGGER t AFTER INSERT ON pages BEGIN DELETE FROM words; END", "corrupt"),
        ("DROP TABLE quotes", "corrupt"),
        ("DELETE FROM facts", "corrupt"),
        ("UPDATE blocks SET data = substr(data, 1, 20)", "corrupt"),
        ("UPDATE blocks SET data = 'text'", "corrupt"),
        ("UPDATE blocks SET size = 1 << 40", "corrupt"),
        ("UPDATE blocks SET first = NULL", "corrupt"),
    ],
)
def test_a_newer_or_altered_lexicon(path, statement, message):
    sql(path, statement)
    refused_untouched(path, message)


def test_a_truncated_lexicon(path):
    path.write_bytes(path.read_bytes()[:20_000])
    refused_untouched(path, "corrupt")


def test_random_damage_gives_a_lexicon_error_or_nothing(path):
    original, chance, refusals = path.read_bytes(), random.Random(0), 0
    filled = [place for place, byte in enumerate(original) if byte]
    for _ in range(150):
        damaged = bytearray(original)
        for place in chance.sample(filled, 2):
            damaged[place] = chance.randrange(256)
        path.write_bytes(damaged)
        try:
            with Lexicon.open(path) as lexicon:
                evidence = Evidence([lexicon])
                lexicon.info(), list(lexicon.pages()), evidence.totals, evidence.rows("triples")
                evidence.examples(word("v1/v"), "p1")
        except LexiconError:
            refusals += 1
    assert refusals > 30


def test_missing_empty_and_wrong_language(tmp_path, path):
    with pytest.raises(LexiconError, match="no lexicon at"):
        Lexicon.open(tmp_path / "absent")
    with pytest.raises(LexiconError, match="not a ppharvest lexicon"):
        Lexicon.open(tmp_path)
    with pytest.raises(LexiconError, match="'fr', not 'de'"):
        Lexicon.open_for_writing(path, "de", "test")
    (tmp_path / "empty").touch()
    assert contents(fill(tmp_path / "empty", random_sentences(4, 100))) == contents(path)
    assert not (tmp_path / "absent").exists()


def test_a_read_only_lexicon_is_read_and_never_written(path, monkeypatch):
    expected, before = contents(path), path.read_bytes()
    path.chmod(0o444)
    path.parent.chmod(0o555)
    try:
        assert contents(path) == expected
        with (
            pytest.raises(LexiconError, match="cannot be opened or changed"),
            Lexicon.open(path) as one,
        ):
            one.add(count(observe([])), [])
        # Root may write anything, so the mode alone would not stop this test.
        monkeypatch.setattr(os, "access", lambda *_: False)
        with pytest.raises(LexiconError, match="read-only"):
            Lexicon.open_for_writing(path, "fr", "test")
    finally:
        path.parent.chmod(0o755)
    assert path.read_bytes() == before


def test_a_full_disk_loses_nothing_and_the_same_writer_goes_on(path, tmp_path):
    before, more = contents(path), random_sentences(5, 2000)
    addition = count(observe(more)), [PageRecord("new", 2, [], 1)]
    with Lexicon.open_for_writing(path, "fr", "test") as lexicon:
        lexicon.database.sql.execute("PRAGMA max_page_count = 30")
        with pytest.raises(LexiconError, match="disk space"):
            lexicon.add(*addition)
        assert contents(path) == before
        lexicon.database.sql.execute("PRAGMA max_page_count = 100000")
        lexicon.add(*addition)
    assert contents(path) == contents(fill(tmp_path / "whole", random_sentences(4, 100) + more))


def test_kill_during_a_commit(path):
    before, size = contents(path), path.stat().st_size
    command = [sys.executable, "-c", HALF_A_COMMIT, path]
    with subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as run:
        assert run.stdout.readline().strip() == b"written"
        assert path.stat().st_size > size
        run.kill()
    assert contents(path) == before
    with Lexicon.open_for_writing(path, "fr", "test") as lexicon, lexicon.write_lock():
        assert lexicon.has_pages([1, 2]).tolist() == [True, False]
    assert list(path.parent.iterdir()) == [path]


def test_a_second_writer_waits_its_turn(path):
    events, waiting = [], threading.Event()

    def second():
        with Lexicon.open_for_writing(path, "fr", "test") as other, other.write_lock(waiting.set):
            events.append("second")

    with Lexicon.open_for_writing(path, "fr", "test") as first, first.write_lock():
        thread = threading.Thread(target=second)
        thread.start()
        assert waiting.wait(60)
        with first.write_lock():
            events.append("first")
    thread.join()
    assert events == ["first", "second"]
