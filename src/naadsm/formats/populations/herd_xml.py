"""The herd XML of NAADSM and ADSM."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from naadsm.errors import InputError, InputWarning
from naadsm.formats.arrow import ArrowArray, to_arrow
from naadsm.formats.populations.cells import trimmed
from naadsm.formats.populations.headers import Vocabulary, squeezed
from naadsm.formats.populations.labels import label_in_notes, unique_ids
from naadsm.formats.populations.numerals import matching
from naadsm.formats.populations.table import Table
from naadsm.formats.xml import local_name, stream_xml
from naadsm.population.limits import MAX_EXTRA_COLUMNS
from naadsm.population.text_column import TextColumn

_CANDIDATE_FLAG = "may-be-initially-infected"
# Where a herd has both of a pair, ADSM reads the first.
_FALLBACKS = (("id", "unitid"), ("status", "initialstate"))


class _Herds:
    """The text of each element of the herds, as columns."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.lines: list[int] = []
        self.names: dict[str, str] = {}
        self.columns: dict[str, list[str]] = {}
        self.faults: list[tuple[int, str]] = []
        self._by_tag: dict[str, list[str]] = {}

    def add(self, herd: Any) -> None:
        position = len(self.lines)
        self.lines.append(herd.sourceline)
        values = herd.items()
        for element in herd.iterdescendants():
            if not len(element):
                values.append((element.tag, element.text or ""))
        for tag, text in values:
            column = self._by_tag.get(tag) or self._column_for(tag)
            if len(column) < position:
                column += [""] * (position - len(column))
            if len(column) == position:
                column.append(text)
            else:
                name = tag.rpartition("}")[2]
                self.faults.append((position, f"{self.place(position)}: <{name}> is given twice. Remove one."))

    def place(self, position: int) -> str:
        return f"herd at line {self.lines[position]}"

    def cells(self, key: str) -> ArrowArray:
        column = self.columns[key]
        return trimmed(to_arrow(TextColumn.from_strings(column + [""] * (len(self.lines) - len(column)))))

    def _column_for(self, tag: str) -> list[str]:
        name = tag.rpartition("}")[2]
        self.names.setdefault(squeezed(name), name)
        if len(self.names) > MAX_EXTRA_COLUMNS:
            raise InputError(f"{self.source}: its herds have over {MAX_EXTRA_COLUMNS:,} kinds of element, the limit.")
        self._by_tag[tag] = self.columns.setdefault(squeezed(name), [])
        return self._by_tag[tag]


def read_herd_xml(path: Path, vocabulary: Vocabulary, *, encoding: str | None) -> Table:
    """A table with a column for each element that herds have."""
    elements = stream_xml(path, encoding=encoding)
    root = local_name(next(elements))
    if squeezed(root) != "herds":
        kind = "a NAADSM scenario, not a population" if root == "disease-simulation" else "not herd XML"
        raise InputError(f"{path} is {kind}: its root is <{root}>. Give the file whose root is <herds>.")
    herds = _Herds(str(path))
    crs = None
    for element in elements:
        name = "herd" if element.tag == "herd" else squeezed(local_name(element))
        if name == "herd":
            herds.add(element)
        elif name == "spatialreference":
            crs = _declared_crs(element)
        elif name != "productiontypes":
            _pass_over(element, herds)
    if not herds.lines:
        raise InputError(f"{path} has no units: there is no <herd> directly inside <herds>.")

    columns = {key: herds.cells(key) for key in herds.columns}
    for first, second in _FALLBACKS:
        if first in columns and second in columns:
            pairs = zip(_texts(columns[first]), _texts(columns.pop(second)), strict=True)
            columns[first] = to_arrow(TextColumn.from_strings([text or other for text, other in pairs]))
    _complete_ids(columns, herds, vocabulary)
    if squeezed(_CANDIDATE_FLAG) in columns:
        herds.names[squeezed(_CANDIDATE_FLAG)] = _CANDIDATE_FLAG
        columns[squeezed(_CANDIDATE_FLAG)] = _flags(columns[squeezed(_CANDIDATE_FLAG)], herds)
    # A reference system says nothing about herds that are placed in degrees.
    on_plane = "x" in columns and "y" in columns
    return Table(
        str(path),
        header=[herds.names[key] for key in columns],
        columns=list(columns.values()),
        place=herds.place,
        is_typed=False,
        noun="element",
        crs=crs if on_plane else None,
        faults=herds.faults,
    )


def _texts(cells: ArrowArray) -> list[str]:
    return TextColumn.from_arrow(cells).tolist()


def _declared_crs(element: Any) -> str | None:
    given = {squeezed(local_name(child)): (child.text or "").strip() for child in element}
    return next((given[name] for name in ("proj4", "wkt", "esriprj", "projcs") if given.get(name)), None)


def _pass_over(element: Any, herds: _Herds) -> None:
    """An unknown element is harmless unless it seems to hold units, which would be lost."""
    where = f"line {element.sourceline}: <{local_name(element)}> is not an element of <herds>"
    if any(squeezed(local_name(inner)) in ("herd", "location", "size") for inner in element.iterdescendants()):
        herds.faults.append((len(herds.lines), f"{where}. Give each unit as a <herd> directly inside <herds>."))
    else:
        warnings.warn(f"{herds.source}, {where}, and is ignored.", InputWarning, stacklevel=2)


def _complete_ids(columns: dict[str, ArrowArray], herds: _Herds, vocabulary: Vocabulary) -> None:
    """A herd without an ID takes the one in its notes, or else its number in the file."""
    key = next((key for key in columns if vocabulary.field_of(key) == "id"), "id")
    if key in columns and TextColumn.from_arrow(columns[key]).lengths().all():
        return
    if key not in columns and "usernotes" not in columns:
        return
    blank = [""] * len(herds.lines)
    labels, notes = (_texts(columns[name]) if name in columns else blank for name in (key, "usernotes"))
    labels = [label or label_in_notes(note) for label, note in zip(labels, notes, strict=True)]
    herds.names.setdefault(key, key)
    columns[key] = to_arrow(TextColumn.from_strings(unique_ids(labels, range(1, len(blank) + 1), rename_repeats=False)))


def _flags(cells: ArrowArray, herds: _Herds) -> ArrowArray:
    flags = matching(cells, "(?i)^(-?1|t|true|y|yes)$")
    for position in np.flatnonzero(~flags & ~matching(cells, "(?i)^(|0|f|false|n|no)$")).tolist():
        where = f"{herds.place(position)}, element {_CANDIDATE_FLAG!r}"
        herds.faults.append((position, f"{where}: {cells[position].as_py()!r} is not allowed. Give true or false."))
    return flags
