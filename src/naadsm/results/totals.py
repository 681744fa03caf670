"""The columns that have one value per iteration, from the core's totals."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from naadsm.results import variables
from naadsm.results.costs import Prices, Quantities, add_up, subtotals
from naadsm.results.series import Counts, counter_codes, positions
from naadsm.simulation.records import MEASURES, NEVER, STOP_REASONS, TOTALS, Columns, Records

_FAR_FUTURE = np.iinfo(np.int64).max


class Totals:
    """Reads `Records.totals`. Its answers are [iteration, type]."""

    def __init__(self, totals: Counts, *, zone_count: int) -> None:
        self._totals, self._zone_count = totals, zone_count

    def _cells(self, total: str, measure: str, details: tuple[str, ...] | None, zone: int | None) -> list[Counts]:
        codes = counter_codes(self._zone_count, measure, details, zone)
        return [self._totals[:, code, :, TOTALS.index(total)] for code in codes]

    def sum(self, total: str, measure: str, details: tuple[str, ...] | None = None, zone: int | None = None) -> Counts:
        """One of `TOTALS`, summed over the counters that `counter_codes` picks."""
        result = np.zeros((self._totals.shape[0], self._totals.shape[2]), np.int64)
        for cells in self._cells(total, measure, details, zone):
            result += cells
        return result

    def first_day(self, measure: str) -> Counts:
        """The first day with a count that is not an initial one, or NEVER."""
        return _earliest(np.array(self._cells("first_day", measure, None, None)), axis=0)

    def last_day(self, measure: str) -> Counts:
        """The last such day, or NEVER."""
        days: Counts = np.max(self._cells("last_day", measure, None, None), axis=0)
        return days

    def living_days(self, total: str, zone: int | None = None) -> Counts:
        """`unit_days` or `animal_days` in a zone, or in any, of units that are not destroyed."""
        return self.sum(total, "in_zone", zone=zone) - self.sum(total, "destroyed_in_zone", zone=zone)

    def zone_columns(self, zone: int | None = None) -> Columns:
        """The counts of a zone, or of all zones together, on the last day."""
        return {
            "zone_units": self.sum("units", "in_zone", zone=zone),
            "zone_animals": self.sum("animals", "in_zone", zone=zone),
            "zone_unit_days": self.living_days("unit_days", zone),
            "zone_animal_days": self.living_days("animal_days", zone),
        }

    def quantities(self) -> Quantities:
        """What has to be paid for."""
        return Quantities(
            destroyed_units=self.sum("units", "destroyed", MEASURES["destroyed"]),
            destroyed_animals=self.sum("animals", "destroyed", MEASURES["destroyed"]),
            vaccinated_units=self.sum("units", "vaccinated", MEASURES["vaccinated"]),
            vaccinated_animals=self.sum("animals", "vaccinated", MEASURES["vaccinated"]),
            zone_animal_days=[self.living_days("animal_days", zone) for zone in range(self._zone_count)],
        )

    def columns_by_type(self, prices: Prices) -> Columns:
        """Every variable that has a value for each production type."""
        columns: Columns = {}
        for name, variable in variables.BY_TYPE_COLUMNS.items():
            if variable.measure is None:
                continue
            if name in variables.FIRST_DAYS:
                columns[name] = self.first_day(variable.measure)
            elif name in variables.LAST_DAYS:
                columns[name] = self.last_day(variable.measure)
            else:
                columns[name] = self.sum("animals" if variable.animals else "units", variable.measure, variable.details)
        return columns | self.zone_columns() | subtotals(prices.charge(self.quantities()))


def _earliest(days: Counts, axis: int) -> Counts:
    earliest = np.where(days == NEVER, _FAR_FUTURE, days).min(axis=axis)
    return np.where(earliest == _FAR_FUTURE, NEVER, earliest)


def _over_types(name: str, by_type: NDArray[Any]) -> NDArray[Any]:
    if name in variables.FIRST_DAYS:
        return _earliest(by_type, axis=1)
    if name in variables.LAST_DAYS:
        return np.asarray(by_type.max(axis=1))
    return add_up(by_type)


def _waits(records: Records, queue: str, served: Counts) -> Columns:
    days = records.iterations["days"]
    starts = np.cumsum(days) - days
    waited = np.add.reduceat(records.days[f"{queue}_wait_sum"], starts)
    longest = np.maximum.reduceat(records.days[f"{queue}_wait_max"], starts)
    return {
        f"mean_{queue}_wait_days": np.where(served > 0, waited / np.maximum(served, 1), np.nan),
        f"longest_{queue}_wait_days": np.where(served > 0, longest, NEVER),
    }


def final_shapes(iterations: Columns, zones: Columns, zone: int) -> Columns:
    """A zone's whole area, perimeter and pieces as last drawn in each iteration; 0 if it never was."""
    chosen = np.flatnonzero(zones["zone"] == zone)
    latest = np.full(len(iterations["iteration"]), -1)
    np.maximum.at(latest, positions(iterations, zones["iteration"][chosen]), np.arange(len(chosen)))
    return {name: np.append(zones[name][chosen], 0)[latest] for name in ("area_km2", "perimeter_km", "pieces")}


def iteration_columns(records: Records, *, zone_count: int, prices: Prices) -> Columns:
    """The table of iterations. NEVER and NaN stand for missing values, and `stop_reason` is a code."""
    by_type = Totals(records.totals, zone_count=zone_count).columns_by_type(prices)
    columns = records.iterations | {name: _over_types(name, values) for name, values in by_type.items()}
    ended = columns["stop_reason"] == STOP_REASONS.index("outbreak-end")
    columns["outbreak_days"] = np.where(ended, columns["days"] - 1, NEVER)
    columns |= _waits(records, "destruction", columns["destroyed_units"])
    columns |= _waits(records, "vaccination", columns["vaccinated_units"])
    columns["zone_area_km2"] = final_shapes(records.iterations, records.zones, zone_count - 1)["area_km2"]
    return {
        name: columns[name] if columns[name].dtype.kind == "f" else columns[name].astype(np.int64, copy=False)
        for name in variables.ITERATION_COLUMNS
    }
