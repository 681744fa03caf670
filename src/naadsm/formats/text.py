"""Reading files, and decoding text as people's programs save it."""

from __future__ import annotations

import codecs
import os
import re
import stat
import warnings
from pathlib import Path
from typing import Literal

from naadsm.errors import InputError, InputWarning

MAX_FILE_BYTES = 2_000_000_000

FilePath = str | os.PathLike[str]
FileKind = Literal["database", "parquet", "excel", "xml", "json", "text"]

_HEAD_BYTES = 4096
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SIGNATURES: dict[bytes, FileKind] = {b"SQLite format 3\0": "database", b"PAR1": "parquet", b"PK\3\4": "excel"}
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file. Save it as .xlsx or CSV, without a password",
    b"\x1f\x8b": "compressed with gzip. Unpack it first",
    b"PK\3\4": "a ZIP archive or a workbook, not text. Unpack it, or export it as text",
    b"SQLite format 3\0": "a database, not text",
    b"PAR1": "a Parquet file, not text",
    b"%PDF-": "a PDF document. Give the data file that it was made from",
    b"{\\rtf": "a word processor's document. Save it as plain text",
    b"\0\0\x27\x0a": "a shapefile. Export it as GeoJSON or CSV",
}
# What UTF-8 makes of an accented letter. Nobody means the two characters that Windows-1252 makes of this.
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf]")
# Western European words have few accented letters in a row, and their code page has five unused bytes.
_NOT_WESTERN = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}|[\x81\x8d\x8f\x90\x9d]")


def read_bytes(path: FilePath, *, limit: int | None = None) -> bytes:
    """The content of a file, or its first `limit` bytes."""
    try:
        status = os.stat(path)
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path} is a folder. Give the path of a file.")
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{path} is not an ordinary file. Save its content to a file, and give that.")
        if status.st_size == 0:
            raise InputError(f"{path} is empty.")
        if limit is None and status.st_size > MAX_FILE_BYTES:
            raise InputError(f"{path} has {status.st_size:,} bytes, and the limit is {MAX_FILE_BYTES:,}.")
        with open(path, "rb") as file:
            return file.read(limit)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the path; the current folder is {Path.cwd()}.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error


def file_kind(path: FilePath) -> FileKind:
    """What a file is, by how it begins."""
    head = read_bytes(path, limit=_HEAD_BYTES)
    for signature, kind in _SIGNATURES.items():
        if head.startswith(signature):
            return kind
    start = head.decode(_marked_encoding(head) or "utf-8", "ignore").lstrip("\ufeff \t\r\n")
    if re.match(r"<[?!\w]", start):
        return "xml"
    return "json" if re.match(r'\{\s*["}]|\[\s*[{\[]', start) else "text"


def read_text(path: FilePath, *, encoding: str | None = None) -> str:
    """The text of a file, without any byte-order mark. Line ends are left as they are."""
    return to_utf8(read_bytes(path), source=str(path), encoding=encoding).decode()


def to_utf8(data: bytes, *, source: str, encoding: str | None = None, declared: str | None = None) -> bytes:
    """Valid UTF-8 without a mark.

    Args:
        data: A file's content.
        source: Its name, for messages.
        encoding: What the caller says it is. Only a byte-order mark counts for more.
        declared: What the file says it is. Editors leave that unchanged, so valid UTF-8 counts for more.
    """
    for signature, description in _UNREADABLE.items():
        if data.startswith(signature):
            raise InputError(f"{source} is {description}.")
    known = _marked_encoding(data) or encoding
    if known is None and b"\0" in data:
        raise _not_text(source)
    if known is not None:
        data = _recoded(data, known, source)
    elif not _is_utf8(data):
        data = _recoded(data, declared or _guessed_encoding(data, source), source)
    while data.startswith(codecs.BOM_UTF8):
        data = data.removeprefix(codecs.BOM_UTF8)
    if b"\0" in data:
        raise _not_text(source)
    # DOS programs end a file with Ctrl-Z.
    data = data.removesuffix(b"\x1a")
    if not data or data.isspace():
        raise InputError(f"{source} is empty.")
    return data


def _marked_encoding(data: bytes) -> str | None:
    """The encoding shown by a byte-order mark, or by the zero bytes that UTF-16 gives to plain letters."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:_HEAD_BYTES:2], data[1:_HEAD_BYTES:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) <= len(low) / 20:
            return encoding
    return None


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _recoded(data: bytes, encoding: str, source: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"{source}, line {line}: this is not valid {encoding} text. "
            "The file is cut short, damaged or in another encoding; save it again as UTF-8."
        ) from error
    except (LookupError, UnicodeError, TypeError) as error:
        raise InputError(f"{source}: {encoding!r} is not a known encoding. Use one such as 'cp1252'.") from error


def _guessed_encoding(data: bytes, source: str) -> str:
    """Take text that is not valid UTF-8 for Windows-1252, saying so, unless it is damaged UTF-8 or plainly neither."""
    if _UTF8_LETTER.search(data):
        return "utf-8"
    foreign = _NOT_WESTERN.search(data)
    first = foreign or re.search(rb"[\x80-\xff]", data)
    start = first.start() if first else 0
    line = len(data[: start + 1].splitlines())
    before = re.split(rb'[\s,;<>"=]', data[max(start - 20, 0) : start])[-1]
    word = (before + re.split(rb'[\s,;<>"=]', data[start : start + 20])[0]).decode("cp1252", "replace")
    if foreign:
        raise InputError(
            f"{source}, line {line}: the encoding is neither UTF-8 nor Windows-1252, which would give {word!r}. "
            "Save the file as UTF-8."
        )
    warnings.warn(
        f"{source} is not UTF-8, and is read as Windows-1252, which gives {word!r} on line {line}. "
        "If that is wrong, save the file as UTF-8.",
        InputWarning,
        stacklevel=2,
    )
    return "cp1252"


def _not_text(source: str) -> InputError:
    return InputError(f"{source} is not a text file, or is damaged: it has NUL bytes. Check that it is the right file.")
