"""Distributions to and from SciPy's, and their quantiles."""

from __future__ import annotations

import bisect
import itertools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

from naadsm.scenario import distributions as d
from naadsm.scenario.base import build
from naadsm.scenario.distributions import Distribution, bounds, simplified


class Segment(NamedTuple):
    """A stretch over which a density is a straight line."""

    low: float
    high: float
    density_low: float
    density_high: float
    before: float  # the probability of a value below `low`


def segments(distribution: d.Piecewise | d.Histogram) -> list[Segment]:
    """The density, rescaled to area 1, without the stretches where it is 0."""
    if isinstance(distribution, d.Histogram):
        bins = zip(itertools.pairwise(distribution.edges), distribution.weights, strict=True)
        lines = [(low, high, weight / (high - low), weight / (high - low)) for (low, high), weight in bins]
    else:
        lines = [(low, high, first, last) for (low, first), (high, last) in itertools.pairwise(distribution.points)]
    areas = [(high - low) * (first + last) / 2 for low, high, first, last in lines]
    *befores, total = itertools.accumulate(areas, initial=0.0)
    return [
        Segment(low, high, first / total, last / total, before / total)
        for (low, high, first, last), area, before in zip(lines, areas, befores, strict=True)
        if area > 0
    ]


def _segment_quantile(parts: list[Segment], probability: float) -> float:
    part = parts[max(bisect.bisect_left(parts, probability, key=lambda part: part.before) - 1, 0)]
    mass = probability - part.before
    if mass <= 0:
        return part.low
    slope = (part.density_high - part.density_low) / (part.high - part.low)
    root = math.sqrt(max(part.density_low**2 + 2 * slope * mass, 0))
    return min(part.low + 2 * mass / (part.density_low + root), part.high)


def quantile(distribution: Distribution, probability: float) -> float:
    low, high = bounds(distribution)
    if low == high:
        return float(low)
    if isinstance(distribution, d.Piecewise | d.Histogram):
        return _segment_quantile(segments(distribution), probability)
    # SciPy puts the 0-quantile of a discrete distribution one below its lowest value.
    return float(max(to_scipy(distribution).ppf(probability), low))


def fixed_draw(distribution: Distribution, random_value: float) -> float:
    """What a draw gives when every random number is fixed at this value, as under ADSM's `-r`."""
    low, high = bounds(distribution)
    probability = min(max(random_value, 0.01 if math.isinf(low) else 0), 0.99 if math.isinf(high) else 1)
    value = quantile(distribution, probability)
    return float(math.ceil(round(value, 9))) if isinstance(distribution, d.Histogram) else value


# By kind: the name in scipy.stats, and its positional arguments.
_TO_SCIPY: dict[str, Callable[[Any], tuple[Any, ...]]] = {
    "uniform": lambda x: ("uniform", x.min, x.max - x.min),
    "triangular": lambda x: ("triang", (x.mode - x.min) / (x.max - x.min), x.min, x.max - x.min),
    "gaussian": lambda x: ("norm", x.mean, x.standard_deviation),
    "inverse_gaussian": lambda x: ("invgauss", x.mean / x.shape, 0, x.shape),
    "lognormal": lambda x: ("lognorm", d.log_parameters(x)[1], 0, math.exp(d.log_parameters(x)[0])),
    "beta": lambda x: ("beta", x.alpha, x.beta, x.min, x.max - x.min),
    "beta_pert": lambda x: ("beta", *d.pert_shapes(x), x.min, x.max - x.min),
    "gamma": lambda x: ("gamma", x.shape, 0, x.scale),
    "weibull": lambda x: ("weibull_min", x.shape, 0, x.scale),
    "exponential": lambda x: ("expon", 0, x.mean),
    "pearson5": lambda x: ("invgamma", x.shape, 0, x.scale),
    "logistic": lambda x: ("logistic", x.location, x.scale),
    "log_logistic": lambda x: ("fisk", x.shape, x.location, x.scale),
    "pareto": lambda x: ("pareto", x.shape, 0, x.scale),
    "poisson": lambda x: ("poisson", x.mean),
    "bernoulli": lambda x: ("bernoulli", x.probability),
    "binomial": lambda x: ("binom", x.trials, x.probability),
    "negative_binomial": lambda x: ("nbinom", x.successes, x.probability),
    "discrete_uniform": lambda x: ("randint", x.min, x.max + 1),
    "hypergeometric": lambda x: ("hypergeom", x.total, x.marked, x.drawn),
}


def to_scipy(distribution: Distribution) -> Any:
    from scipy import stats

    distribution = simplified(distribution)
    if isinstance(distribution, d.Fixed):
        return stats.rv_discrete(values=([distribution.value], [1.0]))
    if isinstance(distribution, d.Histogram):
        return stats.rv_histogram((distribution.weights, distribution.edges), density=False)
    if isinstance(distribution, d.Piecewise):
        return _piecewise_to_scipy(distribution)
    name, *arguments = _TO_SCIPY[distribution.kind](distribution)
    return getattr(stats, name)(*arguments)


def _piecewise_to_scipy(piecewise: d.Piecewise) -> Any:
    import numpy as np
    from scipy import interpolate, stats

    x, y = np.array(piecewise.points).T
    density = interpolate.PPoly(np.array([np.diff(y) / np.diff(x), y[:-1]]) / np.trapezoid(y, x), x)
    parts = segments(piecewise)
    methods = {
        "_pdf": lambda self, at: density(at),
        "_cdf": lambda self, at: density.antiderivative()(at),
        "_ppf": lambda self, at: np.vectorize(lambda one: _segment_quantile(parts, one))(at),
    }
    return type("piecewise", (stats.rv_continuous,), methods)(a=x[0], b=x[-1], name="piecewise")


# By name in scipy.stats: the kind, whether it can be shifted, and its parameters from (shapes..., loc, scale).
_FROM_SCIPY: dict[str, tuple[str, bool, Callable[..., dict[str, Any]]]] = {
    "uniform": ("uniform", True, lambda at, width: {"min": at, "max": at + width}),
    "triang": ("triangular", True, lambda c, at, width: {"min": at, "mode": at + c * width, "max": at + width}),
    "norm": ("gaussian", True, lambda at, scale: {"mean": at, "standard_deviation": scale}),
    "invgauss": ("inverse_gaussian", False, lambda mu, _, scale: {"mean": mu * scale, "shape": scale}),
    "lognorm": ("lognormal", False, lambda s, _, scale: {"log_mean": math.log(scale), "log_standard_deviation": s}),
    "beta": ("beta", True, lambda a, b, at, width: {"alpha": a, "beta": b, "min": at, "max": at + width}),
    "gamma": ("gamma", False, lambda shape, _, scale: {"shape": shape, "scale": scale}),
    "weibull_min": ("weibull", False, lambda shape, _, scale: {"shape": shape, "scale": scale}),
    "expon": ("exponential", False, lambda _, scale: {"mean": scale}),
    "invgamma": ("pearson5", False, lambda shape, _, scale: {"shape": shape, "scale": scale}),
    "logistic": ("logistic", True, lambda at, scale: {"location": at, "scale": scale}),
    "fisk": ("log_logistic", True, lambda shape, at, scale: {"location": at, "scale": scale, "shape": shape}),
    "pareto": ("pareto", False, lambda shape, _, scale: {"shape": shape, "scale": scale}),
    "poisson": ("poisson", False, lambda mean, *_: {"mean": mean}),
    "bernoulli": ("bernoulli", False, lambda p, *_: {"probability": p}),
    "binom": ("binomial", False, lambda n, p, *_: {"trials": n, "probability": p}),
    "nbinom": ("negative_binomial", False, lambda n, p, *_: {"successes": n, "probability": p}),
    "randint": ("discrete_uniform", True, lambda low, high, at, _: {"min": low + at, "max": high - 1 + at}),
    "hypergeom": ("hypergeometric", False, lambda m, n, k, *_: {"total": m, "marked": n, "drawn": k}),
}


def from_scipy(frozen: Any) -> Distribution:
    """The equivalent of a frozen SciPy distribution. Raises ValueError if there is none."""
    from scipy import stats

    family = getattr(frozen, "dist", frozen)
    if isinstance(family, stats.rv_histogram):
        # SciPy keeps the edges under no public name.
        at, scale = _arguments(frozen, family) if frozen is not family else (0, 1)
        weights = [max(high - low, 0) for low, high in itertools.pairwise(family.cdf(family._hbins))]
        return build(d.Histogram, {"edges": at + scale * family._hbins, "weights": weights})
    name = getattr(family, "name", type(family).__name__)
    if name not in _FROM_SCIPY or type(family) is not type(getattr(stats, name)):
        raise ValueError(f"SciPy's {name} is not supported. Use one of {', '.join(_FROM_SCIPY)} or rv_histogram.")
    if frozen is family:
        raise ValueError(f"SciPy's {name} needs its parameters, as in scipy.stats.{name}(...).")
    kind, shifts, parameters = _FROM_SCIPY[name]
    *shapes, at, scale = _arguments(frozen, family)
    if at != 0 and not shifts:
        raise ValueError(f"SciPy's {name} is supported only with loc=0, not loc={at}. Did you mean scale={at}?")
    return build(d.DISTRIBUTIONS[kind], parameters(*shapes, at, scale))


def _arguments(frozen: Any, family: Any) -> list[Any]:
    """The shapes, then loc and scale, however they were passed."""
    names = [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]
    values = {"loc": 0, "scale": 1, **dict(zip(names, frozen.args, strict=False)), **frozen.kwds}
    if any(hasattr(value, "__len__") for value in values.values()) or not values["scale"] > 0:
        raise ValueError("a SciPy distribution needs single numbers as its parameters, and a scale above 0.")
    return [values[name] for name in names]
