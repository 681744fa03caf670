"""The few figures that a run prints when it ends."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from naadsm.results.results import Results, columns_of

LABELS = {
    "days": "Duration (days)",
    "infected_units": "Units infected",
    "detected_units": "Units detected",
    "destroyed_units": "Units destroyed",
    "vaccinated_units": "Units vaccinated",
    "total_cost": "Cost",
}


class Figure(NamedTuple):
    """One output over all iterations. `low` and `high` are its 5th and 95th percentiles."""

    name: str
    label: str
    mean: float
    median: float
    low: float
    high: float


def headline(results: Results) -> list[Figure]:
    """The same numbers as `Results.summary` gives, without importing pandas. Empty if no iteration is done."""
    if len(results) == 0:
        return []
    return [
        Figure(name, LABELS[name], float(values.mean()), *map(float, np.percentile(values, (50, 5, 95))))
        for name, values in columns_of(results, list(LABELS)).items()
    ]
