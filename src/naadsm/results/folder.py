"""The stored folder: creating it, adding parts atomically, recovering and finishing it."""

from __future__ import annotations

import csv
import io
import os
import re
import shutil
import threading
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.csv

from naadsm._files import csv_text, replacing
from naadsm.errors import InputError
from naadsm.results import arrow, stored_scenario
from naadsm.results.manifest import Manifest, is_results_folder
from naadsm.results.parts import Part, Recording, describe, gaps, refuse_overlap
from naadsm.results.results import Results
from naadsm.results.stored_parts import FOLDERS, StoredPart, file_name, id_array, iterations_in, write_table
from naadsm.results.units import UnitTotals
from naadsm.results.variables import ITERATION_COLUMNS, UNIT_COUNTS

__all__ = ["UNFINISHED", "ResultsFolder", "is_results_folder", "refuse_existing"]

UNFINISHED = "UNFINISHED.txt"
_UNFINISHED_TEXT = """This run has not finished: it is still going, or it was stopped.
The tables here lack some iterations, so do not summarise them yet.
To finish it, run the same command again with --resume.
"""
# Made from all the parts, and so out of date as soon as the parts change.
_DERIVED = ("iterations.csv", "units", "report.html")
_TEMPORARY = re.compile(r"\.[0-9a-f]{12}\.partial")
_IGNORED = (".lock", ".DS_Store", "Thumbs.db", "desktop.ini")


def refuse_existing(path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
    """Raise unless a new run may be stored here."""
    path = Path(path)
    if not path.exists():
        return
    if not path.is_dir():
        raise InputError(f"{path} is a file. Results are stored in a folder: choose another name.")
    if is_results_folder(path):
        if not overwrite:
            raise InputError(
                f"{path} already holds results. Choose another folder, continue that run with --resume "
                "(resume=True), or replace it with --overwrite (overwrite=True)."
            )
    elif any(name not in _IGNORED and not _TEMPORARY.fullmatch(name) for name in os.listdir(path)):
        raise InputError(
            f"{path} is not empty and is not a results folder, so it is never overwritten. "
            "Choose a new or empty folder."
        )


def _remove(folder: Path, names: Iterable[str]) -> None:
    for path in (folder / name for name in names):
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)


class ResultsFolder:
    """A results folder. Whoever writes to it must keep other processes out; threads may share it."""

    def __init__(self, path: Path, manifest: Manifest) -> None:
        self.path, self.manifest = path.absolute(), manifest
        self._lock = threading.Lock()
        self._claimed = self._ranges()
        self._unit_totals: UnitTotals | None = None

    @classmethod
    def create(
        cls,
        path: str | os.PathLike[str],
        *,
        recording: Recording,
        wanted: range,
        overwrite: bool = False,
        batch: Mapping[str, Any] | None = None,
    ) -> ResultsFolder:
        """Start a run's folder. Overwriting leaves alone whatever else has been put in the old one."""
        path = Path(path)
        refuse_existing(path, overwrite=overwrite)
        manifest = Manifest.of(recording, wanted=wanted, batch=batch)
        path.mkdir(parents=True, exist_ok=True)
        # "iterations" goes before the other tables, so that no part is ever left with some of them only.
        _remove(path, [*_DERIVED, *reversed(FOLDERS.values()), *stored_scenario.FILES])
        manifest.write(path)
        folder = cls(path, manifest)
        folder._prepare(recording)
        return folder

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> ResultsFolder:
        """Look at a folder, changing nothing."""
        return cls(Path(path), Manifest.read(Path(path)))

    @cached_property
    def recording(self) -> Recording:
        return stored_scenario.StoredRecording(self.path, self.manifest)

    def resume(self, recording: Recording, *, wanted: range, batch: Mapping[str, Any] | None = None) -> None:
        """Get ready to add parts again, clearing away whatever an interrupted run left half done."""
        self._refuse_other_run(Manifest.of(recording, wanted=wanted))
        for done in self._ranges():
            if done.start < wanted.start or done.stop > wanted.stop:
                raise InputError(
                    f"{self.path} already holds {describe(done)}, so it cannot become a run of {describe(wanted)}. "
                    "Ask for more iterations, or choose another folder."
                )
        self._remove_leftovers()
        _remove(self.path, _DERIVED)
        self._update(finished=False, wanted=wanted, batch=self.manifest.batch if batch is None else dict(batch))
        self._prepare(recording)
        self._claimed = self._ranges()

    def _refuse_other_run(self, other: Manifest) -> None:
        if differences := self.manifest.differences(other):
            raise InputError(
                f"{self.path} holds a different run: {'; '.join(differences)}. "
                "Use the same scenario and settings, or choose another folder."
            )

    def _update(self, **changes: Any) -> None:
        manifest = replace(self.manifest, **changes)
        manifest.write(self.path)
        self.manifest = manifest

    def _prepare(self, recording: Recording) -> None:
        (self.path / UNFINISHED).write_text(_UNFINISHED_TEXT, encoding="utf-8")
        if not (self.path / stored_scenario.POPULATION).exists():
            stored_scenario.write_population(self.path, recording.scenario)
        if not (self.path / stored_scenario.SCENARIO).exists():
            text = stored_scenario.scenario_text(recording.scenario)
            self._update(scenario_file_digest=stored_scenario.text_digest(text))
            stored_scenario.write_scenario(self.path, text)
        for table in self.manifest.tables:
            (self.path / FOLDERS[table]).mkdir(exist_ok=True)
        self.recording = recording
        # Counted by the workers as they go, so that `finish` need not read the parts again while they all wait.
        self._unit_totals = UnitTotals(len(recording.scenario.population))

    def _names(self, table: str) -> list[str]:
        folder = self.path / FOLDERS[table]
        return os.listdir(folder) if folder.is_dir() else []

    def _ranges(self) -> list[range]:
        complete = set.intersection(*(set(self._names(table)) for table in reversed(self.manifest.tables)))
        return [iterations for name in sorted(complete) if (iterations := iterations_in(name))]

    def _remove_leftovers(self) -> None:
        sound = {
            file_name(part.iterations)
            for part in self.parts()
            if all(arrow.is_readable(part.path(table)) for table in self.manifest.tables)
        }
        for table in reversed(self.manifest.tables):
            ours = [name for name in self._names(table) if iterations_in(name) or _TEMPORARY.fullmatch(name)]
            _remove(self.path / FOLDERS[table], [name for name in ours if name not in sound])
        _remove(self.path, filter(_TEMPORARY.fullmatch, os.listdir(self.path)))

    def parts(self) -> list[StoredPart]:
        """The parts that are there in every table, in order."""
        return [StoredPart(self.path, r, recording=self.recording, manifest=self.manifest) for r in self._ranges()]

    def missing(self) -> list[range]:
        """The wanted iterations that no part holds."""
        return gaps(self.manifest.wanted, self._ranges())

    def add(self, part: Part) -> None:
        """Store a part in all its tables, or in none."""
        self._commit(
            part.iterations,
            lambda path, table: write_table(path, table, part=part, recording=self.recording, run=self.manifest.run),
        )
        if self._unit_totals:
            with self._lock:
                self._unit_totals.add([part])

    def copy_part(self, part: StoredPart) -> None:
        """Store a part of another folder of the same run."""
        self._refuse_other_run(part.manifest)
        for table in self.manifest.tables:
            part.read_arrow(table, [])  # names a damaged file now, while the original is still to hand
        self._commit(part.iterations, lambda path, table: shutil.copyfile(part.path(table), path))

    def _commit(self, iterations: range, write: Callable[[Path, str], object]) -> None:
        wanted = self.manifest.wanted
        if iterations.start < wanted.start or iterations.stop > wanted.stop:
            raise InputError(f"{self.path} is for {describe(wanted)}, and cannot take {describe(iterations)}.")
        with self._lock:
            near = [done for done in self._claimed if done.start < iterations.stop and iterations.start < done.stop]
            refuse_overlap([*near, iterations])
            self._claimed.append(iterations)
        paths = {table: self.path / FOLDERS[table] / file_name(iterations) for table in self.manifest.tables}
        try:
            # Every file is written before any is renamed. The stack unwinds backwards, to "iterations" last.
            with ExitStack() as renames:
                for table in reversed(paths):
                    write(renames.enter_context(replacing(paths[table])), table)
        except BaseException:
            for path in reversed(paths.values()):
                path.unlink(missing_ok=True)
            with self._lock:
                self._claimed.remove(iterations)
            raise

    def finish(self) -> None:
        """Write the tables that need every part, and mark the run as finished."""
        if missing := self.missing():
            raise InputError(f"{self.path} lacks {describe(missing[0])}, so it is not finished. Use --resume.")
        parts = self.parts()
        refuse_overlap(part.iterations for part in parts)
        self._write_iterations_csv(parts)
        self._write_units(parts)
        self._update(finished=True)
        (self.path / UNFINISHED).unlink(missing_ok=True)

    def _write_iterations_csv(self, parts: list[StoredPart]) -> None:
        header = io.StringIO()
        csv.writer(header).writerow(map(csv_text, [*ITERATION_COLUMNS, *self.manifest.outputs]))
        options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
        with replacing(self.path / "iterations.csv") as temporary, temporary.open("wb") as file:
            file.write(header.getvalue().removesuffix("\r\n").encode() + b"\n")
            for part in parts:
                pyarrow.csv.write_csv(part.read_arrow("iterations"), file, options)

    def _write_units(self, parts: list[StoredPart]) -> None:
        population = self.recording.scenario.population
        totals = self._unit_totals or UnitTotals(len(population))
        totals.add(parts)
        counts = totals.counts
        units = np.flatnonzero(sum(counts.values()))
        columns = {
            "unit": arrow.number_array(units.astype(np.int32)),
            "unit_id": id_array(self.recording, units),
            "production_type": arrow.label_array(population.type_codes[units], population.production_types),
            "size": arrow.number_array(population.sizes[units]),
            "lat": arrow.number_array(population.lat[units]),
            "lon": arrow.number_array(population.lon[units]),
        }
        columns |= {UNIT_COUNTS[name].name: arrow.number_array(times[units]) for name, times in counts.items()}
        (self.path / "units").mkdir(exist_ok=True)
        with replacing(self.path / "units" / "all.parquet") as temporary:
            arrow.write_parquet(temporary, columns, run=self.manifest.run)

    def results(self) -> Results:
        """The parts that are there now, to be read when needed."""
        return Results(
            self.recording,
            parts=self.parts(),
            wanted=self.manifest.wanted,
            path=self.path,
            finished=self.manifest.finished,
        )
