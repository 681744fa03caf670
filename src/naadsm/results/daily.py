"""Daily values of a part's iterations."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from naadsm.results import variables
from naadsm.results.costs import Prices, Quantities, add_up, subtotals
from naadsm.results.parts import Part, Recording
from naadsm.results.series import Counts, Series
from naadsm.simulation.records import MEASURES, Columns

FLOWS = (*variables.COUNTS, *variables.COSTS)
LEVELS = (*variables.LEVELS, *variables.ZONE_COUNTS)
# These cannot be split by production type.
WHOLE_POPULATION = (*variables.ZONE_AREA, *variables.DAY_STATUS)


def daily_names(*, prefixes: tuple[str, ...] = ("new", "cumulative"), by_type: bool = False) -> list[str]:
    flows = [f"{prefix}_{name}" for prefix in prefixes for name in FLOWS]
    return [*flows, *LEVELS, *(() if by_type else WHOLE_POPULATION)]


class Daily:
    """Columns with a row for each iteration and day of a part."""

    def __init__(self, recording: Recording, part: Part) -> None:
        self._recording, self._part = recording, part
        self._series = Series(
            part.read("iterations", ["iteration", "days"]),
            tally=part.read("tally"),
            zone_count=len(recording.zones),
            type_count=len(recording.production_types),
        )
        self.keys: Columns = {"iteration": self._series.iteration, "day": self._series.day}

    def total(self, name: str) -> NDArray[Any]:
        """A column for the whole population."""
        if name in variables.DAY_STATUS:
            values = self._status[name]
            return values if values.dtype.kind == "f" else values.astype(np.int64)
        if name in variables.ZONE_AREA:
            return self.shapes(len(self._recording.zones) - 1)["area_km2"]
        return add_up(self.by_type(name))

    def by_type(self, name: str) -> NDArray[Any]:
        """A column as [row, type]."""
        if name in variables.ZONE_COUNTS:
            return self._level("in_zone", animals=variables.ZONE_COUNTS[name].animals)
        if name in variables.LEVELS:
            level = variables.LEVELS[name]
            values = self._level(str(level.measure), level.details, animals=level.animals)
            if level.details == ("susceptible",):
                values += self._recording.type_sizes["animals" if level.animals else "units"]
            return values
        prefix, _, stem = name.partition("_")
        if stem in variables.COSTS:
            return (self._new_costs if prefix == "new" else self._cumulative_costs)[stem]
        count = variables.COUNTS[stem]
        new = self._series.new(str(count.measure), count.details, animals=count.animals)
        return new if prefix == "new" else self._series.accumulate(new)

    def _level(
        self, measure: str, details: tuple[str, ...] | None = None, *, zone: int | None = None, animals: bool
    ) -> Counts:
        return self._series.accumulate(self._series.new(measure, details, zone, animals))

    def _living(self, zone: int, *, animals: bool) -> Counts:
        present = self._level("in_zone", zone=zone, animals=animals)
        return present - self._level("destroyed_in_zone", zone=zone, animals=animals)

    def zone_columns(self, zone: int) -> Columns:
        """One zone's counts, each [row, type]."""
        return {
            "zone_units": self._level("in_zone", zone=zone, animals=False),
            "zone_animals": self._level("in_zone", zone=zone, animals=True),
            "zone_unit_days": self._series.accumulate(self._living(zone, animals=False)),
            "zone_animal_days": self._series.accumulate(self._living(zone, animals=True)),
        }

    def shapes(self, zone: int) -> Columns:
        """One zone's whole area, perimeter and pieces."""
        chosen = self._drawn["zone"] == zone
        rows = self._series.rows(self._drawn)[chosen]
        names = ("area_km2", "perimeter_km", "pieces")
        return {name: self._series.hold(rows, self._drawn[name][chosen]) for name in names}

    @cached_property
    def _drawn(self) -> Columns:
        return self._part.read("zones")

    @cached_property
    def _status(self) -> Columns:
        return self._part.read("days")

    @cached_property
    def _quantities(self) -> Quantities:
        new = self._series.new
        return Quantities(
            destroyed_units=new("destroyed", MEASURES["destroyed"]),
            destroyed_animals=new("destroyed", MEASURES["destroyed"], animals=True),
            vaccinated_units=new("vaccinated", MEASURES["vaccinated"]),
            vaccinated_animals=new("vaccinated", MEASURES["vaccinated"], animals=True),
            zone_animal_days=[self._living(zone, animals=True) for zone in range(len(self._recording.zones))],
        )

    def cost_items(self, prices: Prices) -> Columns:
        """Each day's cost of each item, [row, type]."""
        animals = self._quantities.vaccinated_animals
        return prices.charge(self._quantities, animals_vaccinated_before=self._series.accumulate(animals) - animals)

    @cached_property
    def _new_costs(self) -> Columns:
        return subtotals(self.cost_items(self._recording.prices))

    @cached_property
    def _cumulative_costs(self) -> Columns:
        # Pricing the running quantities, rather than summing daily costs, ends on the iteration's exact total.
        *counts, zone_days = self._quantities
        running = self._series.accumulate
        so_far = Quantities._make([*map(running, counts), [running(days) for days in zone_days]])
        return subtotals(self._recording.prices.charge(so_far))
