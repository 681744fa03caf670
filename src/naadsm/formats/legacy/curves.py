"""Distributions and charts, which both old formats bend in the same ways."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping

from naadsm.formats.legacy.draft import Draft, Located, Named, Table
from naadsm.scenario import limits

Point = tuple[float, float]

# Numbers this close, relative to their size, count as equal in ADSM.
_TOLERANCE = 1e-5
_BROKEN_IN_ADSM = {
    "pareto": "ADSM crashes when it draws from a Pareto distribution, and NAADSM 3 cuts the fraction off its a",
    "hypergeometric": "ADSM crashes when it draws from a hypergeometric distribution",
    "bernoulli": "ADSM's draws from a Bernoulli distribution are always 0",
}


def close(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=_TOLERANCE)


def sorted_points(draft: Draft, place: str, points: Iterable[Point]) -> tuple[Point, ...] | None:
    """In order of x, with repeated points merged. None if they are refused."""
    merged: list[Point] = []
    for x, y in sorted(points):
        if merged and close(x, merged[-1][0]) and close(y, merged[-1][1]):
            continue
        if merged and x - merged[-1][0] < limits.SMALLEST_POSITIVE:
            message = (
                f"at x = {x:g}, y is both {merged[-1][1]:g} and {y:g}. Write a step with two neighbouring x values."
            )
            draft.refuse(place, message)
            return None
        merged.append((x, y))
    if not merged:
        draft.refuse(place, "the chart has no points. Give it at least one.")
    return tuple(merged) or None


def named(section: str, name: str, definition: Located) -> object:
    """What stands for a definition where it is used. Numbers are plainer than any name."""
    if not name.strip() or not isinstance(definition.value, dict | tuple):
        return definition.value
    return Named(section, name.strip(), definition)


def heights(chart: Located) -> list[float]:
    """The y values of a chart, named or not."""
    points = chart.value.definition.value if isinstance(chart.value, Named) else chart.value
    return [y for _, y in points or ()]


def distribution(draft: Draft, place: str, kind: str, parameters: Mapping[str, float]) -> Table | float:
    """A distribution given by numbers, put in order as ADSM does it."""
    values = dict(parameters)
    if kind == "fixed":
        return _constant(values["value"])
    if kind in ("uniform", "triangular", "discrete_uniform"):
        keys = [key for key in ("min", "mode", "max") if key in values]
        given = [math.trunc(values[key]) if kind == "discrete_uniform" else values[key] for key in keys]
        if kind == "triangular" and given != sorted(given):
            listed = ", ".join(f"{value:g}" for value in given)
            draft.warn(place, f"minimum, mode and maximum ({listed}) are out of order, so they are sorted.")
        values = dict(zip(keys, sorted(given), strict=True))
        if kind != "discrete_uniform" and close(values["min"], values["max"]):
            return _constant(values["min"])
    if kind in ("gaussian", "lognormal") and values.get("standard_deviation") == 0:
        return _constant(values["mean"])
    if kind == "beta_pert" and values["min"] == values["mode"] == values["max"]:
        draft.warn(place, "a BetaPERT with equal ends is read as that fixed value. ADSM's draws from it are undefined.")
        return _constant(values["min"])
    if kind in _BROKEN_IN_ADSM:
        draft.warn(place, f"{_BROKEN_IN_ADSM[kind]}. It is drawn correctly here, so results differ.")
    return {"kind": kind, **values}


def piecewise(draft: Draft, place: str, points: tuple[Point, ...]) -> Table | float:
    if len(points) == 1:
        x, y = points[0]
        draft.warn(place, f"a piecewise distribution of one point is, as in ADSM, always its y ({y:g}), not x ({x:g}).")
        return _constant(y)
    area = sum((x1 - x0) * (y0 + y1) / 2 for (x0, y0), (x1, y1) in itertools.pairwise(points))
    if max(y for _, y in points) > area * (1 + _TOLERANCE):
        message = "ADSM flattens the narrow peak of this distribution. It is drawn correctly here, so results differ."
        draft.warn(place, message)
    return {"kind": "piecewise", "points": points}


def _constant(value: float) -> Table | float:
    return value if value >= 0 else {"kind": "fixed", "value": value}
