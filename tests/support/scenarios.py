"""Scenarios for tests."""

import functools

from naadsm.formats.loading import load
from naadsm.formats.starter import STARTER_FILE, starter_population
from naadsm.population import Population
from naadsm.scenario import Scenario

DISEASE = {"latent_days": 2, "subclinical_days": 1, "clinical_days": 5, "immune_days": 100}
CONTACT = {"rate_per_day": 0.5, "distance_km": 2, "infection_probability": 0.5}


@functools.cache
def starter():
    """The scenario that `naadsm init` writes."""
    return load(STARTER_FILE, population=starter_population())


def six_units():
    """Units "1" to "6" in a line, about 1.1 km apart: cattle, swine, cattle and so on. The first is latent."""
    return Population(
        production_types=["cattle", "swine"] * 3,
        sizes=[10, 20, 30, 40, 50, 60],
        lat=[38 + index / 100 for index in range(6)],
        lon=-98,
        states=["latent", *["susceptible"] * 5],
    )


def minimal(**tables):
    """A disease among `six_units`, with any other tables added or replaced."""
    return Scenario(**{"population": six_units(), "disease": DISEASE, **tables})
