"""The equal-area map plane on which distances are measured.

These are the closed forms for the WGS84 ellipsoid. They agree with PROJ, which takes far longer to import than to use.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

_RADIUS_KM = 6378.137
_FLATTENING = 1 / 298.257223563
_ECCENTRICITY_SQUARED = _FLATTENING * (2 - _FLATTENING)
_ECCENTRICITY = math.sqrt(_ECCENTRICITY_SQUARED)

# ADSM takes the cylinder that is true at the equator for any population that crosses it. Up to this latitude that
# errs by under 0.4%, and we do the same. At 30 degrees it errs by 15%, so beyond it we fit a cone as everywhere else.
_CYLINDER_LATITUDE = 5.0
# A cone flatter than this is taken as the cylinder that it tends to, as its formulas lose precision.
_FLATTEST_CONE = 1e-6


@dataclass(frozen=True)
class Plane:
    """Albers's conic projection, or the cylindrical one if the standard parallels mirror each other."""

    central_meridian: float
    south_parallel: float
    north_parallel: float
    differs_from_adsm: bool = False

    @classmethod
    def fitted_to(cls, lat: Floats, lon: Floats) -> Plane:
        """The plane for units at these places."""
        meridian, crosses_180 = _middle_longitude(lon)
        south, north = float(lat.min()), float(lat.max())
        crosses_equator = south < 0 < north
        farthest = max(-south, north)
        if farthest < 1 or (crosses_equator and farthest <= _CYLINDER_LATITUDE):
            return cls(meridian, 0.0, 0.0, crosses_180)
        inset = (north - south) / 6
        return cls(meridian, south + inset, north - inset, crosses_180 or crosses_equator)

    def east_of_centre(self, lon: ArrayLike) -> Floats:
        """Degrees east of the central meridian, the short way round."""
        return wrapped(np.asarray(lon, np.float64) - self.central_meridian)

    def to_km(self, lat: ArrayLike, lon: ArrayLike) -> tuple[Floats, Floats]:
        """The x and y of places given in degrees."""
        cone, constant = self._cone()
        area = _area_below(np.sin(np.radians(np.asarray(lat, np.float64))))
        east = np.radians(self.east_of_centre(lon))
        if not cone:
            scale = math.sqrt(constant)
            return _RADIUS_KM * scale * east, _RADIUS_KM / (2 * scale) * area
        radius = _RADIUS_KM / cone * np.sqrt(np.maximum(constant - cone * area, 0))
        east = east * cone
        return radius * np.sin(east), _RADIUS_KM / cone * math.sqrt(constant) - radius * np.cos(east)

    def to_degrees(self, x_km: ArrayLike, y_km: ArrayLike, *, wrap: bool = True) -> tuple[Floats, Floats]:
        """The latitude and longitude of points. Without `wrap`, longitudes run on past 180, as outlines need."""
        cone, constant = self._cone()
        x, y = np.asarray(x_km, np.float64) / _RADIUS_KM, np.asarray(y_km, np.float64) / _RADIUS_KM
        if cone:
            across, down = cone * x, math.sqrt(constant) - cone * y
            east, area = np.arctan2(across, down) / cone, (constant - across**2 - down**2) / cone
        else:
            east, area = x / math.sqrt(constant), 2 * math.sqrt(constant) * y
        lon = self.central_meridian + np.degrees(east)
        return _latitude_of(area), wrapped(lon) if wrap else lon

    def distance_error(self, lat: ArrayLike) -> Floats:
        """The largest relative error of a short distance at these latitudes."""
        cone, constant = self._cone()
        sine = np.sin(np.radians(np.clip(np.asarray(lat, np.float64), -89.99, 89.99)))
        scale = np.sqrt(np.maximum(constant - cone * _area_below(sine), 1e-18) / _parallel_radius_squared(sine))
        error: Floats = np.maximum(scale, 1 / scale) - 1
        return error

    def _cone(self) -> tuple[float, float]:
        """The constants usually written n and C."""
        south, north = math.sin(math.radians(self.south_parallel)), math.sin(math.radians(self.north_parallel))
        if north - south < 1e-8:
            cone = (south + north) / 2
        else:
            narrowing = _parallel_radius_squared(south) - _parallel_radius_squared(north)
            cone = float(narrowing / (_area_below(north) - _area_below(south)))
        if abs(cone) < _FLATTEST_CONE:
            cone = 0.0
        return cone, float(_parallel_radius_squared(south) + cone * _area_below(south))


def wrapped(lon: Floats) -> Floats:
    """Longitudes brought within -180 to 180. Those already there do not change."""
    return np.where(np.abs(lon) > 180, (lon + 180) % 360 - 180, lon)


def _middle_longitude(lon: Floats) -> tuple[float, bool]:
    """The middle of the shortest span that holds all the longitudes, and whether it crosses the 180th meridian."""
    west, east = float(lon.min()), float(lon.max())
    if east - west > 180:
        ordered = np.sort(lon)
        gaps = np.diff(ordered)
        widest = int(gaps.argmax())
        if gaps[widest] > 360 - (east - west):
            return float(wrapped((ordered[widest] + ordered[widest + 1]) / 2 + 180)), True
    return (west + east) / 2, False


def _parallel_radius_squared(sine: Any) -> Any:
    return (1 - sine**2) / (1 - _ECCENTRICITY_SQUARED * sine**2)


def _area_below(sine: Any) -> Any:
    """Proportional to the area between the equator and the latitude with this sine; usually written q."""
    stretched = _ECCENTRICITY * sine
    return (1 - _ECCENTRICITY_SQUARED) * (sine / (1 - stretched**2) + np.arctanh(stretched) / _ECCENTRICITY)


def _latitude_of(area: Floats) -> Floats:
    """The inverse of `_area_below`, by Newton's method on the sine, in which it is nearly linear."""
    sine = np.clip(area / _area_below(1.0), -1, 1)
    for _ in range(3):
        slope = 2 * (1 - _ECCENTRICITY_SQUARED) / (1 - _ECCENTRICITY_SQUARED * sine**2) ** 2
        sine = np.clip(sine - (_area_below(sine) - area) / slope, -1, 1)
    lat: Floats = np.degrees(np.arcsin(sine))
    return lat
