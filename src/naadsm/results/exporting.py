"""Results as CSV and GeoJSON files, written a few iterations at a time."""

from __future__ import annotations

import importlib.util
import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.csv

from naadsm._files import csv_text, replacing
from naadsm.errors import InputError, InputWarning
from naadsm.results import tables as tidy
from naadsm.results.arguments import Names, choices
from naadsm.results.events import events_frame
from naadsm.results.folder import UNFINISHED, is_results_folder
from naadsm.results.parts import Part
from naadsm.results.results import Results

if TYPE_CHECKING:
    import pandas as pd

_SPLITS = ("production_type", "cause", "zone")
TABLES = (
    "iterations",
    "summary",
    *(f"totals_by_{split}" for split in _SPLITS),
    "daily",
    *(f"daily_by_{split}" for split in _SPLITS),
    "curves",
    "costs",
    "units",
    "index_cases",
    "events",
    "risk",
)

Frames = Callable[[], Iterable["pd.DataFrame"]]


def _as_text(column: pd.Series) -> pa.Array:
    labels = column.astype("category").cat
    safe = pa.array([csv_text(str(label)) for label in labels.categories], pa.large_string())
    codes = labels.codes.to_numpy()
    return safe.take(pa.array(codes, mask=codes < 0))


def write_csv(path: Path, frames: Frames) -> None:
    """Tables with the same columns, as one file. Text is quoted, and kept from being taken for a formula."""
    with replacing(path) as temporary, temporary.open("wb") as file:
        for number, frame in enumerate(frames()):
            arrays = [
                pa.array(column) if isinstance(column.dtype, np.dtype) and column.dtype != object else _as_text(column)
                for _, column in frame.items()
            ]
            table = pa.Table.from_arrays(arrays, names=[csv_text(name) for name in frame.columns])
            pyarrow.csv.write_csv(table, file, pyarrow.csv.WriteOptions(include_header=number == 0))


def _curves(results: Results) -> Iterable[pd.DataFrame]:
    for kind in ("actual", "apparent"):
        for count in ("units", "animals"):
            curve = results.curve(kind, count=count)
            yield curve.assign(curve=kind, count=count)[["curve", "count", *curve.columns]]


def _csv_tables(results: Results) -> dict[str, Frames]:
    recording = results._recording

    def in_pieces(table: Callable[[list[Part]], pd.DataFrame]) -> Frames:
        return lambda: (table([piece]) for piece in results._parts.pieces())

    frames = {
        "iterations": in_pieces(tidy.iterations_frame),
        "summary": lambda: [results.summary().reset_index()],
        "daily": in_pieces(partial(tidy.daily_frame, recording, by=None)),
        "curves": lambda: _curves(results),
        "costs": in_pieces(
            partial(tidy.costs_frame, recording, prices=recording.prices, by=("item", "production_type"))
        ),
        "units": lambda: [results.units()],
        "index_cases": lambda: [results.index_cases()],
        "events": in_pieces(partial(events_frame, recording)),
    }
    for split in _SPLITS:
        frames[f"totals_by_{split}"] = in_pieces(partial(tidy.totals_frame, recording, by=split))
        frames[f"daily_by_{split}"] = in_pieces(partial(tidy.daily_frame, recording, by=split))
    return frames


def _usual_tables(results: Results) -> list[str]:
    """Without those that would be empty, or need every iteration to be run again."""
    recording = results._recording
    wanted = {
        "totals_by_zone": recording.zones,
        "daily_by_zone": recording.zones,
        "index_cases": len(results._parts.whole()[0].read("index_cases")["unit"]),
        "events": recording.events,
    }
    return [name for name in TABLES if wanted.get(name, True)]


def _outbreak_files(results: Results, number: int) -> dict[str, Callable[[Path], object]]:
    outbreak = results.iteration(number)
    files: dict[str, Callable[[Path], object]] = {
        f"events_{number}.csv": partial(write_csv, frames=lambda: [outbreak.events()])
    }
    if results._recording.zones and importlib.util.find_spec("shapely"):
        files[f"zones_{number}.geojson"] = lambda path: results.zones_geojson(number, path=path)
    elif results._recording.zones:
        message = 'Zone outlines are left out: they need Shapely. In your clone of naadsm, run: pip install ".[report]"'
        warnings.warn(message, InputWarning, stacklevel=2)
    return files


def export_tables(
    results: Results, folder: Path, *, tables: Names = None, iterations: Sequence[int] = (), overwrite: bool = False
) -> list[Path]:
    """Write some of `TABLES`, and the events and zones of some iterations. Returns the files."""
    frames = _csv_tables(results)
    files: dict[str, Callable[[Path], object]] = {}
    for name in choices(tables, TABLES, what="table") or _usual_tables(results):
        if name == "risk":
            files["risk.geojson"] = results.risk_geojson
        else:
            files[f"{name}.csv"] = partial(write_csv, frames=frames[name])
    for number in iterations:
        files |= _outbreak_files(results, number)
    if not results.finished:
        note = f"These files are from an unfinished run, and cover only {len(results):,} of its iterations.\n"
        files = {UNFINISHED: lambda path: path.write_text(note, encoding="utf-8"), **files}

    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. CSV is exported to a folder: choose another name.")
    if is_results_folder(folder):
        raise InputError(f"{folder} is a results folder. Export to another, such as {folder / 'csv'}.")
    if not overwrite and (taken := [name for name in files if (folder / name).exists()]):
        raise InputError(f"{folder} already has {', '.join(taken)}. Choose another folder, or use --overwrite.")
    folder.mkdir(parents=True, exist_ok=True)
    for name, write in files.items():
        write(folder / name)
    if results.finished and tables is None:
        (folder / UNFINISHED).unlink(missing_ok=True)
    return [folder / name for name in files]
