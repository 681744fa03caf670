"""Statistics of scenarios that met the same luck, iteration by iteration."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from naadsm.batch.precision import half_width

Numbers = NDArray[np.float64]

# Enough to give a chance to within about 0.005.
_DRAWS = 40_000


class Difference(NamedTuple):
    """The columns of `Comparison.differences`."""

    pairs: int
    mean: float = math.nan
    baseline_mean: float = math.nan
    difference: float = math.nan
    standard_error: float = math.nan
    low: float = math.nan
    high: float = math.nan
    share_lower: float = math.nan
    share_higher: float = math.nan
    pairing_gain: float = math.nan


def complete(values: Numbers) -> Numbers:
    """Of values by [scenario, iteration], the iterations that have one in every scenario."""
    return values[:, ~np.isnan(values).any(axis=0)]


def paired_difference(values: Numbers, *, baseline: Numbers, confidence: float) -> Difference:
    values, baseline = complete(np.stack([values, baseline]))
    changes, pairs = values - baseline, len(values)
    if pairs == 0:
        return Difference(0)
    found = Difference(
        pairs,
        mean=float(values.mean()),
        baseline_mean=float(baseline.mean()),
        difference=float(changes.mean()),
        share_lower=float((changes < 0).mean()),
        share_higher=float((changes > 0).mean()),
    )
    if pairs == 1:
        return found
    variance = float(changes.var(ddof=1))
    standard_error = math.sqrt(variance / pairs)
    margin = half_width(standard_error, count=pairs, confidence=confidence)
    return found._replace(
        standard_error=standard_error,
        low=found.difference - margin,
        high=found.difference + margin,
        pairing_gain=float(values.var(ddof=1) + baseline.var(ddof=1)) / variance if variance else math.nan,
    )


def share_lowest(values: Numbers) -> Numbers:
    """For each row, the share of columns in which it is lowest. Ties are shared equally."""
    if values.shape[1] == 0:
        return np.full(len(values), np.nan)
    lowest = values == values.min(axis=0)
    return np.asarray((lowest / lowest.sum(axis=0)).mean(axis=1))


def chance_of_lowest_mean(values: Numbers) -> Numbers:
    """For each row, the chance that its true mean is the lowest, if the errors of the means follow Student's t."""
    count = values.shape[1]
    if count < 2:
        return np.full(len(values), np.nan)
    # Equal rows get the very same draws, and so tie.
    distinct, rows = np.unique(values, axis=0, return_inverse=True)
    changes = distinct - distinct[0]
    variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(changes)) / count)
    random = np.random.default_rng(0)
    errors = (axes * np.sqrt(variances.clip(0))) @ random.standard_normal((len(distinct), _DRAWS))
    errors /= np.sqrt(random.chisquare(count - 1, _DRAWS) / (count - 1))
    means = changes.mean(axis=1, keepdims=True) + errors
    return share_lowest(means[rows.ravel()])
