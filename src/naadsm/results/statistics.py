"""Summaries over iterations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from naadsm.results.frames import frame

if TYPE_CHECKING:
    import pandas as pd

Values = NDArray[np.float64]

# How many numbers a summary holds in memory at once. Beyond that, it reads the parts several times.
MOST_CELLS = 10_000_000


def describe_values(values: Values, percentiles: Mapping[str, float]) -> dict[str, float]:
    """Statistics of the values that are not missing."""
    known = values[~np.isnan(values)]
    count = len(known)
    if count == 0:
        known = np.array([np.nan])
    deviation = float(known.std(ddof=1)) if count > 1 else np.nan
    return {
        "count": count,
        "mean": float(known.mean()),
        "sd": deviation,
        "min": float(known.min()),
        **dict(zip(percentiles, np.percentile(known, list(percentiles.values())).tolist(), strict=True)),
        "max": float(known.max()),
        "standard_error": deviation / max(count, 1) ** 0.5,
    }


def summary_frame(columns: Iterable[tuple[str, Values]], percentiles: Mapping[str, float]) -> pd.DataFrame:
    import pandas as pd

    rows = {name: describe_values(values, percentiles) for name, values in columns}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("output")


def convergence_frame(values: Values, *, confidence: float) -> pd.DataFrame:
    """The mean, its error and its Student's t interval after each number of iterations."""
    from scipy.special import stdtrit

    known = ~np.isnan(values)
    count = np.cumsum(known)
    # Sums of squares lose their digits unless they are taken about a nearby value.
    origin = values[known][0] if known.any() else 0.0
    offsets = np.where(known, values - origin, 0.0)
    with np.errstate(invalid="ignore", divide="ignore"):
        shift = np.cumsum(offsets) / count
        variance = np.maximum(np.cumsum(offsets**2) - count * shift**2, 0) / (count - 1)
        deviation = np.sqrt(np.where(count > 1, variance, np.nan))
        error = deviation / np.sqrt(count)
        mean = origin + shift
        margin = stdtrit(np.maximum(count - 1, 1), (1 + confidence) / 2) * error
        relative = np.where(mean == 0, np.nan, margin / np.abs(mean))
    return frame(
        {
            "iterations": np.arange(1, len(values) + 1),
            "count": count,
            "mean": mean,
            "sd": deviation,
            "standard_error": error,
            "low": mean - margin,
            "high": mean + margin,
            "relative_error": relative,
        }
    )
