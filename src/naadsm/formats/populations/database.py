"""The units of an ADSM database, of any schema generation.

Making a Python object of each value would take most of the time, so SQLite joins whole columns into one text each.
"""

from __future__ import annotations

import sqlite3
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from naadsm.errors import InputError, InputWarning
from naadsm.formats.populations.labels import label_in_notes, unique_ids
from naadsm.formats.sqlite import open_database, table_columns
from naadsm.population import Population
from naadsm.population.arrays import as_coded, as_numbers, text_of
from naadsm.population.columns import Coded, Extra, Numbers, check_unit_count, checked_columns
from naadsm.population.plane import wrapped
from naadsm.population.population import from_columns
from naadsm.population.problems import Problems
from naadsm.population.text_column import TextColumn

_UNITS = "ScenarioCreator_unit"
_TYPES = "ScenarioCreator_productiontype"
# Without an index, every query meets the rows in the same, stored order.
_ALL_UNITS = f"{_UNITS} NOT INDEXED"
_REQUIRED = {
    "production_type": "production_type_id",
    "size": "initial_size",
    "lat": "latitude",
    "lon": "longitude",
    "initial_state": "initial_state",
}
_TIMERS = {"days_in_state": "days_in_initial_state", "days_left_in_state": "days_left_in_initial_state"}
# SQLite rounds floats that it turns into text. Multiplied by this, those from 1/8 to 255 are exact 64-bit integers.
_SCALE = 2**55
_EXACT_FROM, _EXACT_TO = 0.125, 255


def read_database(path: Path) -> Population:
    """The population of an ADSM scenario database."""
    with open_database(path) as database:
        present = table_columns(database, _UNITS)
        if not present or not table_columns(database, _TYPES):
            raise InputError(f"{path} is not an ADSM scenario: it lacks the table {_TYPES if present else _UNITS}.")
        if missing := [column for column in ("id", *_REQUIRED.values()) if column not in present]:
            raise InputError(f"{path}: the table {_UNITS} lacks {', '.join(missing)}. Save it again from ADSM.")
        (count,) = database.execute(f"SELECT count(*) FROM {_UNITS}").fetchone()
        check_unit_count(count, str(path))

        label = "coalesce(unit_id, '')" if "unit_id" in present else "''"
        values = ["id", "production_type_id", "initial_size", _scaled("latitude"), _scaled("longitude")]
        lists = ", ".join(f"group_concat({value})" for value in values)
        joined_keys, joined_types, joined_sizes, joined_lat, joined_lon, joined_labels = database.execute(
            f"SELECT {lists}, group_concat({label} || char(0), '') FROM {_ALL_UNITS}"
        ).fetchone()
        keys = _split_integers(joined_keys, count)
        if keys is None or np.any(keys[1:] <= keys[:-1]):
            raise InputError(f"{path}: the column id of {_UNITS} is not its primary key. Save it again from ADSM.")
        problems = Problems(
            str(path),
            place=lambda position: f"table {_UNITS}, row with id {keys[position]}",
            labels={field: f"column {name}" for field, name in {**_REQUIRED, **_TIMERS, "id": "unit_id"}.items()},
        )

        def integers(joined: str | None, field: str) -> Numbers:
            values = _split_integers(joined, count)
            return _numbers(database, field, problems) if values is None else values

        labels = _labels(database, joined_labels, keys, present)
        ids, extra = _ids(labels, keys, path)
        lat = _degrees(database, joined_lat, "lat", count, problems)
        lon = _degrees(database, joined_lon, "lon", count, problems)
        # ADSM's engine takes longitudes counted east to 360.
        lon = np.where(np.abs(lon) <= 360, wrapped(np.clip(lon, -360, 360)), lon)
        return from_columns(
            checked_columns(
                problems,
                ids=ids,
                types=_types(database, integers(joined_types, "production_type"), problems),
                sizes=integers(joined_sizes, "size"),
                lat=lat,
                lon=lon,
                extra={"adsm_id": keys, **extra},
                **_states(database, keys, present, problems),
            )
        )


def _scaled(column: str) -> str:
    """SQL for degrees as an integer; NULL for what is too large, as any text is."""
    return f"CASE WHEN {column} < {_EXACT_TO} THEN CAST({column} * {_SCALE} AS INTEGER) END"


def _split_integers(joined: str | None, count: int) -> NDArray[np.int64] | None:
    """The numbers in a comma list, or None unless they are `count` plain integers."""
    text = (joined or "").encode()
    if text.translate(None, b"0123456789") != b"," * (count - 1) or b",," in b",%s," % text:
        return None
    return np.fromstring(text, np.int64, sep=",")


def _numbers(database: sqlite3.Connection, field: str, problems: Problems) -> Numbers:
    """A column value by value, for when it holds something other than plain numbers."""
    rows = database.execute(f"SELECT {_REQUIRED[field]} FROM {_ALL_UNITS}")
    return as_numbers(np.array([value for (value,) in rows], dtype=object), field, problems)


def _degrees(database: sqlite3.Connection, joined: str | None, field: str, count: int, problems: Problems) -> Numbers:
    scaled = np.fromstring(joined or "", np.int64, sep=",")
    if len(scaled) != count or scaled.min() < -_EXACT_TO * _SCALE:
        return _numbers(database, field, problems)
    degrees = scaled / _SCALE
    if (inexact := np.abs(degrees) < _EXACT_FROM).any():
        column = _REQUIRED[field]
        rows = database.execute(f"SELECT {column} FROM {_ALL_UNITS} WHERE abs({column}) < {_EXACT_FROM}")
        degrees[inexact] = [value for (value,) in rows]
    return degrees


def _types(database: sqlite3.Connection, type_keys: Numbers, problems: Problems) -> Coded:
    rows = database.execute(f"SELECT id, name FROM {_TYPES} WHERE typeof(id) = 'integer' ORDER BY id").fetchall()
    known = np.array([*(key for key, _ in rows), np.inf])
    codes = np.minimum(np.searchsorted(known, type_keys), len(rows))
    remedy = f"is not the id of a row of {_TYPES}. Give the unit a production type"
    problems.add("production_type", np.flatnonzero(known[codes] != type_keys), type_keys.__getitem__, remedy)
    return Coded(codes, [*(text_of(name) for _, name in rows), ""])


def _states(
    database: sqlite3.Connection, keys: NDArray[np.int64], present: list[str], problems: Problems
) -> dict[str, Any]:
    """States and timers. Few units are anything but susceptible, so only those are fetched."""
    timers = {field: column for field, column in _TIMERS.items() if column in present}
    unusual = " OR ".join(["initial_state IS NOT 'S'", *(f"{column} > 0" for column in timers.values())])
    selected = ", ".join(["id", "initial_state", *timers.values()])
    rows = database.execute(f"SELECT {selected} FROM {_ALL_UNITS} WHERE {unusual}").fetchall()
    columns: dict[str, Any] = dict.fromkeys(["states", *_TIMERS])
    if not rows:
        return columns
    row_keys, states, *days = np.array(rows, dtype=object).T
    positions = np.searchsorted(keys, row_keys.astype(np.int64))
    given = as_coded(states)
    columns["states"] = Coded(np.zeros(len(keys), np.int32), ["S", *given.names])
    columns["states"].codes[positions] = given.codes + 1
    for field, values in zip(timers, days, strict=True):
        if any(value is not None for value in values):
            cells = np.full(len(keys), 0, dtype=object)
            cells[positions] = np.where(values == "", 0, values)
            columns[field] = np.maximum(as_numbers(cells, field, problems), 0)
    return columns


def _labels(database: sqlite3.Connection, joined: str, keys: NDArray[np.int64], present: list[str]) -> TextColumn:
    """Each unit's label, from its notes if need be; empty if it has none."""
    labels = TextColumn.from_separated(joined.encode())
    if len(labels) != len(keys):
        rows = database.execute(f"SELECT {'unit_id' if 'unit_id' in present else 'NULL'} FROM {_ALL_UNITS}")
        labels = TextColumn.from_strings([text_of(label) for (label,) in rows])
    if "user_notes" not in present or labels.lengths().all():
        return labels
    noted = dict(database.execute(f"SELECT id, user_notes FROM {_ALL_UNITS} WHERE user_notes LIKE '%id=%'"))
    if not noted:
        return labels
    pairs = zip(labels.tolist(), keys.tolist(), strict=True)
    return TextColumn.from_strings([label or label_in_notes(text_of(noted.get(key))) for label, key in pairs])


def _ids(labels: TextColumn, keys: NDArray[np.int64], path: Path) -> tuple[TextColumn, dict[str, Extra]]:
    """Unique IDs, and a column of the labels if they repeat."""
    if not labels.data:
        return TextColumn.from_integers(keys), {}
    lengths = labels.lengths()
    repeats = [position for position in labels.repeats() if lengths[position]]
    if lengths.all() and not repeats:
        return labels, {}
    ids = TextColumn.from_strings(unique_ids(labels.tolist(), keys.tolist(), rename_repeats=True))
    if not repeats:
        return ids, {}
    warnings.warn(
        f"{path}: the label of {len(repeats):,} unit(s) is a duplicate of an earlier unit's, such as "
        f"{labels[repeats[0]]!r}. To tell them apart their IDs end in the row's key, as in {ids[repeats[0]]!r}.",
        InputWarning,
        stacklevel=2,
    )
    return ids, {"adsm_label": labels}
