"""Open the files in a tar or ZIP archive, one after another, without unpacking them to disk."""

import copy
import tarfile
import zipfile
from collections.abc import Iterator
from typing import IO

from ppharvest.documents.plain import one_line
from ppharvest.documents.reader import is_document_name
from ppharvest.documents.streams import (
    BLOCK,
    ByteStream,
    Unreadable,
    damaged,
    display_name,
    format_suffix,
)

_ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
_OFFICE_SUFFIXES = (".docx", ".docm", ".odt", ".epub", ".xlsx", ".xlsm")
_OFFICE_PARTS = frozenset(
    [
        *("[Content_Types].xml", "word/document.xml", "xl/workbook.xml"),
        *("mimetype", "META-INF/container.xml", "META-INF/manifest.xml"),
    ]
)
_ZIP_ZSTANDARD = 93
# zipfile inflates all that it reads of an LZMA member at once, so it is given little at a time.
_LZMA_BLOCK = 4096
# Names are decoded, and sizes parsed, with errors of these general kinds.
_ZIP_FAULTS = (zipfile.BadZipFile, OSError, ValueError, OverflowError, NotImplementedError)
_TAR_FAULTS = (tarfile.TarError, ValueError, OverflowError, RecursionError)


def is_tar(stream: ByteStream) -> bool:
    header = stream.peek(tarfile.BLOCKSIZE)
    try:
        # Old archives have no signature, but every header has a checksum.
        return b"\0" in header and bool(tarfile.TarInfo.frombuf(header, "utf-8", "replace"))
    except _TAR_FAULTS:
        return False


def tar_members(stream: ByteStream) -> Iterator[ByteStream | Unreadable]:
    """Each must be read before the next is asked for. Links are not followed."""
    try:
        with tarfile.open(fileobj=stream, mode="r|", bufsize=BLOCK) as archive:  # type: ignore[call-overload]
            while member := archive.next():
                # The library would keep every header.
                archive.members.clear()
                if member.isfile() and is_document_name(member.name):
                    name = _member_name(stream, member.name)
                    if member.issparse():
                        yield Unreadable(name, "a sparse file", "Unpack the archive.")
                    else:
                        yield stream.part(archive.extractfile(member), name, _TAR_FAULTS)
            # tarfile takes a missing header for the end, which is really marked by zeros.
            if archive.fileobj.tell() - archive.offset < tarfile.BLOCKSIZE:
                raise tarfile.ReadError("no end mark")
    except _TAR_FAULTS as error:
        raise damaged(stream.name, error) from error


def is_zip(stream: ByteStream) -> bool:
    is_named_office = format_suffix(stream.name) in _OFFICE_SUFFIXES
    return stream.peek(4) in _ZIP_SIGNATURES and not is_named_office


def is_office_file(file: IO[bytes]) -> bool:
    """A DOCX, ODT, EPUB or XLSX is a ZIP archive too, but one document."""
    try:
        with zipfile.ZipFile(file) as archive:
            return not _OFFICE_PARTS.isdisjoint(archive.namelist())
    except _ZIP_FAULTS:
        return False
    finally:
        file.seek(0)


def zip_members(file: IO[bytes], stream: ByteStream) -> Iterator[ByteStream | Unreadable]:
    """`file` gives random access to `stream`. Members come in the order of their names."""
    try:
        archive = zipfile.ZipFile(file)
    except _ZIP_FAULTS as error:
        raise damaged(stream.name, error) from error
    with archive:
        members = [one for one in archive.infolist() if not one.filename.endswith("/")]
        members = [one for one in members if is_document_name(one.filename)]
        # No member is read past its declared size, so a bomb is known before any is opened.
        stream.inflation.add(sum(max(one.file_size, one.compress_size) for one in members))
        for member in sorted(members, key=lambda one: one.filename):
            name = _member_name(stream, member.filename)
            if member.flag_bits & 1:
                yield Unreadable(name, "locked with a password", "Unpack the archive.")
                continue
            try:
                opened = archive.open(_bounded(member))
            except NotImplementedError:
                yield Unreadable(name, "an unknown compression method", "Unpack the archive.")
            except _ZIP_FAULTS as error:
                yield damaged(name, error)
            else:
                block = _LZMA_BLOCK if member.compress_type == zipfile.ZIP_LZMA else BLOCK
                with opened:
                    yield stream.part(opened, name, _ZIP_FAULTS, block)


def _bounded(member: zipfile.ZipInfo) -> zipfile.ZipInfo:
    """zipfile inflates bzip2 with no limit, and Zstandard not at all before Python 3.14.

    Such a member is read as it is stored, and is then decompressed like any compressed file.
    """
    if member.compress_type not in (zipfile.ZIP_BZIP2, _ZIP_ZSTANDARD):
        return member
    stored = copy.copy(member)
    stored.compress_type, stored.file_size = zipfile.ZIP_STORED, member.compress_size
    del stored.CRC
    return stored


def _member_name(archive: ByteStream, path: str) -> str:
    return f"{archive.name}/{one_line(display_name(path)).removeprefix('./')}"
