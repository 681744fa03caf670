"""What is wrong with a scenario, and where."""

from __future__ import annotations

import difflib
import functools
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from naadsm.errors import InputError

KeyPath = tuple[str | int, ...]

MOST_SHOWN = 50
_MOST_CHOICES_SHOWN = 30
_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")


class Problem(NamedTuple):
    """A fault or doubt at a dotted path."""

    path: KeyPath
    message: str
    missing: str | None = None  # the key that is needed there, if that is the fault
    refers_to: str | None = None  # the section that lacks a name used there, if that is the fault

    def __str__(self) -> str:
        return f"{dotted(self.path)}: {self.message}" if self.path else self.message


class ScenarioError(InputError):
    """Every problem found in a scenario. Readers of files use `problems` to add their own places."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__(listing([str(problem) for problem in self.problems]))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.problems,)


def listing(lines: Sequence[str]) -> str:
    """One message for any number of problems."""
    if len(lines) == 1:
        return lines[0]
    rest = [f"... and {len(lines) - MOST_SHOWN:,} more"] if len(lines) > MOST_SHOWN else []
    return "\n  ".join([f"{len(lines):,} problems:", *lines[:MOST_SHOWN], *rest])


@functools.lru_cache(maxsize=4096)
def quoted(text: str) -> str:
    """Text as a TOML string."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def dotted(path: Iterable[str | int]) -> str:
    """A path as TOML writes keys, and as `Scenario.replace` takes them."""
    return ".".join(part if _BARE_KEY.fullmatch(part) else quoted(part) for part in map(str, path))


def shown(value: object) -> str:
    """A value as its author would have written it, cut short if long."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping):
        return "a table"
    if isinstance(value, list | tuple):
        return "a list"
    if isinstance(value, int) and value.bit_length() > 256:
        return "a huge number"
    text = quoted(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def some_of(names: Sequence[str], most: int = 4) -> str:
    """The first few of a list, for a message."""
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def suggestion(word: object, choices: Iterable[str]) -> str:
    """The remedy for an unknown word: the closest choice, or else all of them."""
    choices = list(choices)
    folded = {choice.casefold(): choice for choice in choices}
    wanted = word[:200].strip().casefold() if isinstance(word, str) else ""
    close = difflib.get_close_matches(wanted, folded, n=1, cutoff=0.7)
    close = close or [choice for choice in folded if len(wanted) > 2 and wanted in choice]
    if close and wanted:
        return f"Did you mean {' or '.join(quoted(folded[choice]) for choice in close[:3])}?"
    if not choices:
        return "None is defined."
    return f"Choose from {some_of([quoted(choice) for choice in choices], _MOST_CHOICES_SHOWN)}."
