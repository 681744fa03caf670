"""What ADSM-named output needs to know of a scenario."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from naadsm.population import Population
from naadsm.results.costs import Prices
from naadsm.results.series import Counts
from naadsm.scenario import Scenario
from naadsm.scenario.resolving import resolve


class Outline(NamedTuple):
    population: Population
    production_types: tuple[str, ...]
    zones: tuple[str, ...]  # smallest first
    units: Counts  # by type
    animals: Counts
    families: frozenset[str]  # the optional families of columns that are present
    trigger_ids: tuple[int, ...]
    prices: Prices

    def whole(self, animals: bool) -> Counts:
        """The population's units or animals, by type."""
        return self.animals if animals else self.units


def outline_of(scenario: Scenario) -> Outline:
    resolved, population = resolve(scenario), scenario.population
    type_count = len(resolved.production_types)
    return Outline(
        population=population,
        production_types=resolved.production_types,
        zones=tuple(zone.name for zone in resolved.zones),
        units=np.bincount(population.type_codes, minlength=type_count).astype(np.int64),
        animals=np.bincount(population.type_codes, population.sizes, type_count).astype(np.int64),
        families=resolved.output_families,
        trigger_ids=tuple(trigger.id for trigger in resolved.vaccination.triggers),
        prices=Prices.of(scenario),
    )
