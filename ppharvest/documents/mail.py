"""Read the subject and the body of e-mail: one message, or a mailbox in mbox format."""

import email
import email.policy
import re
from collections.abc import Iterator
from email.message import EmailMessage

from ppharvest.documents.decoding import decode
from ppharvest.documents.plain import one_line
from ppharvest.documents.streams import ByteStream, Unreadable
from ppharvest.documents.texts import Record

MAX_MESSAGE_BYTES = 50_000_000
MAX_PARTS = 1_000

_ENVELOPE = re.compile(rb"\nFrom \S+ +[A-Z][a-z]{2},? [^\n]{0,60}\d\d:\d\d[^\n]{0,40}\n")
# Editors and gateways pad lines with spaces, which hide a blank line or an encoding.
_PADDING = re.compile(rb"(^|=|quoted-printable|base64)[ \t]+$", re.M | re.I)
_QUOTATION = re.compile(r"(?:> ?)*")
_SIGNATURE_OR_ARMOUR = re.compile(r"^-----BEGIN PGP SIGNATURE-----$.*", re.M | re.S)
_PREFIXES = re.compile(r"^(?:(?:re|fwd?|tr|aw|wg|rv) ?: *|\[[^\]]{1,40}\] *)+", re.I)


def read_mail(stream: ByteStream, encoding: str | None) -> Iterator[Record | Unreadable]:
    for number, content in enumerate(_messages(stream), 1):
        name = f"{stream.name}:{number}"
        try:
            yield _record(content, number, name, encoding)
        except Unreadable as fault:
            yield fault
        # The standard library is lenient, but some broken headers still make it fail.
        except (ValueError, LookupError, AttributeError, TypeError, RecursionError):
            yield Unreadable(name, "a damaged message", "Save its text.")


def _messages(stream: ByteStream) -> Iterator[bytes | None]:
    """None stands for a message past the limit, which is not kept in memory."""
    is_mailbox = stream.peek(8).removeprefix(b"\xef\xbb\xbf").startswith(b"From ")
    held, too_large = bytearray(), False
    while block := stream.read():
        searched = max(len(held) - 1_000, 0)
        held += block
        while is_mailbox and (found := _ENVELOPE.search(held, searched)):
            yield None if too_large else bytes(held[: found.start()])
            held, too_large, searched = held[found.start() + 1 :], False, 0
        if len(held) > MAX_MESSAGE_BYTES:
            held, too_large = held[-1_000:], True
            if not is_mailbox:
                break
    yield None if too_large else bytes(held)


def _record(content: bytes | None, number: int, name: str, encoding: str | None) -> Record:
    remedy = "Save it without its attachments."
    if content is None:
        raise Unreadable(name, f"a message of over {MAX_MESSAGE_BYTES // 10**6} MB", remedy)
    if len(re.findall(rb"(?i)\ncontent-type:", content)) > MAX_PARTS:
        raise Unreadable(name, f"a message of over {MAX_PARTS:,} parts", remedy)
    if content.startswith((b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf")):
        content = decode(content, name).encode()
    content = _PADDING.sub(rb"\1", re.sub(rb"\r\n?", b"\n", content))
    message = email.message_from_bytes(content.lstrip(), policy=email.policy.default)
    subject = _PREFIXES.sub("", one_line(str(message.get("subject", ""))))
    bodies = (message.get_body((kind,)) for kind in ("plain", "html"))
    texts = (_text(body, name, encoding) for body in bodies if isinstance(body, EmailMessage))
    text = next((text for text in texts if text.strip()), "")
    if not text:
        raise Unreadable(name, "a message with no text", "Save its attachments, and give those.")
    return Record(number, f"{subject}\u2029{text}" if subject else text, subject)


def _text(body: EmailMessage, name: str, encoding: str | None) -> str:
    content, charset = body.get_payload(decode=True), body.get_content_charset()
    if not isinstance(content, bytes):
        return ""
    if body.get_content_subtype() == "html":
        from ppharvest.documents.html import decode_html, document_paragraphs

        markup = decode_html(content, name, encoding, charset)
        return "\u2029".join(document_paragraphs(markup, name))
    text = _SIGNATURE_OR_ARMOUR.sub("", decode(content, name, encoding, declared=charset))
    flowed, delsp = (str(body.get_param(one, "")).lower() for one in ("format", "delsp"))
    return _unquoted(text, flowed == "flowed", delsp == "yes")


def _unquoted(text: str, is_flowed: bool, deletes_space: bool) -> str:
    """Quoted replies lose their `>`. In flowed text a space at the end of a line joins it on."""
    pieces, level = [], 0
    for line in re.split(r"\r*\n", text):
        marks = _QUOTATION.match(line)
        depth, line = (marks[0].count(">"), line[marks.end() :]) if marks else (0, line)
        if depth != level:
            pieces.append("\u2029")
        if line.rstrip() == "--":
            pieces.append("\u2029")
        elif is_flowed and line.endswith(" "):
            pieces.append(line[:-1] if deletes_space else line)
        else:
            pieces.append(f"{line}\n")
        level = depth
    return "".join(pieces)
