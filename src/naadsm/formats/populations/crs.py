"""From users' coordinate reference systems to WGS84 degrees."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

import numpy as np

from naadsm.errors import InputError, InputWarning
from naadsm.population.columns import Numbers
from naadsm.population.problems import Problems, shown

if TYPE_CHECKING:
    from pyproj import CRS

# National systems are often used somewhat beyond the area that they were defined for.
_AREA_MARGIN_DEGREES = 10


def chosen_crs(source: str, *, given: object, declared: object) -> CRS | None:
    """The system that the caller gives or the file declares. They must not disagree."""
    systems = [_parsed(source, crs) for crs in (given, declared) if crs is not None]
    if len(systems) == 2 and not systems[0].equals(systems[1], ignore_axis_order=True):
        raise InputError(f"{source} declares the CRS {shown(declared)}, but {shown(given)} was given. Leave that out.")
    return systems[0] if systems else None


def to_degrees(x: Numbers, y: Numbers, crs: CRS, problems: Problems) -> tuple[Numbers, Numbers]:
    """Latitudes and longitudes; 0 for the places that are reported as problems."""
    import pyproj

    # With its network access on, PROJ would fetch datum grids.
    was_online = pyproj.network.is_network_enabled()  # type: ignore[attr-defined]
    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        # The spare point keeps pyproj from taking an array of one for a number.
        lon, lat = (values[:-1] for values in transformer.transform(np.append(x, 0.0), np.append(y, 0.0)))
    except pyproj.exceptions.ProjError as error:
        raise InputError(f"{problems.source}: its CRS cannot be converted to degrees ({error}).") from error
    finally:
        pyproj.network.set_network_enabled(was_online)  # type: ignore[attr-defined]
    for field, values in (("x", x), ("y", y)):
        problems.add(field, np.flatnonzero(~np.isfinite(values)), values.__getitem__, "is not a finite number")
    valid = (np.abs(lat) <= 90) & (np.abs(lon) <= 180)
    problems.add(
        "x",
        np.flatnonzero(~valid & np.isfinite(y)),
        lambda at: (float(x[at]), float(y[at])),
        "is not a place on Earth in this CRS. Check the CRS and its units, and that x is the easting",
    )
    if valid.all():
        _warn_outside_area(lat, lon, crs, problems)
    return np.where(valid, lat, 0), np.where(valid, lon, 0)


def _parsed(source: str, crs: object) -> CRS:
    import pyproj

    try:
        system = pyproj.CRS.from_user_input(crs)
    except pyproj.exceptions.CRSError as error:
        raise InputError(
            f"{source}: {shown(crs)} is not a known CRS. Give an EPSG code such as 'EPSG:5070', a PROJ string or WKT."
        ) from error
    if not (system.is_projected or system.is_geographic):
        raise InputError(f"{source}: the CRS {shown(crs)} is not one of maps. Give a projected or geographic one.")
    return system


def _warn_outside_area(lat: Numbers, lon: Numbers, crs: CRS, problems: Problems) -> None:
    area = crs.area_of_use
    if area is None:
        return
    width = (area.east - area.west) % 360 or 360
    outside = (lon - area.west + _AREA_MARGIN_DEGREES) % 360 > width + 2 * _AREA_MARGIN_DEGREES
    outside |= (lat < area.south - _AREA_MARGIN_DEGREES) | (lat > area.north + _AREA_MARGIN_DEGREES)
    if outside.any():
        first = int(outside.argmax())
        warnings.warn(
            f"{problems.source}: {outside.sum():,} unit(s) lie far outside the area of {crs.name}, such as "
            f"{problems.place(first)} at latitude {lat[first]:.2f}, longitude {lon[first]:.2f}. "
            "Check the CRS, and that x and y are not swapped.",
            InputWarning,
            stacklevel=2,
        )
