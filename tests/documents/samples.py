"""A small French text, and ways to save it as PDF, DOCX and WARC."""

import io
import zipfile
from xml.sax.saxutils import escape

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


def pdf(*pages):
    """Each page is a list of lines."""
    kids = " ".join(f"{4 + 2 * number} 0 R" for number in range(len(pages)))
    objects = [
        "<</Type/Catalog/Pages 2 0 R>>",
        f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}>>",
        "<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>",
    ]
    for lines in pages:
        shown = "".join(f"<{line.encode('cp1252').hex()}> Tj 0 -14 Td " for line in lines)
        drawing = f"BT /F 11 Tf 50 780 Td {shown}ET"
        objects += [
            "<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Resources<</Font<</F 3 0 R>>>>"
            f"/Contents {len(objects) + 2} 0 R>>",
            f"<</Length {len(drawing)}>>\nstream\n{drawing}\nendstream",
        ]
    text, table = "%PDF-1.4\n", "0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        table += f"{len(text):010} 00000 n \n"
        text += f"{number} 0 obj\n{body}\nendobj\n"
    size = len(objects) + 1
    trailer = f"trailer\n<</Size {size}/Root 1 0 R>>\nstartxref\n{len(text)}\n%%EOF\n"
    return f"{text}xref\n0 {size}\n{table}{trailer}".encode()


def docx(body):
    namespace = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        xml = f'<w:document xmlns:w="{namespace}"><w:body>{body}</w:body></w:document>'
        archive.writestr("word/document.xml", xml)
    return file.getvalue()


def word_paragraphs(paragraphs):
    return "".join(f"<w:p><w:r><w:t>{escape(text)}</w:t></w:r></w:p>" for text in paragraphs)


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
