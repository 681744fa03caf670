"""A copy of an ADSM database with its Results tables filled, as its front end would fill them."""

from __future__ import annotations

import os
import sqlite3
import warnings
from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from naadsm._files import replacing
from naadsm.adsm.matching import matching_scenario
from naadsm.adsm.names import ENGINE_VERSION, VERSION_NAMES, Column
from naadsm.adsm.outline import Outline, outline_of
from naadsm.adsm.table import Table, daily_table, table_columns
from naadsm.errors import InputError, InputWarning
from naadsm.formats import sqlite
from naadsm.results import Results
from naadsm.results.results import records_of, unit_counts_of, values_of
from naadsm.results.variables import UNIT_COUNTS
from naadsm.simulation.records import Records

_BY_TYPE = "Results_dailybyproductiontype"
_CONTROLS = "Results_dailycontrols"
_BY_ZONE = "Results_dailybyzone"
_BY_ZONE_AND_TYPE = "Results_dailybyzoneandproductiontype"
_UNITS = "Results_unitstats"
_VERSION = "Results_resultsversion"
_DAILY_TABLES = (_BY_TYPE, _CONTROLS, _BY_ZONE, _BY_ZONE_AND_TYPE)
_TABLES = (*_DAILY_TABLES, _UNITS, _VERSION)

_NOT_STORED = {"Run", "Day", "averagePrevalence", *VERSION_NAMES}
_EMPTY = -1
_CELLS_AT_ONCE = 2_000_000


def export_database(results: Results, source: str | os.PathLike[str], target: str | os.PathLike[str]) -> None:
    """Write `target`, a copy of the ADSM database `source` with these results in place of any that it holds."""
    source, target = Path(source), Path(target)
    with sqlite.open_database(source) as original:
        if missing := [table for table in _TABLES if not sqlite.table_columns(original, table)]:
            raise InputError(f"{source} has no table {missing[0]}. Open and save it in ADSM 3.5, which adds it.")
    if target.exists() and target.samefile(source):
        raise InputError(f"{target} is the database that was run, which is never changed. Name a new file.")
    if beside := [path for suffix in ("-wal", "-journal") if (path := Path(f"{target}{suffix}")).exists()]:
        # SQLite would apply that file's changes to the new database.
        raise InputError(f"{target} is in use, or was not closed: {beside[0].name} lies beside it. Name a new file.")
    unit_keys = matching_scenario(source, results.scenario).population.extra["adsm_id"]
    try:
        with replacing(target) as temporary, closing(sqlite3.connect(temporary)) as database:
            with sqlite.open_database(source) as original:
                original.backup(database)
            # A failure discards the whole file, so it needs no journal.
            database.executescript("PRAGMA trusted_schema = OFF; PRAGMA journal_mode = OFF")
            for table in _TABLES:
                database.execute(f"DELETE FROM {table}")
            _fill_daily_tables(database, results, source=source)
            counts = {
                v.adsm: column for name, column in unit_counts_of(results).items() if (v := UNIT_COUNTS[name]).adsm
            }
            rows = np.column_stack([unit_keys, *counts.values()]).tolist()
            database.executemany(_insertion(_UNITS, ["unit_id", *counts]), rows)
            database.execute(_insertion(_VERSION, ["id", *VERSION_NAMES]), [1, *map(str, ENGINE_VERSION)])
            database.commit()
    except sqlite3.OperationalError as error:
        if error.sqlite_errorname == "SQLITE_ERROR":
            raise _old_layout(source, error) from error
        raise OSError(f"{target} cannot be written: {error}") from error
    except sqlite3.IntegrityError as error:
        raise _old_layout(source, error) from error


def _old_layout(source: Path, error: sqlite3.Error) -> InputError:
    return InputError(f"The Results tables of {source} are not ADSM 3.5's ({error}). Open and save it in ADSM 3.5.")


def _fill_daily_tables(database: sqlite3.Connection, results: Results, *, source: Path) -> None:
    outline = outline_of(results.scenario)
    if values_of(results, "vaccinated_units").any():
        # A policy can vaccinate where the scenario does not.
        outline = outline._replace(families=outline.families | {"vaccination"})
    columns = table_columns(outline)
    positions = {column: position for position, column in enumerate(columns)}
    stored = {table: sqlite.table_columns(database, table) for table in _DAILY_TABLES}
    if lost := {column.variable for column in columns}.difference(_NOT_STORED, *stored.values()):
        warnings.warn(
            f"The Results tables of {source} have no column for {', '.join(sorted(lost))}, which the copy therefore "
            "lacks. To add the columns, open and save it in ADSM 3.5.",
            InputWarning,
            stacklevel=3,
        )
    groups = [
        (
            table,
            keys,
            {name: positions[c] for name in stored[table] if (c := group._replace(variable=name)) in positions},
        )
        for table, keys, group in _row_groups(database, outline)
    ]
    for part in records_of(results):
        for records in _in_pieces(part, days=max(_CELLS_AT_ONCE // len(columns), 1)):
            daily = daily_table(records, outline=outline)
            for table, keys, variables in groups:
                variables = {"iteration": positions[Column("Run")], "day": positions[Column("Day")], **variables}
                _insert_days(database, table, daily, keys=keys, variables=variables)


def _row_groups(database: sqlite3.Connection, outline: Outline) -> Iterator[tuple[str, dict[str, int], Column]]:
    """Each row that a day has: its table, its keys that are not NULL, and the zone and type of its values."""
    type_keys = _keys_by_name(database, "ScenarioCreator_productiontype")
    zone_keys = _keys_by_name(database, "ScenarioCreator_zone")
    types: dict[str | None, dict[str, int]] = {None: {}}
    types |= {name: {"production_type_id": type_keys[name]} for name in outline.population.production_types}
    zones = {name: {"zone_id": zone_keys[name]} for name in outline.zones}
    yield _CONTROLS, {}, Column("")
    for zone, zone_key in zones.items():
        yield _BY_ZONE, zone_key, Column("", zone)
    for name, type_key in types.items():
        yield _BY_TYPE, type_key, Column("", None, name)
        yield _BY_ZONE_AND_TYPE, type_key, Column("", None, name, background=True)
        for zone, zone_key in zones.items():
            yield _BY_ZONE_AND_TYPE, type_key | zone_key, Column("", zone, name)


def _keys_by_name(database: sqlite3.Connection, table: str) -> dict[str, int]:
    return dict(database.execute(f"SELECT name, id FROM {table}").fetchall())


def _insert_days(
    database: sqlite3.Connection, table: str, daily: Table, *, keys: Mapping[str, int], variables: Mapping[str, int]
) -> None:
    values = np.nan_to_num(daily.values[:, list(variables.values())], nan=_EMPTY)
    constants = np.tile(np.array(list(keys.values()), np.float64), (len(values), 1))
    # SQLite stores a whole number as an integer wherever the column is declared so.
    rows = np.column_stack([daily.is_last_day, constants, values]).tolist()
    database.executemany(_insertion(table, ["last_day", *keys, *variables]), rows)


def _insertion(table: str, columns: list[str]) -> str:
    """All names are ADSM's own, never a user's."""
    return f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})"


def _in_pieces(records: Records, *, days: int) -> Iterator[Records]:
    """What the daily table needs, for whole iterations of about this many days together."""
    numbers = records.iterations["iteration"]
    _, firsts = np.unique(np.cumsum(records.iterations["days"]) // days, return_index=True)
    for first, after in pairwise([*numbers[firsts].tolist(), int(numbers[-1]) + 1]):
        tables = {}
        for name in ("iterations", "tally", "days", "zones"):
            table = getattr(records, name)
            start, stop = np.searchsorted(table["iteration"], np.array([first, after], table["iteration"].dtype))
            tables[name] = {column: values[start:stop] for column, values in table.items()}
        yield replace(records, **tables)  # type: ignore[arg-type]
