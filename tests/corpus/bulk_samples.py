"""Ways to save pages in the formats in which text is published in bulk."""

import io
import json
import sys
import tarfile
import zipfile
from importlib.util import find_spec
from xml.sax.saxutils import escape

from tests.support import require

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

zstandard = zstd.compress


def wiki_page(title, *revisions, namespace=0):
    history = "".join(
        "<revision><comment>Annulation de la modification de Paul</comment>"
        f'<model>wikitext</model><text xml:space="preserve">{escape(text)}</text></revision>'
        for text in revisions
    )
    return f"<page><title>{escape(title)}</title><ns>{namespace}</ns>{history}</page>\n"


def wiki_dump(articles, before=""):
    pages = "".join(wiki_page(title, text) for title, text in articles.items())
    return (
        '<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/" xml:lang="fr">\n'
        "<siteinfo><base>https://fr.wiki.test/wiki/Accueil</base></siteinfo>\n"
        f"{before}{pages}</mediawiki>\n"
    ).encode()


def json_lines(records):
    return "".join(json.dumps(record) + "\n" for record in records).encode()


def parquet(columns, **options):
    require(find_spec("pyarrow"), "needs the parquet extra")
    import pyarrow.parquet

    file = io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.table(columns), file, **options)
    return file.getvalue()


def tar_of(files, mode="w", **options):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode=mode, **options) as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return file.getvalue()


def zip_of(files, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return file.getvalue()


def encoded_warc(bodies, encoding, chunked=False):
    """`bodies` are compressed already."""
    records = []
    for number, body in enumerate(bodies):
        headers = f"HTTP/1.1 200 OK\r\nContent-Type: text/html\r\nContent-Encoding: {encoding}\r\n"
        if chunked:
            headers += "Transfer-Encoding: chunked\r\n"
            body = b"%x\r\n%b\r\n0\r\n\r\n" % (len(body), body)
        reply = f"{headers}\r\n".encode() + body
        start = f"WARC/1.1\r\nWARC-Type: response\r\nWARC-Target-URI: http://a.test/{number}\r\n"
        records.append(
            f"{start}Content-Length: {len(reply)}\r\n\r\n".encode() + reply + b"\r\n\r\n"
        )
    return b"".join(records)
