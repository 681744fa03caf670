"""Scenarios from small to national, all variations of the starter. They describe no real disease."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np
import pandas as pd

import naadsm
from naadsm.formats.starter import STARTER_FILE

SHARES = {"beef": 0.55, "dairy": 0.12, "swine": 0.13, "sheep": 0.2}
MEDIAN_SIZES = {"beef": 60, "dairy": 150, "swine": 800, "sheep": 40}
NO_CONTROL = dict.fromkeys(
    ["detection", "tracing", "exams", "testing", "destruction", "vaccination", "zones", "prices"]
)
CENTRE = {"lat": 38.0, "lon": -98.0}


@functools.cache
def population(count: int) -> naadsm.Population:
    return naadsm.Population.synthetic(count, shares=SHARES, median_sizes=MEDIAN_SIZES)


def starter(units: naadsm.Population, changes: dict[str, Any]) -> naadsm.Scenario:
    return naadsm.load(STARTER_FILE, population=units).replace(changes)


def sample() -> naadsm.Scenario:
    """Small outbreaks, with detection and culling only."""
    control = {"detection": {"signs": 0.5}, "destruction": {"capacity_per_day": 5}}
    return starter(population(4_000), NO_CONTROL | control | {"spread.indirect.infection_probability": 0.02})


def county() -> naadsm.Scenario:
    """Nearly every feature."""
    changes = {
        "index_cases.0.count": 4,
        "disease.prevalence": [[0, 0.1], [1, 0.9], [3, 0.2]],
        "spread.indirect.delay_days": {"kind": "poisson", "mean": 0.5},
        "destruction.rings": [{"radius_km": 0.5}],
        "vaccination.rings.1": {"inner_radius_km": 4, "radius_km": 6, "trigger_types": ["swine"]},
        "vaccination.triggers.0.use_for": "both",
        "vaccination.stop": {"units": 1, "days": 10},
    }
    return starter(population(4_000), changes)


def plume() -> naadsm.Scenario:
    """Exponential airborne spread in a sector."""
    wind = {"decay": "exponential", "probability_at_1km": 0.08, "sector_start_degrees": 20, "sector_end_degrees": 140}
    return starter(population(20_000), {"index_cases.0.count": 3, "spread.airborne": wind, "run.max_days": 90})


def region(units: naadsm.Population | None = None, *, scale: int = 1) -> naadsm.Scenario:
    """Full control of a large outbreak."""
    changes = {
        "index_cases": [{"count": 40 * scale, "area": CENTRE | {"radius_km": 100 * scale**0.5}}],
        # Found at once, so that control starts on the same day at any scale.
        "index_cases.1": {"ids": ["1"], "state": "clinical", "days_in_state": 8},
        "detection.reporting": [[0, 1]],
        "vaccination.triggers.0.units": 10 * scale,
        "spread.indirect.infection_probability": 0.25,
        "destruction.capacity_per_day": [[0, 2 * scale], [14, 25 * scale]],
        "vaccination.capacity_per_day": [[0, 0], [7, 30 * scale], [21, 150 * scale]],
        "run.max_days": 120,
    }
    return starter(units or population(150_000), changes)


def wildfire() -> naadsm.Scenario:
    """No control."""
    return region().replace(NO_CONTROL | {"run.max_days": 30})


def nation() -> naadsm.Scenario:
    """The region, inside ten times as many units."""
    inner, outer = population(150_000).to_frame(), population(1_500_000).to_frame()
    inside = np.all([outer[axis].between(inner[axis].min(), inner[axis].max()) for axis in CENTRE], axis=0)
    return region(naadsm.read_population(pd.concat([inner, outer[~inside]]).drop(columns="id")))


# Each with the iterations that make a run of some seconds.
WORKLOADS = {
    "sample": (sample, 5_000),
    "county": (county, 2_000),
    "plume": (plume, 500),
    "region": (region, 300),
    "wildfire": (wildfire, 40),
}
