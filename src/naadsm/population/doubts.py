"""What is allowed in a population but is probably a mistake."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from naadsm.population.columns import type_key
from naadsm.population.plane import Floats, Plane
from naadsm.population.population import Population, id_text

_EARTH_RADIUS_KM = 6371.0
# From Tierra del Fuego to the North Cape.
_FARMED_LATITUDES = (-56, 72)
# A unit is far off if its distance from the middle exceeds this multiple of most units', plus the margin.
_OUTLIER_FACTOR = 4
_OUTLIER_MARGIN_KM = 100
_MOST = 0.9
_OUTLIERS_NAMED = 5
_NOTABLE_DISTANCE_ERROR = 0.05


def doubts(population: Population) -> list[str]:
    """A message for each likely mistake."""
    return [*_swapped(population), *_outliers(population), *_distortion(population), *_similar_types(population)]


def _swapped(population: Population) -> list[str]:
    lat, lon = float(np.median(population.lat)), float(np.median(population.lon))
    south, north = _FARMED_LATITUDES
    if south <= lat <= north:
        return []
    cause = "Latitude and longitude may be swapped" if south <= lon <= north else "Check the coordinates"
    return [f"The population lies about latitude {lat:.1f}, longitude {lon:.1f}, where no livestock is kept. {cause}."]


def _outliers(population: Population) -> list[str]:
    directions = _directions(population.lat, population.lon)
    middle = np.median(directions, axis=0)
    distances_km = _distances_km(directions, middle)
    usual_km = float(np.quantile(distances_km, _MOST, method="lower"))
    limit_km = _OUTLIER_FACTOR * usual_km + _OUTLIER_MARGIN_KM
    far = np.flatnonzero(distances_km > limit_km)
    messages = []
    for position in far[np.argsort(-distances_km[far], kind="stable")][:_OUTLIERS_NAMED].tolist():
        lat, lon = float(population.lat[position]), float(population.lon[position])
        repairs = {
            "Its latitude and longitude may be swapped": (lon, lat),
            "Its longitude may have the wrong sign": (lat, -lon),
            "Its latitude may have the wrong sign": (-lat, lon),
        }
        fits = (cause for cause, place in repairs.items() if _distances_km(_directions(*place), middle) <= limit_km)
        messages.append(
            f"Unit {id_text(population)[position]!r}, at latitude {lat:g}, longitude {lon:g}, is an outlier: "
            f"{distances_km[position]:,.0f} km from the middle of the population, most of which is within "
            f"{usual_km:,.0f} km. {next(fits, 'Check its coordinates')}."
        )
    if len(far) > _OUTLIERS_NAMED:
        messages.append(f"{len(far) - _OUTLIERS_NAMED:,} more unit(s) lie over {limit_km:,.0f} km from the middle.")
    return messages


def _distortion(population: Population) -> list[str]:
    error = float(Plane.fitted_to(population.lat, population.lon).distance_error(population.lat).max())
    if error <= _NOTABLE_DISTANCE_ERROR:
        return []
    return [
        f"The population reaches from latitude {population.lat.min():.1f} to {population.lat.max():.1f}, so distances "
        f"on its map plane err by up to {error:.0%}. Leave out far-off units, or model the regions separately."
    ]


def _similar_types(population: Population) -> list[str]:
    groups: dict[str, list[str]] = {}
    for name in population.production_types:
        groups.setdefault(type_key(name), []).append(name)
    return [
        f"The production types {' and '.join(map(repr, names))} differ only in case or spacing, but count as "
        "different types. Spell them alike if they are one."
        for names in groups.values()
        if len(names) > 1
    ]


def _directions(lat: ArrayLike, lon: ArrayLike) -> Floats:
    """Unit vectors from the Earth's centre. An outlier distorts the map plane, so that is of no use here."""
    north, east = np.radians(lat), np.radians(lon)
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1)


def _distances_km(directions: Floats, middle: Floats) -> Floats:
    angles = np.arctan2(np.linalg.norm(np.cross(directions, middle), axis=-1), directions @ middle)
    return np.asarray(_EARTH_RADIUS_KM * angles)
