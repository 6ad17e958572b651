"""A small French text, and ways to save it in each format."""

import io
import re
import zipfile
from xml.sax.saxutils import escape

import openpyxl
from warcio.statusandheaders import StatusAndHeaders
from warcio.warcwriter import WARCWriter

from ppharvest.documents.reader import read_document
from ppharvest.spelling import fold

PARAGRAPHS = [
    "Le verger de l'école",
    "Les élèves ont planté des pommiers derrière la bibliothèque avec l'aide de M. Lefèvre, "
    "un jardinier à la retraite. Ils espèrent peut-être une première récolte à la fin de l'été.",
    "Matériel à prévoir",
    "La directrice affiche chaque semaine la liste des tâches sur la fenêtre du préau, où les "
    "parents la consultent en arrivant. Le maire a promis une clôture en châtaignier.",
]
KNOWN = {"peut", "être", "peut-être", "dit", "il", "elle", "par", "partie", "tie", "telle"}


def read(path, content, **options):
    """The folded paragraphs of a file saved with this content."""
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return [fold(one.text) for one in read_document(path, KNOWN.__contains__, **options)]


def placed(path, text, **options):
    """Each word as it is read, with what stands at its offsets in a file saved with this text."""
    path.write_bytes(text.encode())
    return {
        word[0]: text[paragraph.locate(word.start()) : paragraph.locate_end(word.end())]
        for paragraph in read_document(path, KNOWN.__contains__, **options)
        for word in re.finditer(r"\w+", paragraph.text)
    }


def show(text, x, y, size=11):
    """A PDF drawing of one piece of text."""
    return f"BT /F {size} Tf {x} {y} Td <{text.encode('cp1252').hex()}> Tj ET "


def column(lines, x=50, y=780, size=11):
    return "".join(show(line, x, y - 1.27 * size * at, size) for at, line in enumerate(lines))


def pdf(*pages, packed=""):
    """Each page is a list of lines, or a drawing. `packed` names the drawings' filters."""
    kids = " ".join(f"{4 + 2 * number} 0 R" for number in range(len(pages)))
    objects = [
        "<</Type/Catalog/Pages 2 0 R>>",
        f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}>>",
        "<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>",
    ]
    for page in pages:
        drawing = page if isinstance(page, str) else column(page)
        objects += [
            "<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Resources<</Font<</F 3 0 R>>>>"
            f"/Contents {len(objects) + 2} 0 R>>",
            f"<</Length {len(drawing)}/Filter[{packed}]>>\nstream\n{drawing}\nendstream",
        ]
    text, table = "%PDF-1.4\n", "0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        table += f"{len(text):010} 00000 n \n"
        text += f"{number} 0 obj\n{body}\nendobj\n"
    size = len(objects) + 1
    trailer = f"trailer\n<</Size {size}/Root 1 0 R>>\nstartxref\n{len(text)}\n%%EOF\n"
    return f"{text}xref\n0 {size}\n{table}{trailer}".encode()


def package(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def docx(body, **others):
    """`others` are further parts, such as `styles` and `footnotes`."""
    namespace = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
    parts = {"document": f"<w:body>{body}</w:body>", **others}
    return package(
        {
            f"word/{name}.xml": f'<w:{name} xmlns:w="{namespace}">{xml}</w:{name}>'
            for name, xml in parts.items()
        }
    )


def odt(body, styles=""):
    content = (
        f"<office:document-content><office:automatic-styles>{styles}</office:automatic-styles>"
        f"<office:body><office:text>{body}</office:text></office:body></office:document-content>"
    )
    return package({"mimetype": "application/vnd.oasis.opendocument.text", "content.xml": content})


def epub(*chapters, **others):
    """The chapters are stored, and listed in the manifest, in the reverse of their order."""
    numbers = range(len(chapters))
    items = "".join(
        f'<item id="c{n}" href="part%20{n}.xhtml" media-type="application/xhtml+xml"/>'
        for n in reversed(numbers)
    )
    spine = "".join(f'<itemref idref="c{n}"/>' for n in numbers)
    page = '<html xmlns="http://www.w3.org/1999/xhtml"><head><title/></head><body>{}</body></html>'
    return package(
        {
            "mimetype": "application/epub+zip",
            "META-INF/container.xml": '<container><rootfile full-path="B/book.opf"/></container>',
            "B/book.opf": f"<package><manifest>{items}</manifest><spine>{spine}</spine></package>",
            **{f"B/part {n}.xhtml": page.format(chapters[n]) for n in reversed(numbers)},
            **{f"META-INF/{name}.xml": xml for name, xml in others.items()},
        }
    )


def xlsx(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet() if number else book.active
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def tagged(template, paragraphs=PARAGRAPHS):
    return "".join(template.format(escape(text)) for text in paragraphs)


def word_paragraphs(paragraphs):
    return tagged("<w:p><w:r><w:t>{}</w:t></w:r></w:p>", paragraphs)


def warc(records, gzip=True):
    """Each record is (URL, HTTP status, content type, bytes); with no status it is WET's."""
    file = io.BytesIO()
    writer = WARCWriter(file, gzip=gzip)
    writer.write_record(writer.create_warcinfo_record("sample", {"software": "test"}))
    for url, status, media_type, content in records:
        if status:
            http = StatusAndHeaders(status, [("Content-Type", media_type)], protocol="HTTP/1.1")
            kind, options = "response", {"http_headers": http}
        else:
            kind, options = "conversion", {"warc_content_type": media_type}
        payload = io.BytesIO(content)
        writer.write_record(writer.create_warc_record(url, kind, payload, len(content), **options))
    return file.getvalue()
