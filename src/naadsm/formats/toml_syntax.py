"""TOML text: parsing it with helpful errors, and finding the line of each key."""

from __future__ import annotations

import bisect
import re
from typing import Any

import tomli

from naadsm.errors import InputError
from naadsm.scenario.limits import DEEPEST_NESTING
from naadsm.scenario.problems import KeyPath

# Slips that people make, and their remedies. Each pattern is tried on the line at fault.
_REMEDIES = (
    ("[\u2018\u2019\u201c\u201d\u201e]", "Use straight quotes, not curly ones."),
    ("[\u00a0\u2000-\u200b\u202f\ufeff]", "It holds an invisible or non-breaking space. Type it again."),
    ("[\u2013\u2212]", "Use a plain hyphen as the minus sign."),
    (r'"[^"]*\\', "Write a path with forward slashes, or in single quotes."),
    (r"=\s*-?\d+,\d", "Write numbers with a decimal point, and without separators."),
    (r"\d\s*%", "Write a percentage as a fraction: 0.5 for 50%."),
    (r"[=\[,]\s*-?\.\d|\d\.(?!\d)", "Write a digit on each side of a decimal point."),
    (r"(?i)=\s*(true|false|yes|no)\b", "Write true or false, in lower case."),
    (r"=\s*(#.*)?$", "Give a value, or remove the line."),
    (r"=\s*\[?\s*[^\W\d]", "Put text in quotes."),
    (r"=\s*[\d.]+\s*[^\W\d]", "Leave out the unit: the key's name gives it."),
    (r"^\s*\[+[^\]\"'=]*\w +\w", 'Put a name with spaces in quotes, as in [disease.by_type."Dairy cattle"].'),
    (r"^\s*\w+\s*:", "Write key = value."),
)


def parse_toml(text: str, *, source: str) -> dict[str, Any]:
    """The tables in the text. `source` names it in errors."""
    too_deep = InputError(f"{source}: lists or tables are nested more than {DEEPEST_NESTING} deep, which is the limit.")
    try:
        tables = tomli.loads(text)
    except tomli.TOMLDecodeError as error:
        raise InputError(_syntax_message(error, text, source)) from None
    except RecursionError:
        raise too_deep from None
    except ValueError:
        raise InputError(f"{source}: a number has thousands of digits.") from None
    level: list[Any] = [tables]
    for _ in range(DEEPEST_NESTING):
        items = (item for node in level for item in (node.values() if isinstance(node, dict) else node))
        level = [item for item in items if isinstance(item, dict | list)]
    if level:
        raise too_deep
    return tables


def _syntax_message(error: tomli.TOMLDecodeError, text: str, source: str) -> str:
    lines = text.split("\n")
    line = lines[min(error.lineno, len(lines)) - 1].strip("\r\t ")[:200]
    remedy = next((remedy for pattern, remedy in _REMEDIES if re.search(pattern, line)), "")
    if error.msg.startswith("Cannot"):
        remedy = "A key or table may be given only once."
    elif error.pos >= len(error.doc):
        remedy = remedy or "It ends in the middle of something: is it cut short, or a bracket or quote left open?"
    place = f"{source}, line {error.lineno}" if len(lines) > 1 else source
    excerpt = f" in `{''.join(letter if letter.isprintable() else ' ' for letter in line)}`" if line else ""
    return f"{place}: not valid TOML ({error.msg[:1].lower()}{error.msg[1:200]}){excerpt}. {remedy}".strip()


_TOKEN = re.compile(
    r'''#[^\n]*|"""(?:[^\\]|\\.)*?"{3,5}|\'\'\'.*?'{3,5}|"(?:[^"\\]|\\.)*"|'[^']*'|[\n\[\]{}=,]|[^\s\[\]{}=,#"']+''',
    re.DOTALL,
)


class KeyLines:
    """Where the keys of valid TOML text stand. Parsers do not tell, so the text is scanned again."""

    def __init__(self, text: str) -> None:
        self._breaks = [match.start() for match in re.finditer("\n", text)]
        self._tokens = [(match[0], match.start()) for match in _TOKEN.finditer(text) if match[0][0] not in "#\n"]
        self._tokens.append(("", len(text)))
        self._next = 0
        self._offsets: dict[KeyPath, int] = {}
        self._entries: dict[KeyPath, int] = {}  # of each array of tables so far
        table: KeyPath = ()
        while self._peek():
            if self._peek() == "[":
                table = self._header()
            else:
                self._assignment(table)

    def line(self, path: KeyPath) -> int | None:
        """The line of a key or, if it is not in the text, of the nearest table above it."""
        for length in range(len(path), 0, -1):
            if path[:length] in self._offsets:
                return bisect.bisect_left(self._breaks, self._offsets[path[:length]]) + 1
        return None

    def _peek(self) -> str:
        return self._tokens[self._next][0]

    def _take(self, token: str) -> bool:
        found = self._peek() == token
        self._next += found
        return found

    def _mark(self, path: KeyPath, offset: int) -> None:
        self._offsets[path] = offset
        for length in range(1, len(path)):
            self._offsets.setdefault(path[:length], offset)

    def _key(self) -> list[str]:
        parts: list[str] = []
        while (token := self._peek()) not in ("=", "]", ""):
            parts += [tomli.loads(f"key = {token}")["key"]] if token[0] in "\"'" else filter(None, token.split("."))
            self._next += 1
        return parts

    def _header(self) -> KeyPath:
        offset = self._tokens[self._next][1]
        self._take("[")
        is_entry = self._take("[")
        path: KeyPath = ()
        *parents, last = self._key()
        for part in parents:
            path = (*path, part)
            path = (*path, self._entries[path] - 1) if path in self._entries else path
        path = (*path, last)
        if is_entry:
            self._entries[path] = self._entries.get(path, 0) + 1
            path = (*path, self._entries[path] - 1)
        self._next += 1 + is_entry
        self._mark(path, offset)
        return path

    def _assignment(self, table: KeyPath) -> None:
        path = (*table, *self._key())
        self._take("=")
        self._value(path)

    def _value(self, path: KeyPath) -> None:
        token, offset = self._tokens[self._next]
        self._mark(path, offset)
        self._next += 1
        index = 0
        while token in ("[", "{") and not self._take("]" if token == "[" else "}"):
            if token == "[":
                self._value((*path, index))
            else:
                self._assignment(path)
            self._take(",")
            index += 1
        if re.fullmatch(r"\d{4}-\d\d-\d\d", token) and re.match(r"\d\d:", self._peek()):
            self._next += 1  # a space may part a date from its time
