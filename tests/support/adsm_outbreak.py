"""A small scenario in which everything that ADSM reports on happens."""

import functools

import numpy as np

from naadsm.population import Population
from naadsm.scenario import Scenario

TYPE_PARTS = {"beef cattle": "BeefCattle", "swine": "Swine"}
ZONE_PARTS = {"high risk": "HighRisk", "buffer": "Buffer"}
PRICES = {
    "appraisal_per_unit": 101.5,
    "cleaning_per_unit": 2003,
    "euthanasia_per_animal": 5.25,
    "indemnification_per_animal": 907,
    "disposal_per_animal": 13,
    "vaccination_setup_per_unit": 311,
    "vaccination_per_animal": 6,
    "vaccination_extra_per_animal": 2.5,
    "vaccination_threshold_animals": 4000,
    "surveillance_per_animal_day": {"high risk": 0.25, "buffer": 0.125},
}


def _days(low, high):
    return {"kind": "discrete_uniform", "min": low, "max": high}


@functools.cache
def busy_scenario():
    random = np.random.default_rng(5)
    count = 120
    starts = ["latent", "subclinical", "clinical", "naturally_immune", "vaccine_immune", "destroyed"] * 2
    population = Population(
        ids=[f"{number:03}" for number in range(count, 0, -1)],
        production_types=random.choice(list(TYPE_PARTS), count),
        sizes=random.integers(1, 900, count),
        lat=38 + random.random(count) * 0.2,
        lon=-98 + random.random(count) * 0.25,
        states=starts + ["susceptible"] * (count - len(starts)),
    )
    contact = {"rate_per_day": 0.3, "distance_km": {"kind": "exponential", "mean": 5}, "delay_days": _days(0, 2)}
    tracing = {"back": True, "success_probability": 0.6, "period_days": 10, "delay_days": _days(0, 2)}
    return Scenario(
        population=population,
        production_types=["goats"],
        run={"max_days": 45, "iterations": 3, "seed": 1},
        disease={"latent_days": _days(0, 3), "subclinical_days": 2, "clinical_days": 5, "immune_days": _days(0, 6)},
        spread={
            "direct": {**contact, "infection_probability": 0.7},
            "indirect": {**contact, "infection_probability": 0.3},
            "airborne": {"decay": "linear", "probability_at_1km": 0.05, "max_distance_km": 4},
        },
        detection={"signs": 0.2},
        tracing={"direct": tracing, "indirect": tracing},
        exams={"multiplier": 2},
        testing={"sensitivity": 0.7, "specificity": 0.8, "delay_days": _days(0, 2)},
        zones={"buffer": {"radius_km": 2.5}, "high risk": {"radius_km": 1}},
        destruction={
            "capacity_per_day": 3,
            "delay_days": 2,
            "after_traces": ["direct_forward", "direct_back", "indirect_forward", "indirect_back"],
            "rings": [{"radius_km": 1}],
        },
        vaccination={
            "capacity_per_day": 4,
            "immune_days": 8,
            "days_to_immunity": 2,
            "minimum_interval_days": 3,
            "rings": [{"radius_km": 3}],
            "triggers": [{"kind": "detections", "units": 3, "id": 12}],
        },
        prices={**PRICES, "by_type": {"swine": {"indemnification_per_animal": 150}}},
    )
