"""Time Chromium opening the HTML report, against a bare page of the same sentences.

python -m benchmarks.report [--sentences 5000] [--method ranker]
"""

import argparse
import html
import statistics
import subprocess
import sys
import tempfile
import time
from itertools import islice
from pathlib import Path

from ppharvest.documents.reader import read_document
from tests.reports.chromium import set_screen, start_chromium

CORPUS = Path(__file__).resolve().parents[2] / "shared/data/web/fr/wikipedia-2k.jsonl.xz"
ROUNDS = 5
# Answers once the page has been painted, with the milliseconds since it was asked for.
PAINTED = "requestAnimationFrame(() => setTimeout(() => arguments[0](performance.now())))"
SORTED = """const start = performance.now(), order = document.getElementById("order");
order.value = "doubtful"; order.dispatchEvent(new Event("change"));
requestAnimationFrame(() => setTimeout(() => arguments[0](performance.now() - start)))"""


def ppharvest(*arguments):
    command = [sys.executable, "-m", "ppharvest", *map(str, arguments)]
    subprocess.run(command, check=True, stderr=subprocess.DEVNULL)


def write_pages(folder, count, method):
    """The lexicon is learnt from the very text, so that nearly every frame has examples."""
    paragraphs = (paragraph.text for paragraph in read_document(CORPUS))
    pieces = (piece for text in paragraphs for piece in text.rstrip(".").split(". "))
    sentences = [f"{one}." for one in islice((one for one in pieces if one.count(" ") > 5), count)]
    text, lexicon = folder / "text.txt", folder / "text.lexicon"
    text.write_text("\n\n".join(sentences), encoding="utf-8")
    bare = "".join(f"<p>{html.escape(one)}</p>" for one in sentences)
    (folder / "bare.html").write_text(f'<meta charset="utf-8">{bare}', encoding="utf-8")
    ppharvest("learn", text, "--lang", "fr", "--lexicon", lexicon)
    start = time.perf_counter()
    report = folder / "report.html"
    ppharvest("attach", text, "--lexicon", lexicon, "--method", method, "-o", report)
    print(f"written in {time.perf_counter() - start:.1f} s, {report.stat().st_size / 1e6:.1f} MB")


def opening_time(browser, page):
    browser.get("about:blank")
    browser.get(page.as_uri())
    return browser.execute_async_script(PAINTED) / 1000


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sentences", type=int, default=5000)
    parser.add_argument("--method", default="ranker")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_pages(folder, options.sentences, options.method)
        with start_chromium(folder) as browser:
            set_screen(browser, 1280, 900)
            bare, report = (
                statistics.median(opening_time(browser, folder / page) for _ in range(ROUNDS))
                for page in ("bare.html", "report.html")
            )
            print(browser.find_element("id", "count").text)
            print(f"opens in {report:.2f} s, {report / bare:.1f}× the bare page's {bare:.2f} s")
            print(f"least certain first in {browser.execute_async_script(SORTED) / 1000:.2f} s")


if __name__ == "__main__":
    main()
