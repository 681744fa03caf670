"""`Results`: everything that can be asked of a run."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from naadsm.errors import InputError, InputWarning
from naadsm.results import curves, geojson, statistics, tables
from naadsm.results.arguments import Names, choice, choices, percentile_names, whole_number
from naadsm.results.costs import Prices
from naadsm.results.events import event_rows, events_frame, run_again
from naadsm.results.iteration import Iteration, checked_day, evaluate
from naadsm.results.parts import Extended, MemoryPart, Outputs, Part, Recording, checked_outputs
from naadsm.results.selection import Numbers, Selection
from naadsm.results.units import add_unit_counts, index_cases_frame, units_frame
from naadsm.results.variables import ITERATION_COLUMNS
from naadsm.simulation.records import Columns, Records

if TYPE_CHECKING:
    import pandas as pd

    from naadsm.report.plots import Plots
    from naadsm.scenario import Scenario

_PERCENTILES = (5, 25, 50, 75, 95)


class Results:
    """The results of a run, from `naadsm.run` or `naadsm.open_results`. `len` gives the number of iterations.

    Tables are DataFrames, worked out when asked for. Something that never happened is missing (NaN).
    """

    def __init__(
        self,
        recording: Recording,
        *,
        parts: Iterable[Part],
        wanted: range,
        path: Path | None = None,
        finished: bool = True,
    ) -> None:
        self._recording, self._wanted, self._path = recording, wanted, path
        self._parts = Selection(parts, recording=recording)
        self._finished = finished and self._parts.covers(wanted)

    def __len__(self) -> int:
        return len(self._parts)

    def __repr__(self) -> str:
        count = f"{len(self):,}" if self.finished else f"UNFINISHED, {len(self):,} of {len(self._wanted):,}"
        place = "" if self.path is None else f", in {self.path}"
        return f"<Results: {count} iterations, seed {self.seed}{place}>"

    @property
    def scenario(self) -> Scenario:
        """What was simulated, with its population."""
        return self._recording.scenario

    @property
    def seed(self) -> int:
        """The seed that repeats this run."""
        return self._recording.seed

    @property
    def finished(self) -> bool:
        """Whether every iteration that was asked for is here."""
        return self._finished

    @property
    def path(self) -> Path | None:
        """The stored folder; None for results held in memory."""
        return self._path

    @property
    def plot(self) -> Plots:
        """Matplotlib figures of these results."""
        from naadsm.report.plots import Plots

        return Plots(self)

    @cached_property
    def _iterations(self) -> pd.DataFrame:
        return tables.iterations_frame(self._parts.whole())

    @property
    def iterations(self) -> pd.DataFrame:
        """A row per iteration: how long it took, why it stopped, its totals and costs, and your own outputs."""
        # A copy, so that changing the table never changes what the next caller gets.
        return self._iterations.copy()

    def iteration(self, number: int) -> Iteration:
        """One outbreak, as the functions in `outputs` get it."""
        return Iteration(self._recording, part=self._parts.one(number))

    def totals(self, by: Names = None, *, iterations: Numbers = None) -> pd.DataFrame:
        """Each iteration's totals by "production_type", "cause" or "zone", or by type and one of the others."""
        return tables.totals_frame(self._recording, self._parts.pieces(iterations), by=by)

    def daily(
        self, by: Names = None, *, iterations: Numbers = None, columns: Names = None, cumulative: bool = False
    ) -> pd.DataFrame:
        """A row per iteration and day.

        Args:
            by: "production_type", "cause" or "zone", or a list of the first and one of the others.
            iterations: One number or several; by default all.
            columns: Only these variables, which saves time and memory.
            cumulative: Running totals (`cumulative_...`) in place of each day's counts (`new_...`).
        """
        parts = self._parts.pieces(iterations)
        return tables.daily_frame(self._recording, parts, by=by, columns=columns, cumulative=cumulative)

    def units(self, iteration: int | None = None) -> pd.DataFrame:
        """A row per unit: in how many iterations, and what share, it was infected, detected, destroyed and so on.

        Given an `iteration`, it covers that one alone, which may have to be run again.
        """
        if iteration is None:
            return units_frame(self._recording, self._parts.whole())
        part = self._parts.one(iteration)
        if part not in self._parts.whole():
            part = MemoryPart(part.iterations, {"units": run_again(self._recording, part).units})
        return units_frame(self._recording, [part])

    def index_cases(self) -> pd.DataFrame:
        """The units that each iteration drew as index cases. It is empty if the scenario draws none."""
        return index_cases_frame(self._recording, self._parts.whole())

    def events(self, iteration: Numbers = None, *, exposures: bool | None = None) -> pd.DataFrame:
        """The event log of one iteration, of several, or of all.

        What was not recorded is recovered by running the iterations again, and checked against their stored counts.
        Exposures are included if `exposures` is true or, by default, if they were recorded.
        """
        return events_frame(self._recording, self._parts.pieces(iteration), exposures=exposures)

    def states(self, iteration: int, *, day: int | None = None) -> pd.DataFrame:
        """Every unit's state during one day of an iteration, by default the last."""
        return self.iteration(iteration).states(day)

    def costs(self, by: Names = "item", *, prices: Any = None, iterations: Numbers = None) -> pd.DataFrame:
        """Each iteration's `cost` by any of "item", "production_type" and "day", or in total for None.

        `prices` takes the place of the scenario's: a dict like its [prices] table, a `Prices`, or another scenario.
        """
        priced = self._recording.prices if prices is None else Prices.of(self.scenario, prices)
        return tables.costs_frame(self._recording, self._parts.pieces(iterations), prices=priced, by=by)

    def summary(self, outputs: Names = None, *, percentiles: Sequence[float] = _PERCENTILES) -> pd.DataFrame:
        """A row per output: count, mean, sd, min, percentiles, max and the mean's Monte Carlo standard_error.

        Iterations in which an output is missing are left out of its row, and of its `count`.
        """
        known = self._parts.output_names()
        names = known if outputs is None else choices(outputs, known, what="outputs")
        return statistics.summary_frame(self._parts.columns(names), percentile_names(percentiles))

    def convergence(self, output: str, *, confidence: float = 0.95) -> pd.DataFrame:
        """How an output's mean settles: its value, error and confidence interval after each iteration."""
        if not (isinstance(confidence, float) and 0 < confidence < 1):
            raise InputError(f"confidence is {confidence!r}. Give a number between 0 and 1, such as 0.95.")
        return statistics.convergence_frame(values_of(self, output), confidence=confidence)

    def curve(
        self,
        kind: str = "actual",
        *,
        count: str = "units",
        interval_days: int = 1,
        cumulative: bool = False,
        production_type: str | None = None,
        percentiles: Sequence[float] = _PERCENTILES,
    ) -> pd.DataFrame:
        """An epidemic curve: the mean and percentiles over iterations, in which a finished one counts as zero.

        Args:
            kind: "actual" for new infections, "apparent" for newly detected units, or any column of `daily`.
            count: "units" or "animals", for "actual" and "apparent".
            interval_days: The days in each row; `day` is the last of them. New counts are summed over the interval.
            cumulative: Running totals. These, and the states that an outbreak leaves, keep their last value.
            production_type: Only this type.
            percentiles: From 0 to 100.
        """
        types = self._recording.production_types
        code = None if production_type is None else types.index(choice(production_type, types, what="production_type"))
        return curves.curve_frame(
            self._recording,
            self._parts.pieces,
            name=curves.curve_column(kind, count=count, cumulative=cumulative, by_type=code is not None),
            type_code=code,
            days=values_of(self, "days"),
            interval_days=whole_number(interval_days, what="interval_days", least=1),
            percentiles=percentile_names(percentiles),
        )

    def with_outputs(self, outputs: Outputs) -> Results:
        """These results with a further column in `iterations` for each name and function of an `Iteration`.

        A function returns a number, True or False, or None for missing. A stored folder is not changed.
        """
        checked = checked_outputs(outputs, taken=[*ITERATION_COLUMNS, *self._parts.output_names()])
        parts = [Extended(p, evaluate(checked, recording=self._recording, part=p)) for p in self._parts.whole()]
        return Results(self._recording, parts=parts, wanted=self._wanted, path=self.path, finished=self.finished)

    def zones_geojson(
        self, iteration: int, *, day: int | None = None, path: str | os.PathLike[str] | None = None
    ) -> dict[str, Any]:
        """The outline of each zone on one day of an iteration, by default the last. `path` also writes the file."""
        outbreak = self.iteration(iteration)
        day = checked_day(day, iteration=outbreak)
        events = event_rows(self._recording, self._parts.one(iteration))
        return geojson.collection(
            geojson.zone_features(self._recording, events, iteration=outbreak.number, day=day), path=path
        )

    def risk_geojson(self, path: str | os.PathLike[str] | None = None, *, all_units: bool = False) -> dict[str, Any]:
        """The rows of `units` as points, for units that anything happened to. `path` also writes the file."""
        features = geojson.risk_features(self._recording, self._parts.whole(), all_units=all_units)
        return geojson.collection(features, path=path)

    def report(self, path: str | os.PathLike[str], *, iteration: int | None = None) -> None:
        """Write one offline HTML page, replacing any file there. It replays `iteration`, by default a typical one."""
        from naadsm.report.single import write_report

        write_report(self, Path(path), iteration=iteration)


def open_results(path: str | os.PathLike[str]) -> Results:
    """Open the folder that a run was stored in. Nothing more is read until it is needed.

    An unfinished run gives an `InputWarning`, and results that cover its finished iterations.
    """
    from naadsm.results.folder import ResultsFolder

    results = ResultsFolder.open(path).results()
    if not results.finished:
        warnings.warn(
            f"{path} is unfinished: it holds {len(results):,} of {len(results._wanted):,} iterations, and every "
            "figure covers only those. To finish it, run the same command again with --resume.",
            InputWarning,
            stacklevel=2,
        )
    return results


# For the other layers of the package.


def columns_of(results: Results, outputs: Sequence[str]) -> dict[str, statistics.Values]:
    """Outputs of each iteration, with NaN for what never happened. This does not import pandas."""
    known = results._parts.output_names()
    return dict(results._parts.columns([choice(name, known, what="output") for name in outputs]))


def values_of(results: Results, output: str) -> statistics.Values:
    return columns_of(results, [output])[output]


def records_of(results: Results) -> Iterator[Records]:
    """What the core recorded, a part at a time and without events."""
    return results._parts.records()


def event_rows_of(results: Results, iteration: int) -> Columns:
    """`Records.events` of one iteration, without exposures."""
    return event_rows(results._recording, results._parts.one(iteration), exposures=False)


def ran_under_policy(results: Results) -> bool:
    return results._recording.policy


def unit_counts_of(results: Results) -> Columns:
    """`Records.units` for every unit, over all iterations."""
    return add_unit_counts(results._parts.whole(), unit_count=len(results.scenario.population))
