"""Run the commands that the README and the tutorial show, and write in what they print.

python -m scripts.refresh_docs [--picture]

In those pages, every `console` block is run, in order, in a folder that holds the examples. A
command that shows no output is only run. Output that ends in `…` is cut to the lines shown.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
README, TUTORIAL = ROOT / "README.md", ROOT / "docs/tutorial.md"
_BLOCK = re.compile(r"(?<=^```console\n).*?(?=^```)", re.M | re.S)
_COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.M)


def refreshed(page: str, folder: Path) -> str:
    """The page's text with today's output. Raises if one of its commands fails."""
    shutil.copytree(ROOT / "examples", folder / "examples", dirs_exist_ok=True)

    def transcript(found: re.Match[str]) -> str:
        command, shown = found[1], found[2].splitlines()
        lines = run(command, folder).splitlines()
        if not shown or shown[-1] == "…":
            lines = lines[: max(len(shown) - 1, 0)] + shown[-1:]
        return "".join(f"{line}\n" for line in (f"$ {command}", *lines))

    return _BLOCK.sub(lambda block: _COMMAND.sub(transcript, block[0]), page)


def run(command: str, folder: Path) -> str:
    """What a terminal would show, with the folders that a user of Linux would have."""
    home, script = folder / "home", f'ppharvest() {{ "$0" -m ppharvest "$@"; }}; {command}'
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", script, sys.executable],
        cwd=folder,
        env=os.environ | {"PPHARVEST_HOME": str(home)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    if done.returncode:
        raise RuntimeError(f"`{command}` failed:\n{done.stdout}")
    shown = done.stdout.replace(str(home / "cache"), "~/.cache/ppharvest")
    return shown.replace(str(home), "~/.local/share/ppharvest")


def draw_picture(folder: Path) -> None:
    """The report of the examples' harvest, with its first changed PP open."""
    from tests.reports.chromium import set_screen, start_chromium

    job = "run examples/documents --source examples/corpus --lexicon my.lexicon -o picture.html"
    run(f"ppharvest {job}", folder)
    with start_chromium(folder) as browser:
        set_screen(browser, 1100, 820)
        browser.get((folder / "picture.html").as_uri())
        browser.find_element("id", "changed").click()
        browser.find_element("css selector", ".pp.changed").click()
        browser.execute_script("scrollTo(0, 0)")
        browser.save_screenshot(str(ROOT / "docs/report.png"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picture", action="store_true", help="also redraw docs/report.png")
    options = parser.parse_args()
    for page in (README, TUTORIAL):
        with tempfile.TemporaryDirectory() as name:
            text = refreshed(page.read_text(encoding="utf-8"), Path(name))
            page.write_text(text, encoding="utf-8")
            if options.picture and page == TUTORIAL:
                draw_picture(Path(name))


if __name__ == "__main__":
    main()
