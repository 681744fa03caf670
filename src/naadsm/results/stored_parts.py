"""A part as Parquet files, one in each table's folder, with names in place of the core's codes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from naadsm.errors import InputError
from naadsm.population.population import id_text
from naadsm.results.arrow import (
    label_array,
    number_array,
    read_parquet,
    run_of,
    text_array,
    to_codes,
    to_numbers,
    write_parquet,
)
from naadsm.results.labels import EVENT_DETAILS, counter_names, own_detail_codes, shared_detail_codes
from naadsm.results.manifest import Manifest
from naadsm.results.parts import Part, Recording
from naadsm.results.variables import ITERATION_COLUMNS
from naadsm.simulation.records import EVENTS, NEVER, STATES, STOP_REASONS, Columns

# The folder of each table. A part exists once its file is in the last.
FOLDERS = {
    "tally": "daily",
    "days": "daily_status",
    "zones": "zone_shapes",
    "units": "unit_counts",
    "index_cases": "index_cases",
    "events": "events",
    "iterations": "iterations",
}
_FILE_NAME = re.compile(r"part-(\d+)-(\d+)\.parquet")
_STORED_NAMES = {"type": "production_type", "kind": "event", "other": "source", "other_zone": "source_zone"}
_CORE_NAMES = {stored: core for core, stored in _STORED_NAMES.items()}
_OPTIONAL = {
    "days": ("vaccination_trigger",),
    "events": ("detail", "source", "source_id", "zone", "source_zone"),
}
_EMPTY = {
    "zones": ("iteration", "day", "zone", "pieces", "area_km2", "perimeter_km"),
    "index_cases": ("iteration", "unit", "state"),
    "events": ("iteration", "day", "kind", "detail", "unit", "other", "zone", "other_zone"),
}


def file_name(iterations: range) -> str:
    return f"part-{iterations[0]:010d}-{iterations[-1]:010d}.parquet"


def iterations_in(name: str) -> range | None:
    """The iterations that a file of this name holds; None if it is not a part's."""
    match = _FILE_NAME.fullmatch(name)
    iterations = range(int(match[1]), int(match[2]) + 1) if match else None
    return iterations if iterations and file_name(iterations) == name else None


def _labels(recording: Recording) -> dict[str, Sequence[str]]:
    """The names behind each stored column that has them."""
    return {
        "stop_reason": STOP_REASONS,
        "production_type": recording.production_types,
        "zone": recording.zones,
        "source_zone": recording.zones,
        "state": STATES,
        "event": list(EVENTS),
    }


def id_array(recording: Recording, units: NDArray[Any]) -> pa.Array:
    ids = id_text(recording.scenario.population).take(np.maximum(units, 0))
    return text_array(ids, missing=units == NEVER)


def write_table(path: Path, table: str, *, part: Part, recording: Recording, run: str) -> None:
    rows = part.read(table)
    optional: Sequence[str] = _OPTIONAL.get(table, ())
    labels = _labels(recording)
    if table == "iterations":
        optional = [name for name in rows if name not in ITERATION_COLUMNS or ITERATION_COLUMNS[name].optional]
        labels = {"stop_reason": STOP_REASONS}
    arrays = {}
    for core_name, values in rows.items():
        name = core_name if table == "iterations" else _STORED_NAMES.get(core_name, core_name)
        if name in labels:
            arrays[name] = label_array(values, labels[name], optional=name in optional)
        elif (table, name) == ("tally", "counter"):
            pairs = counter_names(recording.zones)
            measures, details = pairs.positions(values)
            arrays["measure"] = label_array(measures, pairs.firsts)
            arrays["detail"] = label_array(details, pairs.seconds)
        elif (table, name) == ("events", "detail"):
            arrays[name] = label_array(shared_detail_codes(rows["kind"], values), EVENT_DETAILS, optional=True)
        else:
            arrays[name] = number_array(values, optional=name in optional)
        if table in ("events", "index_cases") and name in ("unit", "source"):
            arrays[f"{name}_id"] = id_array(recording, values)
    write_parquet(path, arrays, optional=optional, run=run)


class StoredPart(Part):
    """A part that is read from its folder each time it is needed."""

    def __init__(self, folder: Path, iterations: range, *, recording: Recording, manifest: Manifest) -> None:
        self.iterations, self.manifest = iterations, manifest
        self._folder, self._recording = folder, recording
        self._first_seen = self._signature()

    def _signature(self) -> tuple[int, int]:
        status = self.path("iterations").stat()
        return status.st_size, status.st_mtime_ns

    def path(self, table: str) -> Path:
        return self._folder / FOLDERS[table] / file_name(self.iterations)

    @contextmanager
    def _reading(self, table: str) -> Iterator[Path]:
        try:
            yield self.path(table)
        except (OSError, KeyError, pa.ArrowInvalid) as error:
            raise InputError(
                f"{self.path(table)} cannot be read ({error}). If the folder was overwritten, open it again. "
                "If the file is damaged, delete it and run again with --resume."
            ) from error

    def read_arrow(self, table: str, columns: Sequence[str] | None = None) -> pa.Table:
        with self._reading(table) as path:
            stored = read_parquet(path, columns)
            if self._signature() != self._first_seen:
                raise InputError(f"{self._folder} has been overwritten since it was opened. Open it again.")
        if run_of(stored) != self.manifest.run:
            raise InputError(f"{path} belongs to another run. Delete it and run again with --resume.")
        return stored

    def read(self, table: str, columns: Sequence[str] | None = None) -> Columns:
        if table not in self.manifest.tables:
            return {name: np.empty(0, np.float64 if "_km" in name else np.int32) for name in _EMPTY[table]}
        stored = self.read_arrow(table, columns if table == "iterations" else None)
        with self._reading(table):
            return self._decode(table, stored)

    def _decode(self, table: str, stored: pa.Table) -> Columns:
        labels = _labels(self._recording)
        if table == "tally":
            pairs = counter_names(self._recording.zones)
            labels |= {"measure": pairs.firsts, "detail": pairs.seconds}
        elif table == "events":
            labels["detail"] = EVENT_DETAILS
        rows = {}
        for name, column in zip(stored.column_names, stored.columns, strict=True):
            if pa.types.is_large_string(column.type):
                continue
            chunks = column.chunks or [pa.nulls(0, column.type)]
            coded = pa.types.is_dictionary(column.type)
            pieces = [to_codes(chunk, labels[name]) if coded else to_numbers(chunk) for chunk in chunks]
            core_name = name if table == "iterations" else _CORE_NAMES.get(name, name)
            rows[core_name] = pieces[0] if len(pieces) == 1 else np.concatenate(pieces)
        if table == "tally":
            rows["counter"] = pairs.codes(rows.pop("measure"), rows.pop("detail"))
        elif table == "events":
            rows["detail"] = own_detail_codes(rows["kind"], rows["detail"])
        return rows
