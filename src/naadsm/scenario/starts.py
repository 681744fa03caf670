"""The units that an iteration starts from: the population's states, and the index cases."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from naadsm.errors import InputError
from naadsm.population import Population
from naadsm.population.states import STATES
from naadsm.scenario.index_cases import IndexCases
from naadsm.scenario.problems import Problem, ScenarioError, quoted, suggestion

if TYPE_CHECKING:
    from naadsm.scenario.scenario import Scenario

_TRUE = {"1", "t", "true", "y", "yes"}
_FALSE = {"0", "f", "false", "n", "no", ""}


class Draw(NamedTuple):
    state: int  # a position in STATES
    units: int  # how many to draw
    candidates: NDArray[np.int32]  # ascending positions of susceptible units; enough, whatever earlier draws take


class Starts(NamedTuple):
    fixed: NDArray[np.int32]  # a row per unit that is not susceptible: position, state, days in it, days left
    draws: tuple[Draw, ...]


def starts_of(scenario: Scenario) -> Starts:
    """Worked out when the scenario is validated, and kept by `replace` while it still holds."""
    return scenario._starts


def locate(population: Population, index_cases: Sequence[IndexCases]) -> Starts:
    """Raises ScenarioError for index cases that this population cannot supply."""
    problems: list[Problem] = []
    columns = np.array([population.states, population.days_in_state, population.days_left_in_state], np.int32)
    named: set[str] = set()
    for index, cases in enumerate(index_cases):
        if cases.ids is None:
            continue
        try:
            if repeated := sorted(named.intersection(cases.ids)):
                raise InputError(f"{quoted(repeated[0])} is an index case already. Remove one of the two.")
            named.update(cases.ids)
            positions = population.positions(cases.ids)
        except InputError as error:
            problems.append(Problem(("index_cases", index, "ids"), str(error)))
            continue
        columns[:, positions] = [[STATES.index(cases.state)], [cases.days_in_state], [cases.days_left_in_state]]

    draws: list[Draw] = []
    for index, cases in enumerate(index_cases):
        try:
            if cases.count is not None:
                draws.append(_draw(cases, _qualifying(population, cases) & (columns[0] == 0), draws))
        except InputError as error:
            problems.append(Problem(("index_cases", index), str(error)))
    if problems:
        raise ScenarioError(problems)
    positions = np.flatnonzero(columns[0])
    return Starts(np.ascontiguousarray(np.vstack([positions, columns[:, positions]]).T, np.int32), tuple(draws))


def _draw(cases: IndexCases, qualifies: NDArray[np.bool_], earlier: Sequence[Draw]) -> Draw:
    candidates, count = np.flatnonzero(qualifies).astype(np.int32), cases.count or 0
    taken = min(sum(min(draw.units, int(qualifies[draw.candidates].sum())) for draw in earlier), len(candidates))
    if len(candidates) - taken < count:
        others = f", and earlier draws may take {taken:,} of them" if taken else ""
        raise InputError(
            f"count is {count:,}, but only {len(candidates):,} susceptible units qualify{others}. "
            "Lower it, or widen the choice."
        )
    return Draw(STATES.index(cases.state), count, candidates)


def _qualifying(population: Population, cases: IndexCases) -> NDArray[np.bool_]:
    qualifies = np.ones(len(population), np.bool_)
    if cases.production_types is not None:
        wanted = np.array([name in cases.production_types for name in population.production_types])
        qualifies &= wanted[population.type_codes]
    if cases.column is not None:
        qualifies &= _flags(population, cases.column)
    if area := cases.area:
        inside = np.zeros_like(qualifies)
        inside[population.within(lat=area.lat, lon=area.lon, radius_km=area.radius_km)] = True
        qualifies &= inside
    return qualifies


def _flags(population: Population, name: str) -> NDArray[np.bool_]:
    extra = population.extra
    if name not in extra:
        raise InputError(f"the population has no further column {quoted(name)}. {suggestion(name, extra)}")
    if extra[name].dtype == np.bool_:
        return extra[name]
    values = np.nan_to_num(extra[name]) if extra[name].dtype.kind == "f" else extra[name]
    distinct, codes = np.unique(values, return_inverse=True)
    words = [str(value).strip().casefold().removesuffix(".0") for value in distinct]
    if unclear := [word for word in words if word not in _TRUE | _FALSE]:
        raise InputError(f"column {quoted(name)} must hold true or false (or yes, no, 1, 0), not {quoted(unclear[0])}.")
    return np.array([word in _TRUE for word in words])[codes]
