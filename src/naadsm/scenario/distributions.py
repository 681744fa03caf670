"""The 23 probability distributions. SciPy is imported only for quantiles and equivalents."""

from __future__ import annotations

import itertools
import math
from typing import Annotated, Any, Self

from pydantic import model_validator

from naadsm.errors import InputError
from naadsm.scenario import limits
from naadsm.scenario.base import Model
from naadsm.scenario.charts import PointList, Points
from naadsm.scenario.values import REAL, ListOf, NotNegative, Number, Positive, Probability, Real, Text

# NumPy's hypergeometric sampler stops at a billion.
_Whole = Annotated[int, Number(-999_999_999, 999_999_999, whole=True)]
_Count = Annotated[int, Number(0, 999_999_999, whole=True)]
_Kind = Annotated[str, Text()]


class Distribution(Model):
    """The base of all distributions."""

    kind: _Kind

    def quantile(self, probability: float) -> float:
        """The smallest value that a draw stays at or below with this probability."""
        from naadsm.scenario.equivalents import quantile

        if not 0 <= probability <= 1:
            raise InputError(f"probability must be from 0 to 1, not {probability}.")
        return quantile(self, probability)

    def to_scipy(self) -> Any:
        """The same distribution as an object of `scipy.stats`."""
        from naadsm.scenario.equivalents import to_scipy

        return to_scipy(self)

    def _bounds(self) -> tuple[float, float]:
        """The lowest and highest possible draws, which are equal if the distribution is degenerate."""
        return 0.0, math.inf

    def _check(self) -> None:
        """Raise ValueError if the parameters do not fit together."""

    @model_validator(mode="after")
    def _validate(self) -> Self:
        if self.kind != type(self).model_fields["kind"].default:
            raise ValueError(f"kind {self.kind!r} does not belong to {type(self).__name__}. Leave it out.")
        self._check()
        return self


def bounds(distribution: Distribution) -> tuple[float, float]:
    """The lowest and highest possible draws."""
    return distribution._bounds()


def simplified(distribution: Distribution) -> Distribution:
    """`Fixed` if only one value can be drawn, and otherwise the distribution itself."""
    low, high = distribution._bounds()
    if low != high or isinstance(distribution, Fixed):
        return distribution
    return Fixed.model_construct(value=float(low))


class _Ranged(Distribution):
    def _bounds(self) -> tuple[float, float]:
        low, high = self.__dict__["min"], self.__dict__["max"]
        return low, high if high - low >= limits.SMALLEST_POSITIVE else low

    def _check(self) -> None:
        names = [name for name in ("min", "mode", "max") if name in self.__dict__]
        values = [self.__dict__[name] for name in names]
        if values != sorted(values):
            raise ValueError(f"needs {' <= '.join(names)}, but they are {', '.join(f'{v:g}' for v in values)}.")


class Fixed(Distribution):
    """Always `value`. A plain number means the same."""

    kind: _Kind = "fixed"
    value: Real

    def _bounds(self) -> tuple[float, float]:
        return self.value, self.value


class Uniform(_Ranged):
    """Even between `min` and `max`."""

    kind: _Kind = "uniform"
    min: Real
    max: Real


class Triangular(_Ranged):
    """A triangle from `min` to `max` with its peak at `mode`."""

    kind: _Kind = "triangular"
    min: Real
    mode: Real
    max: Real


class Gaussian(Distribution):
    """The normal distribution."""

    kind: _Kind = "gaussian"
    mean: Real
    standard_deviation: NotNegative

    def _bounds(self) -> tuple[float, float]:
        return (-math.inf, math.inf) if self.standard_deviation else (self.mean, self.mean)


class InverseGaussian(Distribution):
    """The Wald distribution; its variance is mean³ / shape."""

    kind: _Kind = "inverse_gaussian"
    mean: Positive
    shape: Positive


class Lognormal(Distribution):
    """Give either the variable's own `mean` and `standard_deviation`, or those of its natural logarithm."""

    kind: _Kind = "lognormal"
    mean: Positive | None = None
    standard_deviation: NotNegative | None = None
    log_mean: Annotated[float, Number(-30, 30)] | None = None
    log_standard_deviation: Annotated[float, Number(0, 100)] | None = None

    def _check(self) -> None:
        said = [value is not None for value in (self.mean, self.standard_deviation, self.log_mean)]
        if [*said, self.log_standard_deviation is not None] not in ([1, 1, 0, 0], [0, 0, 1, 1]):
            raise ValueError("give either mean and standard_deviation, or log_mean and log_standard_deviation.")

    def _bounds(self) -> tuple[float, float]:
        log_mean, log_deviation = log_parameters(self)
        if log_deviation:
            return 0.0, math.inf
        value = self.mean or math.exp(log_mean)
        return value, value


def log_parameters(lognormal: Lognormal) -> tuple[float, float]:
    """The mean and standard deviation of the logarithm, however the distribution was given."""
    if lognormal.mean is None or lognormal.standard_deviation is None:
        return lognormal.log_mean or 0.0, lognormal.log_standard_deviation or 0.0
    variance = math.log1p((lognormal.standard_deviation / lognormal.mean) ** 2)
    return math.log(lognormal.mean) - variance / 2, math.sqrt(variance)


class Beta(_Ranged):
    """Shapes `alpha` and `beta`, stretched from `min` to `max`."""

    kind: _Kind = "beta"
    alpha: Positive
    beta: Positive
    min: Real
    max: Real


class BetaPert(_Ranged):
    """A smooth peak at `mode`, with mean (min + 4 mode + max) / 6."""

    kind: _Kind = "beta_pert"
    min: Real
    mode: Real
    max: Real


def pert_shapes(pert: BetaPert) -> tuple[float, float]:
    """The shapes of the beta distribution that this one is. It must not be degenerate."""
    width = pert.max - pert.min
    return 1 + 4 * (pert.mode - pert.min) / width, 1 + 4 * (pert.max - pert.mode) / width


class Gamma(Distribution):
    """Its mean is `shape` times `scale`."""

    kind: _Kind = "gamma"
    shape: Positive
    scale: Positive


class Weibull(Distribution):
    """A draw exceeds x with probability exp(-(x / scale) ^ shape)."""

    kind: _Kind = "weibull"
    shape: Positive
    scale: Positive


class Exponential(Distribution):
    """Given by its `mean`, not its rate."""

    kind: _Kind = "exponential"
    mean: NotNegative

    def _bounds(self) -> tuple[float, float]:
        return 0.0, math.inf if self.mean else 0.0


class Pearson5(Distribution):
    """The inverse gamma distribution."""

    kind: _Kind = "pearson5"
    shape: Positive
    scale: Positive


class Logistic(Distribution):
    """Symmetric about `location`."""

    kind: _Kind = "logistic"
    location: Real
    scale: Positive

    def _bounds(self) -> tuple[float, float]:
        return -math.inf, math.inf


class LogLogistic(Distribution):
    """The Fisk distribution, starting at `location`; its median is location + scale."""

    kind: _Kind = "log_logistic"
    location: Real
    scale: Positive
    shape: Positive

    def _bounds(self) -> tuple[float, float]:
        return self.location, math.inf


class Pareto(Distribution):
    """Starts at `scale`; a draw exceeds x with probability (scale / x) ^ shape."""

    kind: _Kind = "pareto"
    shape: Positive
    scale: Positive

    def _bounds(self) -> tuple[float, float]:
        return self.scale, math.inf


class Piecewise(Distribution):
    """A density drawn as straight lines through `points` of [x, density], rescaled to area 1."""

    kind: _Kind = "piecewise"
    points: Annotated[Points, PointList()]

    def _check(self) -> None:
        densities = [density for _, density in self.points]
        if densities[0] or densities[-1] or min(densities) < 0 or max(densities) < limits.SMALLEST_POSITIVE:
            raise ValueError(
                "the density must be 0 at the first and last points, never negative, and somewhere above 0."
            )

    def _bounds(self) -> tuple[float, float]:
        return self.points[0][0], self.points[-1][0]


class Histogram(Distribution):
    """Bins between rising `edges`. `weights` are the bins' shares, whatever their widths, and need not sum to 1."""

    kind: _Kind = "histogram"
    edges: Annotated[tuple[float, ...], ListOf(REAL)]
    weights: Annotated[tuple[float, ...], ListOf(Number(0))]

    def _check(self) -> None:
        if len(self.edges) != len(self.weights) + 1:
            raise ValueError(f"needs one more edge than weights, but has {len(self.edges)} and {len(self.weights)}.")
        if any(after - before < limits.SMALLEST_POSITIVE for before, after in itertools.pairwise(self.edges)):
            raise ValueError("the edges must rise strictly.")
        if sum(self.weights) < limits.SMALLEST_POSITIVE:
            raise ValueError("some weight must be above 0.")

    def _bounds(self) -> tuple[float, float]:
        return self.edges[0], self.edges[-1]


class Poisson(Distribution):
    """Whole numbers with this `mean`."""

    kind: _Kind = "poisson"
    mean: NotNegative

    def _bounds(self) -> tuple[float, float]:
        return 0.0, math.inf if self.mean else 0.0


class Bernoulli(Distribution):
    """1 with this `probability`, and otherwise 0."""

    kind: _Kind = "bernoulli"
    probability: Probability

    def _bounds(self) -> tuple[float, float]:
        return float(self.probability == 1), float(self.probability > 0)


class Binomial(Distribution):
    """The number of successes in `trials`."""

    kind: _Kind = "binomial"
    trials: _Count
    probability: Probability

    def _bounds(self) -> tuple[float, float]:
        return self.trials * (self.probability == 1), self.trials * (self.probability > 0)


class NegativeBinomial(Distribution):
    """The number of failures before this many `successes`, each of this `probability`."""

    kind: _Kind = "negative_binomial"
    successes: Positive
    probability: Annotated[float, Number(limits.SMALLEST_POSITIVE, 1)]

    def _bounds(self) -> tuple[float, float]:
        return 0.0, math.inf if self.probability < 1 else 0.0


class DiscreteUniform(_Ranged):
    """Each whole number from `min` to `max`, both included."""

    kind: _Kind = "discrete_uniform"
    min: _Whole
    max: _Whole


class Hypergeometric(Distribution):
    """The number of marked items among `drawn` from `total`, of which `marked` are marked."""

    kind: _Kind = "hypergeometric"
    total: _Count
    marked: _Count
    drawn: _Count

    def _check(self) -> None:
        if max(self.marked, self.drawn) > self.total:
            raise ValueError(f"marked ({self.marked}) and drawn ({self.drawn}) cannot exceed total ({self.total}).")

    def _bounds(self) -> tuple[float, float]:
        return max(0, self.drawn + self.marked - self.total), min(self.drawn, self.marked)


DISTRIBUTIONS: dict[str, type[Distribution]] = {
    family.model_fields["kind"].default: family
    for family in (
        *(Fixed, Uniform, Triangular, Gaussian, InverseGaussian, Lognormal, Beta, BetaPert, Gamma, Weibull),
        *(Exponential, Pearson5, Logistic, LogLogistic, Pareto, Piecewise, Histogram),
        *(Poisson, Bernoulli, Binomial, NegativeBinomial, DiscreteUniform, Hypergeometric),
    )
}
