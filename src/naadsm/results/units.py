"""The tables with a row per unit."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from naadsm.results.frames import describe_units, frame, join
from naadsm.results.parts import Part, Recording
from naadsm.results.variables import UNIT_COUNTS
from naadsm.simulation.records import EVENTS, STATES, Columns

if TYPE_CHECKING:
    import pandas as pd


class UnitTotals:
    """For every unit, the number of iterations in which each thing happened to it."""

    def __init__(self, unit_count: int) -> None:
        self.counts: Columns = {name: np.zeros(unit_count, np.int32) for name in UNIT_COUNTS}
        self._counted: set[range] = set()

    def add(self, parts: Iterable[Part]) -> None:
        """Count the parts that have not been counted yet. They must not overlap those that have."""
        for part in parts:
            if part.iterations not in self._counted:
                rows = part.read("units")
                units = rows["unit"].astype(np.intp)
                for name, times in self.counts.items():
                    np.add.at(times, units, rows[name])
                self._counted.add(part.iterations)


def add_unit_counts(parts: Iterable[Part], *, unit_count: int) -> Columns:
    totals = UnitTotals(unit_count)
    totals.add(parts)
    return totals.counts


def risk_columns(counts: Columns, *, iteration_count: int) -> Columns:
    times = {UNIT_COUNTS[name].name: values.astype(np.int64) for name, values in counts.items()}
    return times | {f"share_{name}": values / iteration_count for name, values in counts.items()}


def units_frame(recording: Recording, parts: list[Part]) -> pd.DataFrame:
    unit_count = len(recording.scenario.population)
    counts = add_unit_counts(parts, unit_count=unit_count)
    risks = risk_columns(counts, iteration_count=sum(len(part.iterations) for part in parts))
    return frame(describe_units(recording, np.arange(unit_count)) | risks, production_type=recording.production_types)


def states_frame(recording: Recording, events: Columns, *, day: int) -> pd.DataFrame:
    """Every unit's state on a day, from one iteration's events."""
    unit_count = len(recording.scenario.population)
    changes = np.flatnonzero((events["kind"] == list(EVENTS).index("state")) & (events["day"] <= day))
    latest = np.full(unit_count, -1)
    np.maximum.at(latest, events["unit"][changes], np.arange(len(changes)))
    states = np.append(events["detail"][changes], STATES.index("susceptible"))[latest]
    columns = describe_units(recording, np.arange(unit_count)) | {"state": states}
    return frame(columns, production_type=recording.production_types, state=STATES)


def index_cases_frame(recording: Recording, parts: list[Part]) -> pd.DataFrame:
    rows = join(part.read("index_cases") for part in parts)
    columns = {"iteration": rows["iteration"].astype(np.int64)} | describe_units(recording, rows["unit"])
    return frame(columns | {"state": rows["state"]}, production_type=recording.production_types, state=STATES)
