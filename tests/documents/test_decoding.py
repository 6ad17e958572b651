"""Bytes in any common encoding become the same text."""

import codecs
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ppharvest.documents import decoding
from ppharvest.documents.decoding import TextStream, decode
from ppharvest.documents.streams import ByteStream, Unreadable
from ppharvest.errors import UsageError

FRENCH = "Le frère d'Élise a préféré un gâteau à la crème pour la fête."
CURLY = "L’œuvre de l’été coûte 5 € – « déjà » vendue à Noël…"
SPANISH = "¿Cuándo llegó el niño a la estación con su tío y el médico?"
GERMAN = "Die Schüler müssen über die große Straße zur Bäckerei."
POLISH = "Chłopiec poszedł z książką do szkoły, którą zbudował dziś mąż sąsiadki."
CZECH = "Děti šly přes náměstí do školy, protože učitel už čekal."


class Dripping(io.BytesIO):
    def read1(self, size=-1):
        return super().read1(3)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((CURLY, name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252")),
        *((CURLY, name) for name in ("utf-16-le", "utf-16-be", "mac-roman")),
        *((text, name) for text in (FRENCH, SPANISH, GERMAN) for name in ("latin-1", "mac-roman")),
        *((text, name) for text in (POLISH, CZECH) for name in ("iso8859-2", "cp1250")),
        ("Le cœur de sa sœur a déjà cédé.", "iso8859-15"),
        ("Дети пошли в школу, потому что учитель уже ждал их у дверей. " * 5, "cp1251"),
    ],
)
def test_an_encoding_is_recognised(text, encoding):
    assert decode(text.encode(encoding)) == text


def test_the_first_accent_may_come_very_late():
    text = "Rien que du texte.\n" * 50_000 + FRENCH
    assert decode(text.encode("mac-roman")) == text


def test_a_stray_byte_does_not_spoil_utf8():
    assert decode(FRENCH.encode() + b" Caf\xe9.") == FRENCH + " Café."


def test_a_named_encoding_binds_and_a_declared_one_yields_to_utf8():
    assert decode("č".encode("iso8859-2"), encoding="latin2") == "č"
    assert decode("č".encode("iso8859-2"), declared="ISO-8859-2") == "č"
    assert decode(FRENCH.encode(), declared="iso-8859-1") == FRENCH
    assert decode(FRENCH.encode("cp1252"), declared="utf-8") == FRENCH


@pytest.mark.parametrize("label", ["nonsense", "base64", "idna", "utf-7", "a\0b", "undefined"])
def test_a_senseless_declaration_is_ignored(label):
    assert decode(FRENCH.encode("cp1252"), declared=label) == FRENCH


def test_an_unknown_encoding_is_a_wrong_call():
    with pytest.raises(UsageError, match="not an encoding"):
        decode(b"a", encoding="klingon")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01", "binary"),
        (bytes(range(256)) * 4, "binary"),
        (b"\0" * 100, "binary"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "Office"),
        (b"{\\rtf1\\ansi bonjour}", "RTF"),
    ],
)
def test_other_files_are_refused_by_name(content, cause):
    with pytest.raises(Unreadable, match=f"notes.txt: .*{cause}"):
        decode(content, "notes.txt")


@given(
    st.text(st.sampled_from("ab é’\r\n\u2028"), max_size=60),
    st.sampled_from([b"", codecs.BOM_UTF8]),
    st.sampled_from([b"", b"\xe9", b"\x81\xff"]),
)
def test_lines_go_back_byte_for_byte_however_they_arrive(text, mark, stray):
    content = mark + text.encode() + stray
    stream = TextStream(ByteStream(Dripping(content), "pipe"), lossless=True)
    lines = [stream.encode(line) for line in stream]
    assert stream.bom == mark
    assert lines == content[len(mark) :].splitlines(keepends=True)


def test_an_endless_line_is_refused(monkeypatch):
    monkeypatch.setattr(decoding, "MAX_LINE_CHARACTERS", 1000)
    with pytest.raises(Unreadable, match="a line of over"):
        list(TextStream(ByteStream.of(b"a" * 2000, "long")))
