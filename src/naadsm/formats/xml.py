"""Parsing XML safely, with line numbers. Entities are refused and nothing is fetched."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from naadsm.errors import InputError
from naadsm.formats.text import FilePath, read_bytes, to_utf8

if TYPE_CHECKING:
    from lxml.etree import _Element as Element

_CHUNK_BYTES = 1 << 16
_PARSER_OPTIONS: dict[str, Any] = {
    "encoding": "utf-8",
    "load_dtd": False,
    "no_network": True,
    "remove_comments": True,
    "remove_pis": True,
    "resolve_entities": False,
}
# NAADSM's own exports use xdf without declaring it.
_USUAL_PREFIXES = {
    b"gml": b"http://www.opengis.net/gml",
    b"naadsm": b"http://www.naadsm.org/schema",
    b"xdf": b"http://xml.gsfc.nasa.gov/XDF",
    b"xsd": b"http://www.w3.org/2001/XMLSchema",
    b"xsi": b"http://www.w3.org/2001/XMLSchema-instance",
}
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""", re.IGNORECASE)
_PROLOG_PART = re.compile(rb"\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>", re.DOTALL | re.IGNORECASE)
_START_TAG = re.compile(rb"""<([^\s<>/!?]+)((?:[^<>"']|"[^"]*"|'[^']*')*+)>""")


def parse_xml(path: FilePath, *, encoding: str | None = None) -> Element:
    """The root element of a file, without comments. Each element has its `sourceline`."""
    from lxml import etree

    data, _ = _prepared(path, encoding)
    try:
        return etree.fromstring(data, etree.XMLParser(**_PARSER_OPTIONS))
    except etree.XMLSyntaxError as error:
        raise _malformed(path, error) from error


def stream_xml(path: FilePath, *, encoding: str | None = None) -> Iterator[Element]:
    """Yield the root element, then each of its children, which is valid only until the next is asked for."""
    from lxml import etree

    data, root_name = _prepared(path, encoding)
    parser: Any = etree.XMLPullParser(events=["start"], tag=f"{{*}}{root_name}", **_PARSER_OPTIONS)
    root = None
    try:
        for start in range(0, len(data), _CHUNK_BYTES):
            parser.feed(data[start : start + _CHUNK_BYTES])
            for _, element in parser.read_events():
                if root is None:
                    root = element
                    yield root
            if root is not None:
                # The last child may be incomplete.
                yield from root[:-1]
                del root[:-1]
        last = parser.close()
    except etree.XMLSyntaxError as error:
        # The pull parser can lose the cause, which parsing the whole file again gives.
        parse_xml(path, encoding=encoding)
        raise _malformed(path, error) from error
    if root is None:
        yield last
    yield from last


def local_name(element: Element) -> str:
    """An element's name without its namespace."""
    return str(element.tag).rpartition("}")[2]


def _prepared(path: FilePath, encoding: str | None) -> tuple[bytes, str]:
    """The document in UTF-8 with its prolog blanked and the usual prefixes declared, and the name of its root."""
    data = read_bytes(path)
    data = to_utf8(data, source=str(path), encoding=encoding, declared=_declared_code_page(data))
    if b"\n" not in data:
        data = data.replace(b"\r", b"\n")
    start = 0
    while part := _PROLOG_PART.match(data, start):
        if part[0][:9].upper() == b"<!DOCTYPE" and b"<!ENTITY" in part[0].upper():
            line = data.count(b"\n", 0, start) + 1
            raise InputError(
                f"{path}, line {line}: XML entities (<!ENTITY ...>) are not allowed. "
                "Remove the DOCTYPE, and write out the text that the entities stand for."
            )
        start = part.end()
    lines_before = data.count(b"\n", 0, start)
    root = _START_TAG.match(data, start)
    if root is None:
        found = data[start : start + 30].decode(errors="ignore")
        raise InputError(
            f"{path}, line {lines_before + 1}: expected an XML element, but found {found!r}. "
            "The file is cut short, or is not XML."
        )
    declarations = [
        b' xmlns:%s="%s"' % (prefix, name)
        for prefix, name in _USUAL_PREFIXES.items()
        if not re.search(rb"xmlns:%s\s*=" % prefix, root[2])
    ]
    parts = [b"\n" * lines_before, b"<", root[1], *declarations, memoryview(data)[root.end(1) :]]
    return b"".join(parts), root[1].decode().rpartition(":")[2].replace("{", "").replace("}", "")


def _declared_code_page(data: bytes) -> str | None:
    declaration = _DECLARED_ENCODING.match(data)
    name = declaration[1].decode().lower() if declaration else ""
    if not name or re.match("utf|ucs|unicode|ansi|(us-)?ascii", name):
        return None
    # Windows programs call their code page Latin-1, from which it differs only where Latin-1 has no letters.
    is_windows = name in ("iso-8859-1", "latin1", "latin-1") and not re.search(rb"[\x81\x8d\x8f\x90\x9d]", data)
    return "cp1252" if is_windows else name


def _malformed(path: FilePath, error: SyntaxError) -> InputError:
    cause = re.sub(r",? line \d+, column \d+$", "", error.msg).strip()
    if "Premature end" in cause or "Couldn't find end" in cause:
        remedy = "The file seems to be cut short: export or copy it again"
    elif "depth" in cause or "XML_PARSE_HUGE" in cause:
        cause, remedy = "it is nested too deeply or has too long a value", "The limits are 256 levels and 10 MB"
    elif "ntity" in cause:
        remedy = "XML entities are not allowed: write the character itself, and & as &amp;"
    else:
        remedy = "Correct it there, or export the file again"
    return InputError(f"{path}, line {error.lineno}: the XML is not well formed ({cause}). {remedy}.")
