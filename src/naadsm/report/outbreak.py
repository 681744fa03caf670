"""One iteration on the map plane, as the outbreak map and the replay show it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from naadsm.population.projection import Projected, project
from naadsm.results import Results
from naadsm.results.results import event_rows_of, values_of
from naadsm.scenario.resolved import ZoneRules
from naadsm.scenario.resolving import resolve
from naadsm.simulation.records import EVENTS, Columns

_SMALLEST_VIEW_KM = 10.0


class View(NamedTuple):
    """A square on the map plane, in km."""

    west: float
    south: float
    side: float

    @classmethod
    def around(cls, plane: Projected, units: NDArray[np.intp], *, margin_km: float) -> View:
        """All the population, if there are no units."""
        x, y = (plane.x_km[units], plane.y_km[units]) if len(units) else plane
        side = max(1.06 * float(max(np.ptp(x), np.ptp(y))) + 2 * margin_km, _SMALLEST_VIEW_KM)
        return cls(float(x.min() + x.max() - side) / 2, float(y.min() + y.max() - side) / 2, side)

    def holds(self, plane: Projected) -> NDArray[np.bool_]:
        east, north = plane.x_km - self.west, plane.y_km - self.south
        return (east >= 0) & (east <= self.side) & (north >= 0) & (north <= self.side)


class Outbreak:
    def __init__(self, results: Results, iteration: int) -> None:
        self.iteration = results.iteration(iteration)
        self.population = results.scenario.population
        self.plane = project(self.population)
        self.zones: tuple[ZoneRules, ...] = resolve(results.scenario).zones
        self._events = event_rows_of(results, self.iteration.number)

    def events(self, *kinds: str, through_day: int | None = None) -> Columns:
        kept = np.isin(self._events["kind"], [list(EVENTS).index(kind) for kind in kinds])
        if through_day is not None:
            kept &= self._events["day"] <= through_day
        return {name: values[kept] for name, values in self._events.items()}

    def view(self) -> View:
        """Around whatever happened after the start, and the units that started infected."""
        events = self.events("infection", "detection", "destruction", "vaccination", "zone_focus")
        shown = (events["day"] > 0) | (events["kind"] == list(EVENTS).index("infection"))
        margin_km = self.zones[-1].radius_km if self.zones else 0.0
        return View.around(self.plane, np.unique(events["unit"][shown]), margin_km=margin_km)


def typical_iteration(results: Results) -> int:
    """The outbreak of median size among those that spread at all, or among all if none did."""
    sizes, days = values_of(results, "infected_units"), values_of(results, "days")
    rows = np.flatnonzero(sizes > 0) if sizes.any() else np.arange(len(sizes))
    distances = [np.abs(values[rows] - np.median(values[rows])) for values in (days, sizes)]
    return int(results.iterations["iteration"].iloc[rows[np.lexsort(distances)[0]]])
