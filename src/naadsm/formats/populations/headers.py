"""Which column of a table holds which field."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Mapping, Sequence

from naadsm.errors import InputError
from naadsm.population.columns import FIELDS

HEADER_SEARCH_ROWS = 100

# Each field's names in NAADSM, ADSM and FLAPS, squeezed. Those in a later group count only without an earlier one.
_NAMES = {
    "id": ("id unitid herdid iddelhato iddelaunidad", "premisesid farmid"),
    "production_type": ("productiontype tipodeproduccion", "productiontypeid", "commoditytype", "type species"),
    "size": ("size unitsize herdsize initialsize tamanodelhato", "population animals"),
    "lat": ("lat latitude latitud",),
    "lon": ("lon long longitude longitud lng",),
    "x": ("x easting",),
    "y": ("y northing",),
    "initial_state": ("initialstate status initialstatecode estado initialstatus diseasestate", "state"),
    "days_in_state": ("daysinstate daysinstatus daysininitialstate daysininitialstatus diaseneseestado",),
    "days_left_in_state": (
        "daysleftinstate daysleftinstatus daysleftininitialstate daysleftininitialstatus "
        "diasapermanacereneseestado diasapermanecereneseestado",
    ),
}
_RANKS = {
    name: (field, rank)
    for field, groups in _NAMES.items()
    for rank, group in enumerate(groups, start=1)
    for name in group.split()
}
_USUAL_NAMES = {
    "production_type": "production_type, ProductionType or commodityType",
    "size": "size, UnitSize or HerdSize",
    "lat": "lat or latitude",
    "lon": "lon or longitude",
    "x": "x or easting",
    "y": "y or northing",
}


def squeezed(name: str) -> str:
    """A name without case, accents, spaces or punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name).casefold())


def is_own_layout(header: Sequence[str]) -> bool:
    """Whether the header begins as those that this package writes."""
    return tuple(header[: len(FIELDS)]) == FIELDS


class Vocabulary:
    """The names by which fields are recognised: the usual ones, after any that the caller gives."""

    def __init__(self, columns: Mapping[str, str] | None = None) -> None:
        if columns is not None and not isinstance(columns, Mapping):
            raise InputError(f"columns is {columns!r}. Give a mapping such as {{'size': 'head_count'}}.")
        self._given = {field: str(name) for field, name in (columns or {}).items()}
        if unknown := [field for field in self._given if field not in _NAMES]:
            raise InputError(f"columns has the key {unknown[0]!r}. Its keys are fields: {', '.join(_NAMES)}.")
        if len(set(map(squeezed, self._given.values()))) < len(self._given):
            raise InputError(f"columns gives one column for two fields: {self._given}. Give each its own.")
        usual = {name: entry for name, entry in _RANKS.items() if entry[0] not in self._given}
        self._ranks = usual | {squeezed(name): (field, 0) for field, name in self._given.items()}

    def field_of(self, name: str) -> str | None:
        """The field that a column of this name may hold."""
        return self._ranks.get(squeezed(name), (None, 0))[0]

    def score(self, row: Sequence[str]) -> int:
        """How many fields this row would name if it were the header."""
        return len({self.field_of(cell) for cell in row} - {None})

    def candidates(self, header: Sequence[str]) -> dict[str, list[int]]:
        """For each field that the header has, the columns with the best claim to it."""
        ranked: dict[str, dict[int, list[int]]] = {}
        own_layout = is_own_layout(header) and not self._given
        for column, name in enumerate(header):
            field, rank = self._ranks.get(squeezed(name), (None, 0))
            if field is not None:
                rank = 0 if own_layout and name == field else rank
                ranked.setdefault(field, {}).setdefault(rank, []).append(column)
        return {field: by_rank[min(by_rank)] for field, by_rank in ranked.items()}

    def lookalike(self, field: str, names: Sequence[str]) -> str | None:
        """The one among these names that looks like a slip for the field's, if any."""
        for name in names:
            if self.field_of(name) is None:
                spelling = squeezed(re.sub(r"[(\[].*", "", name))
                close = difflib.get_close_matches(spelling, list(_RANKS), n=1, cutoff=0.8)
                # Shapefiles cut names to ten characters.
                cut = len(name) == 10 and len(spelling) > 7 and _NAMES[field][0].startswith(spelling)
                if cut or (close and _RANKS[close[0]][0] == field):
                    return name
        return None

    def refuse_missing(self, source: str, header: Sequence[str], fields: Sequence[str]) -> None:
        """Refuse a header that lacks any of these fields, or a column that the caller named."""
        present = self.candidates(header)
        lines = []
        for field in dict.fromkeys([*fields, *self._given]):
            if field in present:
                continue
            if field in self._given:
                lines.append(f"{self._given[field]!r}, which was given for {field}.")
            else:
                guess = self.lookalike(field, header)
                lines.append(f"{field}: name it {_USUAL_NAMES[field]}." + (f" Is it {guess!r}?" if guess else ""))
        if lines:
            found = ", ".join(repr(name[:40]) for name in header[:30] if name)
            start = f"{source} is missing {'a column' if len(lines) == 1 else 'columns'} (it has {found or 'none'}):"
            raise InputError("\n  ".join([start, *lines]))


def no_header(source: str, first_row: str) -> InputError:
    """The error for a table in which no row names the columns."""
    return InputError(
        f"{source} has no header row among its first {HEADER_SEARCH_ROWS}; it begins {first_row[:60]!r}. "
        "A population needs a row that names the columns, such as: id,production_type,size,lat,lon,initial_state"
    )
