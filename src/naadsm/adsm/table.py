"""ADSM's daily table."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from naadsm.adsm.names import Column
from naadsm.adsm.outline import Outline
from naadsm.adsm.variables import DailyVariables
from naadsm.simulation.records import Records


class Table(NamedTuple):
    """`values` is [row, column], with NaN for an empty cell. Floats hold every count exactly."""

    columns: list[Column]
    values: NDArray[np.float64]
    is_last_day: NDArray[np.bool_]


def daily_table(records: Records, *, outline: Outline, last_day_only: bool = False) -> Table:
    """A row for each iteration and day. The columns depend on the scenario alone."""
    variables = DailyVariables(records, outline=outline)
    rows = np.flatnonzero(variables.is_last_day) if last_day_only else slice(None)
    columns, values = zip(*_columns(variables, rows, outline), strict=True)
    return Table(list(columns), np.array(values, np.float64).T, variables.is_last_day[rows])


def table_columns(outline: Outline) -> list[Column]:
    """The table's columns, found without running anything."""
    return daily_table(_one_empty_day(), outline=outline).columns


def _columns(
    variables: DailyVariables, rows: NDArray[np.intp] | slice, outline: Outline
) -> Iterator[tuple[Column, NDArray[Any]]]:
    populated = [(code, outline.production_types[code]) for code in np.flatnonzero(outline.units).tolist()]
    for name, all_values, rank, over_types in variables:
        values = all_values[rows]
        background = rank == len(outline.zones)
        zone = None if rank is None or background else outline.zones[rank]
        if values.ndim == 1:
            yield Column(name, zone, None, background), values
            continue
        yield Column(name, zone, None, background), over_types.reduce(values, axis=1)
        for code, production_type in populated:
            yield Column(name, zone, production_type, background), values[:, code]


class _Blank(dict[str, NDArray[Any]]):
    """A table with any column that is asked for: zeros, but for a length of one day."""

    def __init__(self, rows: int) -> None:
        self._rows = rows

    def __missing__(self, column: str) -> NDArray[Any]:
        return np.full(self._rows, column == "days", np.int64)


def _one_empty_day() -> Records:
    one, none = _Blank(1), _Blank(0)
    return Records(
        iterations=one,
        days=one,
        tally=none,
        zones=none,
        units=none,
        index_cases=none,
        events=none,
        totals=np.zeros(0, np.int64),
    )
