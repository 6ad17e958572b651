"""What a person at a terminal sees."""

import os
import subprocess
from collections import Counter
from contextlib import suppress

from ppharvest.cli.console import Warnings
from ppharvest.summary import Summary, describe
from tests.cli.texts import CORPUS, DOCUMENTS
from tests.support import COMMAND, require


def on_terminal(*arguments, encoding="utf-8"):
    require(os.name == "posix", "needs a pseudo-terminal")
    screen, device = os.openpty()
    environment = os.environ | {"TERM": "xterm", "PYTHONIOENCODING": encoding}
    with subprocess.Popen(
        [*COMMAND, *arguments], stdout=device, stderr=device, env=environment
    ) as process:
        os.close(device)
        shown = b""
        # Linux reports the terminal's closing as an error.
        with suppress(OSError):
            while piece := os.read(screen, 65536):
                shown += piece
    os.close(screen)
    assert process.returncode == 0, shown
    return shown.decode(encoding)


def test_bars_are_drawn_then_the_cursor_returns_and_the_summary_follows():
    shown = on_terminal("run", DOCUMENTS, "--source", CORPUS, "-o", "out.xip")
    bars, _, summary = shown.rpartition("\x1b[?25h")
    assert "Searching" in bars
    assert "Pages" in summary


def test_no_bar_is_drawn_among_the_results():
    shown = on_terminal("run", DOCUMENTS, "--source", CORPUS)
    assert "\x1b" not in shown[shown.index("SUBJ(") :]


def test_an_ascii_terminal_gets_ascii():
    shown = on_terminal("explain", "Il a réglé la facture à la mairie.", encoding="ascii")
    assert "facture" in shown


def test_a_latin1_terminal_gets_its_accents():
    assert "piège" in on_terminal("attach", DOCUMENTS, encoding="latin-1")


def test_a_flood_of_warnings_is_cut_short(capsys):
    progress = Warnings()
    for number in range(100):
        progress.warn(f"page {number}")
    lines = capsys.readouterr().err.splitlines()
    assert len(lines) == 21
    assert "more warnings" in lines[-1]


def test_the_summary_gives_each_loss_its_reason_and_leaves_out_what_did_not_happen():
    summary = Summary(language="fr", pages=1200, lexicon="my.lexicon")
    summary.pages_skipped = Counter({"too large": 2, "forbidden by robots.txt": 30, "other": 0})
    assert describe(summary).splitlines() == [
        "Language    fr",
        "Pages       1,200 used",
        "            30 skipped: forbidden by robots.txt",
        "            2 skipped: too large",
        "Lexicon     my.lexicon",
    ]
