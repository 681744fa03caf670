"""Distributions and charts in NAADSM XML, in their old and new spellings."""

from __future__ import annotations

import itertools

from naadsm.formats.legacy import curves
from naadsm.formats.legacy.draft import Located, Table
from naadsm.formats.legacy.naadsm_elements import Element
from naadsm.scenario.problems import suggestion

_SHAPE_AND_SCALE = {"shape": "alpha", "scale": "beta"}
# By element: the kind of distribution, and the child that holds each parameter.
_SHAPES: dict[str, tuple[str, dict[str, str]]] = {
    "point": ("fixed", {}),
    "uniform": ("uniform", {"min": "a", "max": "b"}),
    "triangular": ("triangular", {"min": "a", "mode": "c", "max": "b"}),
    "gaussian": ("gaussian", {"mean": "mean", "standard_deviation": "stddev"}),
    "inverse-gaussian": ("inverse_gaussian", {"mean": "mu", "shape": "lambda"}),
    "lognormal": ("lognormal", {"log_mean": "zeta", "log_standard_deviation": "sigma"}),
    "beta": ("beta", {"alpha": "alpha", "beta": "beta", "min": "location", "max": "scale"}),
    "beta-pert": ("beta_pert", {"min": "min", "mode": "mode", "max": "max"}),
    "gamma": ("gamma", _SHAPE_AND_SCALE),
    "weibull": ("weibull", _SHAPE_AND_SCALE),
    "exponential": ("exponential", {"mean": "mean"}),
    "pearson5": ("pearson5", _SHAPE_AND_SCALE),
    "logistic": ("logistic", {"location": "location", "scale": "scale"}),
    "loglogistic": ("log_logistic", {"location": "location", "scale": "scale", "shape": "shape"}),
    "pareto": ("pareto", {"shape": "theta", "scale": "a"}),
    "poisson": ("poisson", {"mean": "mean"}),
    "bernoulli": ("bernoulli", {"probability": "p"}),
    "binomial": ("binomial", {"trials": "n", "probability": "p"}),
    "negative-binomial": ("negative_binomial", {"successes": "s", "probability": "p"}),
    "discrete-uniform": ("discrete_uniform", {"min": "min", "max": "max"}),
    "hypergeometric": ("hypergeometric", {"drawn": "n", "marked": "d", "total": "m"}),
    "piecewise": ("piecewise", {}),
    "histogram": ("histogram", {}),
}
_NAADSM_4_PARETO = {"shape": "shape", "scale": "location"}


def distribution(parent: Element, tag: str, *, absent: float | None = None) -> Located:
    """A child's distribution. It is needed unless `absent` says what to use without it."""
    parameter = parent.child(tag)
    if parameter is None:
        return parent.missing(tag) if absent is None else Located(absent, parent.place)
    holder = parameter.child("probability-density-function") or parameter
    name = holder.attribute("name")
    shapes = holder.all(*_SHAPES)
    if len(shapes) > 1:
        return parameter.refuse(f"has both <{shapes[0].tag}> and <{shapes[1].tag}>. Keep one distribution.")
    if not shapes:
        other = next((child.tag for child in holder.children if child.tag != "units"), None)
        if other:
            return parameter.refuse(f"<{other}> is not a distribution. {suggestion(other, _SHAPES)}")
        return parameter.refuse("has no distribution, but needs one, such as <point>3</point>.")
    definition = Located(_shape(shapes[0]), parameter.place)
    return Located(curves.named("distributions", name, definition), parameter.place)


def chart(parent: Element, tag: str) -> Located:
    parameter = parent.child(tag)
    if parameter is None:
        return parent.missing(tag)
    holder = parameter.child("relational-function") or parameter
    rows = _rows(holder, nested=("x", "y"), flat=("value", "value"))
    points = None if rows is None else curves.sorted_points(parent.draft, parameter.place, [(x, y) for x, y in rows])
    return Located(curves.named("charts", holder.attribute("name"), Located(points, parameter.place)), parameter.place)


def _shape(shape: Element) -> Table | float | None:
    kind, tags = _SHAPES[shape.tag]
    if kind == "piecewise":
        rows = _rows(shape, nested=("x", "p"), flat=("value", "p"))
        points = None if rows is None else curves.sorted_points(shape.draft, shape.place, [(x, p) for x, p in rows])
        return None if points is None else curves.piecewise(shape.draft, shape.place, points)
    if kind == "histogram":
        return _histogram(shape)
    if kind == "pareto" and shape.child("shape"):
        tags = _NAADSM_4_PARETO
    values = {key: shape.number(tag).value for key, tag in tags.items()} or {"value": shape.own_number().value}
    return None if None in values.values() else curves.distribution(shape.draft, shape.place, kind, values)


def _histogram(shape: Element) -> Table | None:
    bins = _rows(shape, nested=("x0", "x1", "p"), flat=("x0", "x1", "p"))
    if bins == []:
        shape.refuse("has no bins. Give each one <x0>, <x1> and <p>.")
    if not bins:
        return None
    bins.sort()
    for (_, end, _), (start, _, _) in itertools.pairwise(bins):
        if not curves.close(end, start):
            shape.refuse(f"one bin ends at {end:g} and the next starts at {start:g}. Make them touch.")
            return None
    edges = [*(start for start, _, _ in bins), bins[-1][1]]
    return {"kind": "histogram", "edges": edges, "weights": [weight for _, _, weight in bins]}


def _rows(holder: Element, *, nested: tuple[str, ...], flat: tuple[str, ...]) -> list[tuple[float, ...]] | None:
    """Groups of numbers: each wrapped in a <value>, or all in one flat run. None if they are refused."""
    elements = holder.all("value", *flat)
    if any(element.children for element in elements):
        rows = [tuple(element.number(tag).value for tag in nested) for element in elements]
    elif [element.tag for element in elements] == list(flat) * (len(elements) // len(flat)):
        numbers = [element.own_number().value for element in elements]
        rows = [tuple(numbers[start : start + len(flat)]) for start in range(0, len(numbers), len(flat))]
    else:
        holder.refuse(
            f"its {len(elements)} numbers do not form whole groups of {', '.join(nested)}. Complete the last."
        )
        return None
    return None if any(None in row for row in rows) else rows
