"""Money. The core counts units and animals; they are priced here, so that other prices need no new run."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from naadsm.results.series import Counts
from naadsm.results.variables import COST_ITEMS
from naadsm.simulation.records import Columns

if TYPE_CHECKING:
    from naadsm.scenario import Scenario
    from naadsm.scenario.resolved import TypePrices

__all__ = ["COST_ITEMS", "Prices", "Quantities", "add_up", "subtotals"]

_SUBTOTALS = {
    "destruction_cost": ("appraisal", "euthanasia", "indemnification", "disposal", "cleaning"),
    "vaccination_cost": ("vaccination_setup", "vaccination_doses"),
    "surveillance_cost": ("surveillance",),
}


class Quantities(NamedTuple):
    """What is paid for, each [..., type], with units that start destroyed or vaccinated included."""

    destroyed_units: Counts
    destroyed_animals: Counts
    vaccinated_units: Counts
    vaccinated_animals: Counts
    zone_animal_days: Sequence[Counts]  # of living animals, for each zone


@dataclass(frozen=True)
class Prices:
    """The prices of each production type; None if there are none, and everything is free."""

    by_type: Sequence[TypePrices] | None

    @classmethod
    def of(cls, scenario: Scenario, prices: Any = None) -> Prices:
        """A scenario's own prices or, for its types and zones, others: a table of prices or another scenario's."""
        from naadsm.scenario import Scenario
        from naadsm.scenario.resolving import resolve, resolve_prices

        if prices is None:
            return cls(resolve(scenario).prices)
        if isinstance(prices, Scenario):
            prices = prices.prices or {}
        enabled = prices.get("enabled") if isinstance(prices, Mapping) else getattr(prices, "enabled", None)
        by_type = resolve_prices(prices, scenario=scenario)
        return cls(None if enabled is False else by_type)

    def charge(self, bought: Quantities, *, animals_vaccinated_before: Counts | int = 0) -> Columns:
        """The cost of each item, [..., type]. Earlier vaccinations have used up some of the threshold."""
        if self.by_type is None:
            return {item: np.zeros(bought.destroyed_units.shape) for item in COST_ITEMS}

        def price(name: str) -> NDArray[Any]:
            return np.array([getattr(prices, name) for prices in self.by_type or ()], np.float64)

        left_at_base_price = np.maximum(price("vaccination_threshold_animals") - animals_vaccinated_before, 0)
        beyond_threshold = np.maximum(bought.vaccinated_animals - left_at_base_price, 0)
        surveillance = np.zeros(bought.destroyed_units.shape)
        for animal_days, zone_price in zip(
            bought.zone_animal_days, price("surveillance_per_animal_day").T, strict=True
        ):
            surveillance += animal_days * zone_price
        return {
            "appraisal": bought.destroyed_units * price("appraisal_per_unit"),
            "euthanasia": bought.destroyed_animals * price("euthanasia_per_animal"),
            "indemnification": bought.destroyed_animals * price("indemnification_per_animal"),
            "disposal": bought.destroyed_animals * price("disposal_per_animal"),
            "cleaning": bought.destroyed_units * price("cleaning_per_unit"),
            "vaccination_setup": bought.vaccinated_units * price("vaccination_setup_per_unit"),
            "vaccination_doses": bought.vaccinated_animals * price("vaccination_per_animal")
            + beyond_threshold * price("vaccination_extra_per_animal"),
            "surveillance": surveillance,
        }


def subtotals(items: Columns) -> Columns:
    """The variables of `variables.COSTS`."""
    groups = {name: reduce(np.add, (items[item] for item in members)) for name, members in _SUBTOTALS.items()}
    return groups | {"total_cost": reduce(np.add, groups.values())}


def add_up(by_type: NDArray[Any]) -> NDArray[Any]:
    """The sum over types. Real numbers are added in one order: `sum` rounds differently with the array's shape."""
    if by_type.dtype == np.int64:
        return np.asarray(by_type.sum(axis=-1))
    total: NDArray[Any] = reduce(np.add, (by_type[..., kind] for kind in range(by_type.shape[-1])))
    return total
