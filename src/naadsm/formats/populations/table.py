"""From a table with a header to a population: what all the formats but ADSM's database share."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pyarrow.compute as pc

from naadsm.errors import InputError, InputWarning
from naadsm.formats.arrow import ArrowArray, to_arrow, to_numpy
from naadsm.formats.populations import cells, numerals
from naadsm.formats.populations.crs import chosen_crs, to_degrees
from naadsm.formats.populations.headers import Vocabulary, is_own_layout, squeezed
from naadsm.population import Population
from naadsm.population.arrays import as_coded, as_text
from naadsm.population.columns import (
    FIELDS,
    Coded,
    Extra,
    Numbers,
    check_unit_count,
    checked_columns,
    plain_spelling,
    type_key,
)
from naadsm.population.population import from_columns
from naadsm.population.problems import Problems
from naadsm.population.states import state_code
from naadsm.population.text_column import TextColumn

if TYPE_CHECKING:
    from pyproj import CRS


@dataclass
class Table:
    """The content of a file or frame, not yet interpreted.

    Attributes:
        source: Its name, for messages.
        header: The name of each column.
        columns: Each is a NumPy array of numbers or booleans, or an Arrow `large_string` array without nulls.
        place: Says where the row at a position is.
        is_typed: Whether the format tells text from numbers. If not, text is trimmed and may be protected.
        noun: What the format calls a column.
        usual_mark: The decimal mark to assume if the coordinates show none.
        crs: The coordinate reference system that the file declares.
        faults: What is wrong with rows that had to be left out, each with the position of the next row.
    """

    source: str
    header: list[str]
    columns: list[ArrowArray]
    place: Callable[[int], str]
    is_typed: bool
    noun: str = "column"
    usual_mark: str | None = "."
    crs: object = None
    faults: list[tuple[int, str]] = field(default_factory=list)


def population_of(
    table: Table, vocabulary: Vocabulary, *, crs: object, type_names: Mapping[int, str] | None
) -> Population:
    """Interpret a table, or refuse it with all its problems."""
    system = chosen_crs(table.source, given=crs, declared=table.crs)
    chosen = _chosen_columns(table, vocabulary, system)
    labels = {field: f"{table.noun} {table.header[column]!r}" for field, column in chosen.items()}
    if "initial_state" in chosen and squeezed(table.header[chosen["initial_state"]]) == "state":
        labels["initial_state"] += " (rename it if it is not the disease state)"
    problems = Problems(table.source, place=table.place, labels=labels)
    for position, fault in table.faults:
        problems.add_line(position, fault)
    if not len(table.columns[0]):
        problems.refuse_if_any()
    check_unit_count(len(table.columns[0]), table.source)

    # What this package wrote with types is taken exactly as it is.
    is_exact = table.is_typed and is_own_layout(table.header)
    data = {field: _tidy(table.columns[column], table, is_exact) for field, column in chosen.items()}
    east, north = ("x", "y") if "x" in chosen else ("lon", "lat")
    are_degrees = system is None or system.is_geographic
    coordinates = [data[field] for field in (east, north) if _is_text(data[field])]
    mark = numerals.decimal_mark(coordinates, are_degrees=are_degrees) or table.usual_mark

    def numbers(field: str) -> Numbers:
        if not _is_text(data[field]) and data[field].dtype.kind != "b":
            return np.asarray(data[field])
        return numerals.parse_numbers(_as_cells(data[field]), field, problems, mark=mark)

    lat, lon = numbers(north), numbers(east)
    if system is not None:
        lat, lon = to_degrees(lon, lat, system, problems)
    types = _coded(data["production_type"])
    if type_names is not None:
        types = _named_types(types, type_names)
    ids = _text(data["id"], table) if "id" in data else None
    columns = checked_columns(
        problems,
        ids=ids if ids is not None and ids.data else None,
        types=types if is_exact else _merged_spellings(types, table),
        sizes=numbers("size"),
        lat=lat,
        lon=lon,
        states=_coded(data["initial_state"]) if "initial_state" in data else None,
        days_in_state=numbers("days_in_state") if "days_in_state" in data else None,
        days_left_in_state=numbers("days_left_in_state") if "days_left_in_state" in data else None,
        extra=_extra(table, chosen, mark),
    )
    _warn_of_lookalikes(table, vocabulary, chosen)
    return from_columns(columns)


def _chosen_columns(table: Table, vocabulary: Vocabulary, system: CRS | None) -> dict[str, int]:
    """The column that each field is read from."""
    found = vocabulary.candidates(table.header)
    has_degrees, has_plane = ({*pair} <= found.keys() for pair in (("lat", "lon"), ("x", "y")))
    if system is None and has_plane and not has_degrees:
        raise InputError(
            f"{table.source} has x and y, but no coordinate reference system. Give it as crs, such as 'EPSG:5070', "
            "or name the columns lon and lat if they hold degrees."
        )
    if system is not None and system.is_projected and has_degrees and not has_plane:
        raise InputError(
            f"{table.source} has latitude and longitude, but the CRS is a projected one. "
            "Leave the CRS out, or name the columns x and y if they are not in degrees."
        )
    on_plane = system is not None and (has_plane or system.is_projected)
    place, unused = (("x", "y"), ("lat", "lon")) if on_plane else (("lat", "lon"), ("x", "y"))
    vocabulary.refuse_missing(table.source, table.header, ("production_type", "size", *place))
    found = {field: columns for field, columns in found.items() if field not in unused}
    if "initial_state" in found and _is_geographic_state(table, found["initial_state"][0]):
        del found["initial_state"]
    for name, (first, *others) in found.items():
        for other in others:
            if not _as_cells(table.columns[first]).equals(_as_cells(table.columns[other])):
                raise InputError(
                    f"{table.source}: {table.noun}s {table.header[first]!r} and {table.header[other]!r} both give "
                    f"{name}, and they differ. Remove or rename one of them."
                )
    return {field: columns[0] for field, columns in found.items()}


def _is_geographic_state(table: Table, column: int) -> bool:
    """In FLAPS's layout, `state` is a state of the USA."""
    names = list(map(squeezed, table.header))
    is_flaps = names[column] == "state" and ("fips" in names or "commoditytype" in names)
    return is_flaps and not any(map(_is_state_word, _coded(table.columns[column]).names))


def _is_state_word(text: str) -> bool:
    return state_code(text) is not None and not text.strip()[0].isdigit()


def _is_text(column: ArrowArray) -> bool:
    return not isinstance(column, np.ndarray)


def _as_cells(column: ArrowArray) -> ArrowArray:
    return column if _is_text(column) else to_arrow(as_text(column))


def _tidy(column: ArrowArray, table: Table, is_exact: bool) -> ArrowArray:
    return cells.trimmed(column) if _is_text(column) and table.is_typed and not is_exact else column


def _text(column: ArrowArray, table: Table) -> TextColumn:
    return TextColumn.from_arrow(_as_cells(column)) if table.is_typed else cells.cell_text(_as_cells(column))


def _coded(column: ArrowArray) -> Coded:
    if not _is_text(column):
        return as_coded(column)
    encoded = pc.dictionary_encode(column)
    return Coded(to_numpy(encoded.indices), TextColumn.from_arrow(encoded.dictionary).tolist())


def _named_types(types: Coded, type_names: Mapping[int, str]) -> Coded:
    """Replace numbers by names, unless they are names themselves."""
    names = {str(key): name for key, name in type_names.items() if str(key) not in type_names.values()}
    return Coded(types.codes, [names.get(name, name) for name in types.names])


def _merged_spellings(types: Coded, table: Table) -> Coded:
    """Give names that differ only in case or spacing their commonest spelling. Protected names stay apart."""
    counts = np.bincount(types.codes, minlength=len(types.names))
    commonest: dict[str, str] = {}
    names = list(types.names)
    merged = []
    for code in np.argsort(-counts, kind="stable").tolist():
        if not table.is_typed and cells.unprotected(names[code]) != names[code]:
            names[code] = cells.unprotected(names[code])
            continue
        name = plain_spelling(names[code])
        names[code] = commonest.setdefault(type_key(name), name)
        if names[code] != name:
            merged.append(f"{name!r} as {names[code]!r}")
    if merged:
        _warn(f"{table.source} spells production types in several ways. It is read with {', '.join(merged[:10])}.")
    return Coded(types.codes, names)


def _extra(table: Table, chosen: Mapping[str, int], mark: str | None) -> dict[str, Extra]:
    extra: dict[str, Extra] = {}
    for number, (title, column) in enumerate(zip(table.header, table.columns, strict=True)):
        if number in chosen.values() or (not title and _is_text(column) and not TextColumn.from_arrow(column).data):
            continue
        printable = "".join(character if character.isprintable() else " " for character in title)
        name = stem = printable.strip() or f"column_{number + 1}"
        copy = 1
        while name in extra or name in FIELDS:
            copy += 1
            name = f"{stem}_{copy}"
        if not _is_text(column):
            extra[name] = column
        else:
            extra[name] = TextColumn.from_arrow(column) if table.is_typed else cells.inferred(column, mark=mark)
    return extra


def _warn_of_lookalikes(table: Table, vocabulary: Vocabulary, chosen: Mapping[str, int]) -> None:
    """A misspelt optional column would otherwise pass for an extra one in silence."""
    others = {name: table.columns[number] for number, name in enumerate(table.header) if number not in chosen.values()}
    for optional in ("id", "initial_state", "days_in_state", "days_left_in_state"):
        if optional in chosen:
            continue
        name = vocabulary.lookalike(optional, list(others))
        if name is None and optional == "initial_state":
            name = next((name for name, column in others.items() if _holds_states(column)), None)
        if name is not None:
            _warn(
                f"{table.source} has no {table.noun} for {optional}, and {name!r} is kept as an extra one. "
                f"If it holds that, name it {optional}."
            )


def _holds_states(column: ArrowArray) -> bool:
    return _is_text(column) and all(map(_is_state_word, _coded(column[:1000]).names))


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)
