"""Collecting everything that is wrong with a population, to report it at once."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from naadsm.errors import InputError

_SHOWN_PER_KIND = 10
_SHOWN_IN_ALL = 50
_SHOWN_CHARACTERS = 60


class Problems:
    """The problems of one source of units.

    Args:
        source: The file's name, or what stands for it.
        place: Says where the unit at a position is, such as "row 12".
        labels: What the source calls each field, such as "column 'Lat'".
    """

    def __init__(
        self,
        source: str,
        *,
        place: Callable[[int], str] = "position {}".format,
        labels: Mapping[str, str] | None = None,
    ) -> None:
        self.source = source
        self.place = place
        self.labels = dict(labels or {})
        self._count = 0
        self._lines: list[tuple[int, str]] = []
        self._reported: dict[str, NDArray[np.intp]] = {}

    def add(
        self,
        field: str,
        positions: NDArray[np.intp] | Sequence[int],
        value: Callable[[int], object],
        remedy: str | Callable[[int], str],
    ) -> None:
        """Record one kind of problem in some cells of a field. Only a cell's first problem is kept."""
        if not len(positions):
            return
        earlier = self._reported.get(field, np.empty(0, np.intp))
        fresh = np.setdiff1d(positions, earlier)
        self._reported[field] = np.concatenate([earlier, fresh])
        self._count += len(fresh)
        for position in fresh[:_SHOWN_PER_KIND].tolist():
            advice = remedy if isinstance(remedy, str) else remedy(position)
            where = f"{self.place(position)}, {self.labels.get(field, field)}"
            self._lines.append((position, f"{where}: {shown(value(position))} {advice}."))

    def add_line(self, position: int, line: str) -> None:
        """Record a problem that is not about one cell. It is listed among those of this position."""
        self._count += 1
        if len(self._lines) < _SHOWN_IN_ALL:
            self._lines.append((position, line))

    def refuse_if_any(self) -> None:
        """Raise one error that lists the problems in the source's order."""
        if not self._count:
            return
        lines = [line for _, line in sorted(self._lines, key=lambda entry: entry[0])[:_SHOWN_IN_ALL]]
        if self._count == 1:
            raise InputError(f"{self.source}, {lines[0]}")
        if self._count > len(lines):
            lines.append(f"... and {self._count - len(lines):,} more.")
        raise InputError("\n  ".join([f"{self.source} has {self._count:,} problems:", *lines]))


def shown(value: Any) -> str:
    """A value as a message quotes it."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or (isinstance(value, str) and not value):
        return "an empty value"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    text = repr(value)
    return text if len(text) <= _SHOWN_CHARACTERS else f"{text[:_SHOWN_CHARACTERS]}..."
