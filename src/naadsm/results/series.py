"""From the core's sparse tally to dense arrays, by day or by iteration."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from naadsm.simulation.records import NEVER, TOTALS, Columns, counters

Counts = NDArray[np.int64]


@cache
def counter_codes(
    zone_count: int, measure: str, details: tuple[str, ...] | None = None, zone: int | None = None
) -> list[int]:
    """The counters of a measure: of the given details, or all but "initial"; in the given zone, or any."""
    return [
        code
        for code, counter in enumerate(counters(zone_count))
        if counter.measure == measure
        and (counter.detail != "initial" if details is None else counter.detail in details)
        and zone in (None, counter.zone)
    ]


def positions(iterations: Columns, numbers: NDArray[Any]) -> NDArray[np.intp]:
    """The row in the table of iterations of each of these iteration numbers."""
    order = np.argsort(iterations["iteration"], kind="stable")
    return order[np.searchsorted(iterations["iteration"][order], numbers)]


class Series:
    """Daily values of some iterations: a row for each iteration and day, from day 1.

    Attributes:
        iteration: Of each row.
        day: Of each row.
    """

    def __init__(self, iterations: Columns, *, tally: Columns, zone_count: int, type_count: int) -> None:
        self._iterations, self._tally = iterations, tally
        self._zone_count, self._type_count = zone_count, type_count
        self._days = iterations["days"].astype(np.int64)
        self._starts = np.cumsum(self._days) - self._days
        self.iteration = np.repeat(iterations["iteration"].astype(np.int64), self._days)
        self.day = np.arange(len(self.iteration)) - np.repeat(self._starts, self._days) + 1
        self._cells = self.rows(tally) * type_count + tally["type"]
        self._by_counter = np.argsort(tally["counter"], kind="stable")
        self._bounds = np.searchsorted(tally["counter"][self._by_counter], np.arange(len(counters(zone_count)) + 1))

    def rows(self, table: Columns) -> NDArray[np.intp]:
        """The row for each row of a table that has `iteration` and `day`. Day 0 goes with day 1."""
        rows: NDArray[np.intp] = self._starts[positions(self._iterations, table["iteration"])]
        rows += np.maximum(table["day"], 1) - 1
        return rows

    def new(
        self, measure: str, details: Sequence[str] | None = None, zone: int | None = None, animals: bool = False
    ) -> Counts:
        """Each day's count, [row, type], over the counters that `counter_codes` picks."""
        cells = np.zeros(len(self.day) * self._type_count, np.int64)
        values = self._tally["animals" if animals else "units"]
        for code in counter_codes(self._zone_count, measure, None if details is None else tuple(details), zone):
            chosen = self._by_counter[self._bounds[code] : self._bounds[code + 1]]
            np.add.at(cells, self._cells[chosen], values[chosen])
        return cells.reshape(len(self.day), self._type_count)

    def accumulate(self, new: Counts) -> Counts:
        """Running sums of whole numbers within each iteration."""
        running = np.cumsum(new, axis=0)
        running -= np.repeat(running[self._starts] - new[self._starts], self._days, axis=0)
        return running

    def hold(self, rows: NDArray[np.intp], values: NDArray[Any]) -> NDArray[Any]:
        """Values given for some rows, each standing until the next or the iteration's end; 0 before the first."""
        given = np.zeros(len(self.day), values.dtype)
        given[rows] = values
        latest = np.repeat(self._starts, self._days)
        latest[rows] = rows
        held: NDArray[Any] = given[np.maximum.accumulate(latest)]
        return held


def totals_from_tally(iterations: Columns, *, tally: Columns, zone_count: int, type_count: int) -> Counts:
    """`Records.totals`, which is not stored because it follows from the tally."""
    shape = (len(iterations["iteration"]), len(counters(zone_count)), type_count)
    row = positions(iterations, tally["iteration"])
    cell = np.ravel_multi_index((row, tally["counter"], tally["type"]), shape)
    day = tally["day"].astype(np.int64)
    days_counted = iterations["days"][row] + 1 - np.maximum(day, 1)
    totals = np.zeros((len(TOTALS), shape[0] * shape[1] * shape[2]), np.int64)
    units, animals, unit_days, animal_days, first_day, last_day = totals
    np.add.at(units, cell, tally["units"])
    np.add.at(animals, cell, tally["animals"])
    np.add.at(unit_days, cell, tally["units"] * days_counted)
    np.add.at(animal_days, cell, tally["animals"] * days_counted)
    last_day[:] = NEVER
    np.maximum.at(last_day, cell, day)
    first_day[:] = last_day
    np.minimum.at(first_day, cell, day)
    return totals.T.reshape(*shape, len(TOTALS))
