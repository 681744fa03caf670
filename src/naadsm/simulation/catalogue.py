"""The distributions and charts of a model, each stored once and known by its position."""

from __future__ import annotations

from collections.abc import Callable
from enum import IntEnum
from typing import Any

from naadsm.scenario.charts import Points
from naadsm.scenario.distributions import Distribution, Fixed, Histogram, Piecewise, log_parameters, pert_shapes
from naadsm.scenario.equivalents import fixed_draw, segments
from naadsm.simulation.records import NEVER


class _Family(IntEnum):
    """In the order of _core/sampling.pxd."""

    FIXED = 0
    UNIFORM = 1
    TRIANGULAR = 2
    WEIBULL = 3
    LOGISTIC = 4
    LOG_LOGISTIC = 5
    PARETO = 6
    DISCRETE_UNIFORM = 7
    PIECEWISE = 8
    GAUSSIAN = 9
    INVERSE_GAUSSIAN = 10
    LOGNORMAL = 11
    BETA = 12
    GAMMA = 13
    INVERSE_GAMMA = 14
    POISSON = 15
    BINOMIAL = 16
    NEGATIVE_BINOMIAL = 17
    HYPERGEOMETRIC = 18


# By kind: the core's family, then its parameters.
_FAMILIES: dict[str, Callable[[Any], tuple[float, ...]]] = {
    "fixed": lambda d: (_Family.FIXED, d.value),
    "uniform": lambda d: (_Family.UNIFORM, d.min, d.max),
    "triangular": lambda d: (_Family.TRIANGULAR, d.min, d.mode, d.max),
    "gaussian": lambda d: (_Family.GAUSSIAN, d.mean, d.standard_deviation),
    "inverse_gaussian": lambda d: (_Family.INVERSE_GAUSSIAN, d.mean, d.shape),
    "lognormal": lambda d: (_Family.LOGNORMAL, *log_parameters(d)),
    "beta": lambda d: (_Family.BETA, d.alpha, d.beta, d.min, d.max),
    "beta_pert": lambda d: (_Family.BETA, *pert_shapes(d), d.min, d.max),
    "gamma": lambda d: (_Family.GAMMA, d.shape, d.scale),
    "weibull": lambda d: (_Family.WEIBULL, d.shape, d.scale),
    "exponential": lambda d: (_Family.WEIBULL, 1, d.mean),
    "pearson5": lambda d: (_Family.INVERSE_GAMMA, d.shape, d.scale),
    "logistic": lambda d: (_Family.LOGISTIC, d.location, d.scale),
    "log_logistic": lambda d: (_Family.LOG_LOGISTIC, d.location, d.scale, d.shape),
    "pareto": lambda d: (_Family.PARETO, d.shape, d.scale),
    "piecewise": lambda d: (_Family.PIECEWISE,),
    "histogram": lambda d: (_Family.PIECEWISE,),
    "poisson": lambda d: (_Family.POISSON, d.mean),
    "bernoulli": lambda d: (_Family.BINOMIAL, 1, d.probability),
    "binomial": lambda d: (_Family.BINOMIAL, d.trials, d.probability),
    "negative_binomial": lambda d: (_Family.NEGATIVE_BINOMIAL, d.successes, d.probability),
    "discrete_uniform": lambda d: (_Family.DISCRETE_UNIFORM, d.min, d.max),
    "hypergeometric": lambda d: (_Family.HYPERGEOMETRIC, d.marked, d.total - d.marked, d.drawn),
}


class Catalogue:
    def __init__(self, fixed_random: float | None) -> None:
        self.distributions: list[dict[str, object]] = []
        self.charts: list[Points] = []
        self._fixed_random = fixed_random
        self._distribution_positions: dict[Distribution, int] = {}
        # Many rules share one object, and comparing by value is slow. Each is kept, so that its id stays its own.
        self._seen: dict[int, tuple[Distribution, int]] = {}
        self._chart_positions: dict[Points, int] = {}
        self.no_delay = self.distribution(Fixed(value=0))

    def distribution(self, distribution: Distribution | None) -> int:
        if distribution is None:
            return NEVER
        if id(distribution) not in self._seen:
            position = self._distribution_positions.setdefault(distribution, len(self.distributions))
            if position == len(self.distributions):
                self.distributions.append(self._for_core(distribution))
            self._seen[id(distribution)] = distribution, position
        return self._seen[id(distribution)][1]

    def chart(self, points: Points | None) -> int:
        if points is None:
            return NEVER
        position = self._chart_positions.setdefault(points, len(self.charts))
        if position == len(self.charts):
            self.charts.append(points)
        return position

    def _for_core(self, distribution: Distribution) -> dict[str, object]:
        if self._fixed_random is not None:
            return {
                "family": _Family.FIXED,
                "parameters": [fixed_draw(distribution, self._fixed_random)],
                "segments": [],
            }
        family, *parameters = _FAMILIES[distribution.kind](distribution)
        lines = segments(distribution) if isinstance(distribution, Piecewise | Histogram) else []
        return {"family": family, "parameters": parameters, "segments": lines}
