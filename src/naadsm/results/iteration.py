"""One iteration, as users' own outputs see it."""

from __future__ import annotations

from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from naadsm.errors import InputError, IterationError
from naadsm.results import tables
from naadsm.results.arguments import Names, choice, whole_number
from naadsm.results.events import event_rows, events_frame
from naadsm.results.parts import Excerpt, Outputs, Part, Recording, as_numbers
from naadsm.results.units import states_frame
from naadsm.results.variables import ITERATION_COLUMNS
from naadsm.simulation.records import STOP_REASONS, Columns

if TYPE_CHECKING:
    import pandas as pd

    from naadsm.scenario import Scenario


class Iteration:
    """One simulated outbreak, from `Results.iteration` or passed to a function in `outputs`.

    `iteration["infected_units"]` gives any column of its row in `Results.iterations`. The methods give its rows
    of the tables of the same names in `Results`.
    """

    def __init__(self, recording: Recording, *, part: Part) -> None:
        self._recording, self._part = recording, part

    def __repr__(self) -> str:
        return f"<Iteration {self.number}: {self['days']} days, {self['infected_units']} units infected>"

    @property
    def number(self) -> int:
        """The iteration's number, from 1."""
        return self._part.iterations[0]

    @property
    def scenario(self) -> Scenario:
        """What was simulated."""
        return self._recording.scenario

    @cached_property
    def _row(self) -> Columns:
        return self._part.read("iterations")

    def __getitem__(self, name: str) -> Any:
        """One output. It is NaN if the thing never happened."""
        values = self._row[choice(name, self._row, what="output")]
        if name == "stop_reason":
            return STOP_REASONS[values[0]]
        optional = name in ITERATION_COLUMNS and ITERATION_COLUMNS[name].optional
        return (as_numbers(name, values) if optional else values)[0].item()

    def totals(self, by: Names = None) -> pd.DataFrame:
        """Its totals, by "production_type", "cause" or "zone"."""
        return tables.totals_frame(self._recording, [self._part], by=by)

    def daily(self, by: Names = None, *, columns: Names = None, cumulative: bool = False) -> pd.DataFrame:
        """Its days, in total or by "production_type", "cause" or "zone"."""
        return tables.daily_frame(self._recording, [self._part], by=by, columns=columns, cumulative=cumulative)

    def events(self, *, exposures: bool | None = None) -> pd.DataFrame:
        """Its event log. If that was not recorded, the iteration is run again."""
        return events_frame(self._recording, [self._part], exposures=exposures)

    @cached_property
    def _events(self) -> Columns:
        return event_rows(self._recording, self._part)

    def states(self, day: int | None = None) -> pd.DataFrame:
        """Every unit's state during a day, by default the last."""
        return states_frame(self._recording, self._events, day=checked_day(day, iteration=self))


def checked_day(day: int | None, *, iteration: Iteration) -> int:
    last: int = iteration["days"]
    what = f"Iteration {iteration.number} ended on day {last}, and day"
    return last if day is None else whole_number(day, what=what, least=1, most=last)


def _as_number(value: object) -> float:
    if value is None or type(value).__name__ == "NAType":
        return np.nan
    if isinstance(value, Real | np.bool_):
        return float(value)
    raise InputError(f"it returned a {type(value).__name__}. Return one number, True or False, or None for missing.")


def evaluate(outputs: Outputs, *, recording: Recording, part: Part) -> Columns:
    """Users' own outputs for each iteration of a part."""
    columns = {name: np.empty(len(part.iterations)) for name in outputs}
    cache: dict[str, Columns] = {}
    for row, number in enumerate(part.iterations):
        iteration = Iteration(recording, part=Excerpt(part, range(number, number + 1), cache))
        for name, function in outputs.items():
            try:
                columns[name][row] = _as_number(function(iteration))
            except Exception as error:
                raise IterationError(number, f"output {name!r}: {type(error).__name__}: {error}") from error
    return columns
