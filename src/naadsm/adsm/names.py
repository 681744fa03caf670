"""ADSM's names for the columns of its daily table."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from naadsm.errors import InputError

ENGINE_VERSION = (3, 5, 0)
VERSION_NAMES = ("versionMajor", "versionMinor", "versionRelease")
BACKGROUND = "Background"

_ASCII_SPACE = re.compile(r"[ \t\n\r\f\v]+")


class Column(NamedTuple):
    """A column of the daily table: a variable, for one zone or none, and for one production type or all."""

    variable: str
    zone: str | None = None
    production_type: str | None = None
    background: bool = False

    @property
    def name(self) -> str:
        zone = BACKGROUND if self.background else self.zone
        return self.variable + name_part(zone or "") + name_part(self.production_type or "")

    def describe(self) -> str:
        words = [self.variable]
        if self.background:
            words.append("outside all zones")
        if self.zone is not None:
            words.append(f"of the zone {self.zone!r}")
        if self.production_type is not None:
            words.append(f"for the production type {self.production_type!r}")
        return " ".join(words)


def name_part(name: str) -> str:
    """A type's or zone's name as it appears in a column's: "High risk" is "HighRisk". Only ASCII letters are raised."""
    return "".join(
        word[0].upper() + word[1:] if word[:1].islower() and word[0].isascii() else word
        for word in _ASCII_SPACE.split(name)
    )


def header(columns: Sequence[Column]) -> list[str]:
    """The columns' names. ADSM joins their parts without separators, so two can coincide; that is refused."""
    named: dict[str, Column] = {}
    for column in columns:
        other = named.setdefault(column.name, column)
        if other != column:
            raise InputError(
                f"ADSM's table would have two columns called {column.name}: {other.describe()}, and "
                f"{column.describe()}. Rename the production type or zone, or use `naadsm run`, which takes any name."
            )
    return list(named)
