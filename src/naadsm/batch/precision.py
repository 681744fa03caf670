"""When a mean is known well enough to stop.

The question is put only after fixed numbers of iterations, each time of all the iterations up to there,
so the answer depends on the scenario and seed alone.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from naadsm.errors import InputError

# Outbreak sizes are skewed: with fewer, a run that has yet to meet a large one looks precise.
FEWEST_ITERATIONS = 100
MOST_ITERATIONS = 100_000
CONFIDENCE = 0.95
_GROWTH = 1.25


def checked_targets(targets: object) -> dict[str, float]:
    if not isinstance(targets, Mapping) or not targets:
        raise InputError(
            f"until_precision is {targets!r}. Give outputs and their relative errors, "
            "such as {'infected_units': 0.05}."
        )
    for name, error in targets.items():
        if not isinstance(error, numbers.Real) or not 0 < float(error) < 1:
            raise InputError(
                f"until_precision: the relative error of {name} is {error!r}. "
                "Give a fraction between 0 and 1, such as 0.05 for 5%."
            )
    return {name: float(error) for name, error in targets.items()}


def checkpoints(*, least: int, most: int) -> Iterator[int]:
    """The numbers of iterations after which a run may stop, ending with `most`."""
    count = FEWEST_ITERATIONS
    while count < most:
        if count >= least:
            yield count
        count = 10 * math.ceil(count * _GROWTH / 10)
    yield most


def half_width(standard_error: float, *, count: int, confidence: float) -> float:
    """Of Student's confidence interval for a mean of `count` values."""
    from scipy.special import stdtrit

    return float(stdtrit(count - 1, (1 + confidence) / 2)) * standard_error


def relative_error(values: NDArray[np.float64]) -> float:
    """Half the confidence interval of the mean, over the mean. Infinite while there is too little to go on."""
    values = values[~np.isnan(values)]
    if len(values) < FEWEST_ITERATIONS or (mean := float(values.mean())) == 0:
        return math.inf
    standard_error = float(values.std(ddof=1)) / math.sqrt(len(values))
    return half_width(standard_error, count=len(values), confidence=CONFIDENCE) / abs(mean)
