"""Each hard case at two sizes. A ratio near 10 is linear; a quadratic part would give 100."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

import naadsm
from bench.runs import core_seconds
from bench.timing import Rows
from bench.workloads import population, region

CONTACT = {"rate_per_day": 1, "distance_km": {"kind": "exponential", "mean": 10}, "infection_probability": 0}


def _scenario(units: naadsm.Population, *, cases: int, **tables: Any) -> naadsm.Scenario:
    """Clinical units that stay so for the 20 days of a run."""
    disease = {"latent_days": 0, "subclinical_days": 0, "clinical_days": 99, "immune_days": 99}
    index_cases = [{"count": cases, "state": "clinical"}]
    return naadsm.Scenario(population=units, run={"max_days": 20}, disease=disease, index_cases=index_cases, **tables)


def whole_outbreak(scale: int) -> naadsm.Scenario:
    return region(population(150_000 * scale), scale=scale)


def vaccine_queue(scale: int) -> naadsm.Scenario:
    vaccination = {"immune_days": 99, "days_to_immunity": 5, "capacity_per_day": 50 * scale}
    vaccination |= {"rings": [{"radius_km": 6}], "triggers": [{"kind": "detections", "units": 1}]}
    return _scenario(population(15_000 * scale), cases=250 * scale, detection={"signs": 0.3}, vaccination=vaccination)


def cull_queue(scale: int) -> naadsm.Scenario:
    destruction = {"capacity_per_day": 50 * scale, "rings": [{"radius_km": 6}]}
    return _scenario(population(15_000 * scale), cases=250 * scale, detection={"signs": 0.3}, destruction=destruction)


def foci(scale: int) -> naadsm.Scenario:
    zones = {"inner": {"radius_km": 3}, "outer": {"radius_km": 10}}
    return _scenario(population(15_000 * scale), cases=2_000 * scale, detection={"signs": 0.3}, zones=zones)


def plumes(scale: int) -> naadsm.Scenario:
    air = {"decay": "linear", "probability_at_1km": 1e-5, "max_distance_km": 10}
    return _scenario(population(15_000 * scale), cases=500 * scale, spread={"airborne": air})


def one_address(scale: int) -> naadsm.Scenario:
    units = naadsm.Population(production_types="cattle", sizes=np.arange(1, 1_000 * scale + 1), lat=38, lon=-98)
    return _scenario(
        units,
        cases=200 * scale,
        spread={"direct": CONTACT, "indirect": CONTACT},
        detection={"signs": 0.1},
        zones={"zone": {"radius_km": 3}},
        destruction={"capacity_per_day": 10 * scale, "rings": [{"radius_km": 1}]},
    )


def few_recipients(scale: int) -> naadsm.Scenario:
    units = population(15_000 * scale)
    states = np.where(np.arange(len(units)) % 100, "destroyed", "susceptible")
    return _scenario(units.with_states(states), cases=100 * scale, spread={"direct": CONTACT})


# Each with the output that shows its size.
CASES = [
    ("A whole outbreak under full control", whole_outbreak, "infected_units"),
    ("Units waiting for vaccine", vaccine_queue, "vaccination_queue_peak"),
    ("Units waiting to be destroyed", cull_queue, "destruction_queue_peak"),
    ("Zone foci", foci, "zone_foci"),
    ("Airborne exposures", plumes, "exposures"),
    ("Contacts among 1,000 or 10,000 units at one address", one_address, "exposures"),
    ("Contacts with 99% of units destroyed", few_recipients, "exposures"),
]


def measured(output: str, *runs: tuple[naadsm.Scenario, int]) -> list[tuple[float, float]]:
    """For scenarios and their numbers of iterations: the mean of an output, and the seconds per iteration."""
    sizes = [naadsm.run(each, iterations=count, seed=1).iterations[output].mean() for each, count in runs]
    return list(zip(sizes, core_seconds(*runs), strict=True))


def growth(_folder: Path) -> Rows:
    yield "Case", "Small", "Large", "Small, ms", "Large, ms", "Time for ten times the size"
    for name, make, output in CASES:
        (few, quick), (many, slow) = measured(output, (make(1), 40), (make(10), 4))
        ratio = 10 * (slow / many) / (quick / few)
        yield name, f"{few:,.0f}", f"{many:,.0f}", f"{quick * 1e3:.1f}", f"{slow * 1e3:.1f}", f"{ratio:.1f}"
