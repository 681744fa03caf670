"""Made-up populations, since real ones are confidential."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from naadsm.errors import InputError
from naadsm.population import limits
from naadsm.population.arrays import checked_integer, checked_number
from naadsm.population.plane import Floats, Plane
from naadsm.population.population import Population

_DEFAULT_SHARES = {"cattle": 0.6, "swine": 0.15, "sheep": 0.25}
_DEFAULT_MEDIAN_SIZES = {"cattle": 80.0, "swine": 600.0, "sheep": 40.0}
_DEFAULT_MEDIAN_SIZE = 100.0
_KM2_PER_UNIT = 4.0
_UNITS_PER_CLUSTER = 150
_LARGEST_SIDE_KM = 10_000
_LARGEST_LATITUDE = 85
_KM_PER_DEGREE = 111.2


def synthetic_population(
    count: int,
    *,
    seed: int,
    shares: Mapping[str, float] | None,
    median_sizes: float | Mapping[str, float] | None,
    size_spread: float | Mapping[str, float],
    lat: float,
    lon: float,
    width_km: float | None,
    height_km: float | None,
    clustered_share: float,
    cluster_radius_km: float,
) -> Population:
    """See `Population.synthetic`."""
    count = checked_integer(count, "count", low=1, high=limits.MAX_UNITS)
    random = np.random.default_rng(checked_integer(seed, "seed", low=0))
    if shares is None:
        shares = _DEFAULT_SHARES
    if not isinstance(shares, Mapping):
        raise InputError(f"shares is {shares!r}. Give a mapping such as {{'cattle': 3, 'swine': 1}}.")
    names = list(shares)
    if median_sizes is None:
        median_sizes = {name: _DEFAULT_MEDIAN_SIZES.get(name, _DEFAULT_MEDIAN_SIZE) for name in names}
    medians = _per_type(median_sizes, "median_sizes", names, low=1, high=limits.MAX_UNIT_SIZE)
    spreads = _per_type(size_spread, "size_spread", names, low=0, high=10)
    type_codes = random.permutation(_apportioned(count, _per_type(shares, "shares", names, low=0, high=1e15)))
    sizes = medians[type_codes] * np.exp(spreads[type_codes] * random.standard_normal(count))

    lat = checked_number(lat, "lat", low=-_LARGEST_LATITUDE, high=_LARGEST_LATITUDE)
    lon = checked_number(lon, "lon", low=-180, high=180)
    sides_km = _sides_km(count, width_km, height_km)
    if abs(lat) + sides_km[1] / 2 / _KM_PER_DEGREE > _LARGEST_LATITUDE:
        raise InputError(f"An area {sides_km[1]:,.0f} km high about latitude {lat:g} nears the pole. Lower height_km.")
    offsets_km = _scatter(
        random,
        count,
        sides_km,
        clustered=round(count * checked_number(clustered_share, "clustered_share", low=0, high=1)),
        radius_km=checked_number(cluster_radius_km, "cluster_radius_km", low=0, high=_LARGEST_SIDE_KM),
    )
    plane = Plane(lon, lat, lat)
    latitudes, longitudes = plane.to_degrees(*(offsets_km + np.array(plane.to_km(lat, lon))).T)
    return Population(
        production_types=names,
        type_codes=type_codes,
        sizes=np.clip(np.round(sizes), 1, limits.MAX_UNIT_SIZE),
        # To about 10 cm, which keeps files short and hides differences between platforms' sines.
        lat=latitudes.round(6),
        lon=longitudes.round(6),
    )


def _per_type(values: float | Mapping[str, float], name: str, types: list[str], *, low: float, high: float) -> Floats:
    if not isinstance(values, Mapping):
        return np.full(len(types), checked_number(values, name, low=low, high=high))
    if set(values) != set(types):
        raise InputError(f"{name} names the types {list(values)}. Give a value for each of {types}, or one for all.")
    return np.array([checked_number(values[kind], f"{name}[{kind!r}]", low=low, high=high) for kind in types])


def _apportioned(count: int, weights: Floats) -> NDArray[np.intp]:
    """Type codes in proportion to the weights, by largest remainders."""
    if weights.sum() <= 0:
        raise InputError("shares has no share above 0. Give at least one production type a share.")
    exact = count * weights / weights.sum()
    counts = np.floor(exact).astype(np.intp)
    counts[np.argsort(counts - exact, kind="stable")[: count - counts.sum()]] += 1
    return np.repeat(np.arange(len(weights)), counts)


def _sides_km(count: int, width_km: float | None, height_km: float | None) -> Floats:
    given = [
        checked_number(side, name, low=0.001, high=_LARGEST_SIDE_KM)
        for name, side in (("width_km", width_km), ("height_km", height_km))
        if side is not None
    ] or [math.sqrt(count * _KM2_PER_UNIT)]
    return np.array([given[0], given[-1]])


def _scatter(random: np.random.Generator, count: int, sides_km: Floats, *, clustered: int, radius_km: float) -> Floats:
    """Points about the origin: some spread evenly, the others in Gaussian clusters."""
    points = random.uniform(0, sides_km, (count, 2))
    centres = random.uniform(0, sides_km, (max(round(clustered / _UNITS_PER_CLUSTER), 1), 2))
    members = random.permutation(count)[:clustered]
    gathered = centres[random.integers(len(centres), size=clustered)] + random.normal(0, radius_km, (clustered, 2))
    # Mirrored at the edges, so that clusters stay inside without piling up there.
    points[members] = sides_km - np.abs(gathered % (2 * sides_km) - sides_km)
    centred: Floats = points - sides_km / 2
    return centred
