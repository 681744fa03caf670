"""A population as the core's landscape, built once for each geometry."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from naadsm._core.landscape import Landscape
from naadsm.population import Population
from naadsm.population.population import derived
from naadsm.population.projection import project

# The WGS84 equator's length, over 360.
_KM_PER_DEGREE = 2 * math.pi * 6378.137 / 360


def landscape_of(population: Population, *, rules: str) -> Landscape:
    flat_earth = rules == "naadsm-3.0"
    return derived(population, ("landscape", flat_earth), lambda: _build(population, flat_earth))


def size_factors(sizes: NDArray[np.int32]) -> NDArray[np.float64]:
    """Twice each unit's mid-rank among the sizes, as a share of all units."""
    ranks: NDArray[np.signedinteger]
    if sizes.max() <= len(sizes):  # counting is quicker than sorting
        ranks, counts = sizes, np.bincount(sizes)
    else:
        _, ranks, counts = np.unique(sizes, return_inverse=True, return_counts=True)
    factors: NDArray[np.float64] = (2 * np.cumsum(counts) - counts) / len(sizes)
    return factors[ranks]


def _build(population: Population, flat_earth: bool) -> Landscape:
    projected = project(population)
    x, y, x_scales = projected.x_km, projected.y_km, None
    if flat_earth:
        x = projected.plane.east_of_centre(population.lon) * _KM_PER_DEGREE
        y = population.lat * _KM_PER_DEGREE
        x_scales = np.cos(np.radians(population.lat))
    # The trees filter in single precision, which is sharpest near the origin.
    return Landscape(
        x=x - round((x.min() + x.max()) / 2),
        y=y - round((y.min() + y.max()) / 2),
        x_scales=x_scales,
        types=population.type_codes,
        sizes=population.sizes,
        size_factors=size_factors(population.sizes),
    )
