"""Where a population's units lie on its map plane."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from numpy.typing import ArrayLike

from naadsm.population.plane import Floats, Plane
from naadsm.population.population import Population, derived


@dataclass(frozen=True, eq=False)
class Projected:
    """Read-only coordinates of each unit. Unpacks as `x_km, y_km`."""

    x_km: Floats
    y_km: Floats
    plane: Plane

    def __iter__(self) -> Iterator[Floats]:
        return iter((self.x_km, self.y_km))

    def to_km(self, lat: ArrayLike, lon: ArrayLike) -> tuple[Floats, Floats]:
        """The x and y of any places, on the same plane."""
        return self.plane.to_km(lat, lon)

    def to_degrees(self, x_km: ArrayLike, y_km: ArrayLike, *, wrap: bool = True) -> tuple[Floats, Floats]:
        """The latitude and longitude of points on the plane."""
        return self.plane.to_degrees(x_km, y_km, wrap=wrap)


def project(population: Population) -> Projected:
    """The population on its plane, computed once."""

    def build() -> Projected:
        plane = Plane.fitted_to(population.lat, population.lon)
        x_km, y_km = plane.to_km(population.lat, population.lon)
        x_km.flags.writeable = y_km.flags.writeable = False
        return Projected(x_km, y_km, plane)

    return derived(population, "projection", build)
