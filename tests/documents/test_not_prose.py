"""Subtitles and tagged text are read for their words. Other markup and code is refused by name."""

import json

import pytest

from ppharvest.documents.streams import Unreadable
from tests.documents.samples import placed, read

SUBTITLES = """1
00:00:01,000 --> 00:00:03,200
{\\an8}J'ai laissé les clés...

2
00:00:03,300 --> 00:00:05,000
<i>...sur la table de</i>

3
00:00:05,100 --> 00:00:06,000
Marie. [soupir]

4
00:00:08,500 --> 00:00:10,000
- Tu viens
- Non, je reste
"""
SPOKEN = ["J'ai laissé les clés sur la table de Marie.", "Tu viens", "Non, je reste"]
SENTENCE = ["Il pose l'eau sur la table."]
WORDS = [("Il", "PRO"), ("pose", "VER"), ("l'", "DET"), ("eau", "NOM"), ("sur", "PRP")]
WORDS += [("la", "DET"), ("table", "NOM"), (".", "SENT")]
READ = {
    "a.srt": (SUBTITLES, SPOKEN),
    "windows.txt": (SUBTITLES.replace("\n", "\r\n"), SPOKEN),
    "scrolling.vtt": (
        "WEBVTT\n\n00:01.000 --> 00:02.000 align:start\n \nil<00:01.500><c> pose</c>\n\n"
        "00:02.000 --> 00:03.000\nil pose\nle colis\n\n"
        "fin\n00:03.000 --> 00:04.000\n<v Léa>merci\n",
        ["il pose le colis", "merci"],
    ),
    "tagger.txt": ("".join(f"{form}\t{tag}\t<unknown>\n" for form, tag in WORDS), SENTENCE),
    "mac.vrt": ("".join(f"{form}\t{tag}\r" for form, tag in WORDS), SENTENCE),
    "a.vrt": ("<text>\n<s>\n{}</s>\n".format("".join(f"{form}\n" for form, _ in WORDS)), SENTENCE),
    "apertium.txt": (
        " ".join(f"^{form}/x<{tag}>$" for form, tag in WORDS).replace("$ ^.", "$^.") + "[][\n]",
        ["Il pose l' eau sur la table."],
    ),
}


@pytest.mark.parametrize("name", READ)
def test_the_words_alone_are_read_with_their_offsets(tmp_path, name):
    text, expected = READ[name]
    assert read(tmp_path / name, text) == expected
    words = placed(tmp_path / name, text)
    assert list(words) == list(words.values())


LATEX = "\\section{Vigne}\nUne \\emph{lettre} du directeur~\\cite{x} arrive.\n"
PYTHON = (
    "# Un outil\nimport os\n\ndef main(path):\n    names = os.listdir(path)\n    print(names)\n"
)
REFUSED = {
    "a.tex": ("Une lettre.", "LaTeX"),
    "latex.txt": (LATEX, "LaTeX"),
    "refs.txt": ("@article{roy99,\n title = {La vigne de Paris}\n}", "BibTeX"),
    "wiki.txt": ("== Vigne ==\nLa '''vigne''' de [[Paris|la ville]]{{ref|a}}.", "wiki markup"),
    "brown.txt": (" ".join(f"{form}/{tag}" for form, tag in WORDS * 2), "tagged text"),
    "cohorts.txt": ('"<Il>"\n\t"il" prn\n"<pose>"\n\t"poser" v\n', "a parser's output"),
    "lemmas.txt": ("^il<prn>$ ^poser<v>$ ^verre<n>$", "Apertium"),
    "tool": (PYTHON, "code"),
    "tool.py": ('"""Un outil qui sert à lire les fichiers du dossier."""\nx = 1\n', "source code"),
    "style.txt": ("body {\n  color: red;\n}\n" * 9, "code"),
    "base64.txt": ("TGUgdmlnbmVyb24g" * 9, "code"),
    "book.ipynb": ('{\n "cells": []\n}', "Jupyter"),
    "latex.jsonl": (json.dumps({"text": LATEX}), "LaTeX"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_markup_and_code_are_refused_by_name(tmp_path, name):
    text, cause = REFUSED[name]
    with pytest.raises(Unreadable, match=f"{name}.*{cause}"):
        read(tmp_path / name, text)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("news.cs", "Vláda jedná o rozpočtu."),
        ("a.txt", "On écrit \\emph{mot} dans le fichier, puis on appelle la fonction main()."),
        ("a.txt", "@lea vu sur https://exemple.fr/a?b=1&c=2&d=3&e=4&f=5&g=6&h=7 #vigne"),
        ("a.txt", "<Léa> je passe par la gare"),
        ("a.txt", "[Rires] Il passe par la gare."),
        ("a.txt", "Les candidat(e)s (n = 12, p < 0,05) ont lu l'article 3(a) du code."),
    ],
)
def test_prose_that_quotes_some_is_read(tmp_path, name, text):
    assert read(tmp_path / name, text) == [text]
