"""Finding units by place."""

from __future__ import annotations

import threading
from typing import Any

import numpy as np
from numpy.typing import NDArray

from naadsm.population.arrays import checked_integer, checked_number
from naadsm.population.population import Population, derived
from naadsm.population.projection import Projected, project

# Widens a box past rounding errors; the distances themselves then decide.
_MARGIN_KM = 1e-6


class _Index:
    """An R-tree of the units, which threads may share."""

    def __init__(self, projected: Projected) -> None:
        from rtree import index

        self._projected = projected
        points = np.column_stack([projected.x_km, projected.y_km])
        self._tree: Any = index.Index((np.arange(len(points), dtype=np.int64), points, points.copy()))
        self._lock = threading.Lock()

    def point(self, lat: float, lon: float) -> NDArray[np.float64]:
        lat, lon = checked_number(lat, "lat", low=-90, high=90), checked_number(lon, "lon", low=-180, high=180)
        return np.array(self._projected.to_km(lat, lon))

    def distances_km(self, point: NDArray[np.float64], positions: NDArray[np.intp]) -> NDArray[np.float64]:
        x_km, y_km = self._projected
        km: NDArray[np.float64] = np.hypot(x_km[positions] - point[0], y_km[positions] - point[1])
        return km

    def within(self, point: NDArray[np.float64], radius_km: float) -> NDArray[np.intp]:
        reach = radius_km + _MARGIN_KM
        with self._lock:
            boxed = np.fromiter(self._tree.intersection((*(point - reach), *(point + reach))), np.intp)
        return np.sort(boxed[self.distances_km(point, boxed) <= radius_km])

    def nearest(self, point: NDArray[np.float64], count: int) -> NDArray[np.intp]:
        with self._lock:
            some = np.fromiter(self._tree.nearest((*point, *point), count), np.intp)
        # The tree breaks ties in its own way, so take all that are as near and order them here.
        near = self.within(point, float(self.distances_km(point, some).max()))
        return near[np.argsort(self.distances_km(point, near), kind="stable")[:count]]


def units_within(population: Population, *, lat: float, lon: float, radius_km: float) -> NDArray[np.intp]:
    """See `Population.within`."""
    radius_km = checked_number(radius_km, "radius_km", low=0)
    index = _index_of(population)
    return index.within(index.point(lat, lon), radius_km)


def nearest_units(population: Population, *, lat: float, lon: float, count: int) -> NDArray[np.intp]:
    """See `Population.nearest`."""
    count = min(checked_integer(count, "count", low=1), len(population))
    index = _index_of(population)
    return index.nearest(index.point(lat, lon), count)


def _index_of(population: Population) -> _Index:
    return derived(population, "rtree", lambda: _Index(project(population)))
