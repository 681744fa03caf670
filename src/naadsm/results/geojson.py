"""Zone outlines and per-unit risk as GeoJSON (RFC 7946)."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from naadsm._files import replacing
from naadsm.errors import import_extra
from naadsm.population.projection import project
from naadsm.results.frames import describe_units
from naadsm.results.parts import Part, Recording
from naadsm.results.units import add_unit_counts, risk_columns
from naadsm.simulation.records import EVENTS, Columns

if TYPE_CHECKING:
    from naadsm.population import Population

GeoJson = dict[str, Any]

# A circle is drawn with 4 x 64 sides, which keeps the outline within 0.008% of the radius.
_SIDES_PER_QUARTER = 64


def zone_shape(population: Population, *, foci: NDArray[Any], radius_km: float) -> Any:
    """The circles around some units on the map plane, merged by Shapely, with whatever they enclose filled in."""
    shapely = import_extra("shapely", extra="report", purpose="Drawing zones")
    plane = project(population)
    centres = shapely.points(np.unique(np.column_stack([plane.x_km[foci], plane.y_km[foci]]), axis=0))
    merged = shapely.union_all(shapely.buffer(centres, radius_km, quad_segs=_SIDES_PER_QUARTER))
    # Merged again, because a piece can lie in another's hole.
    return shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(merged))))


def zone_outline(population: Population, *, foci: NDArray[Any], radius_km: float) -> GeoJson:
    """That shape as a MultiPolygon in degrees."""
    filled, plane = zone_shape(population, foci=foci, radius_km=radius_km), project(population)
    import shapely

    shape = shapely.transform(filled, lambda xy: np.column_stack(plane.to_degrees(*xy.T, wrap=False)[::-1]))
    rings = []
    # GeoJSON wants shapes cut at the 180th meridian, and outer rings anticlockwise.
    for turn in (-360, 0, 360):
        for piece in shapely.get_parts(shapely.intersection(shape, shapely.box(turn - 180, -90, turn + 180, 90))):
            if piece.area > 0:
                ring = shapely.get_coordinates(piece.exterior) - [turn, 0]
                rings.append([(ring if piece.exterior.is_ccw else ring[::-1]).tolist()])
    return {"type": "MultiPolygon", "coordinates": rings}


def zone_features(recording: Recording, events: Columns, *, iteration: int, day: int) -> list[GeoJson]:
    """The zones in force on a day, largest first so that the smaller ones are drawn on top."""
    from naadsm.scenario.resolving import resolve

    scenario = recording.scenario
    foci = events["unit"][(events["kind"] == list(EVENTS).index("zone_focus")) & (events["day"] < day)]
    return [
        {
            "type": "Feature",
            "geometry": zone_outline(scenario.population, foci=foci, radius_km=zone.radius_km),
            "properties": {"zone": zone.name, "radius_km": zone.radius_km, "iteration": iteration, "day": day},
        }
        for zone in reversed(resolve(scenario).zones)
        if len(foci)
    ]


def risk_features(recording: Recording, parts: list[Part], *, all_units: bool) -> list[GeoJson]:
    counts = add_unit_counts(parts, unit_count=len(recording.scenario.population))
    touched = sum(counts.values())
    units = np.arange(len(recording.scenario.population)) if all_units else np.flatnonzero(touched)
    risks = risk_columns(counts, iteration_count=sum(len(part.iterations) for part in parts))
    columns = describe_units(recording, units) | {name: values[units] for name, values in risks.items()}
    columns["production_type"] = np.array(recording.production_types, object)[columns["production_type"]]
    places = np.column_stack([columns.pop("lon"), columns.pop("lat")]).tolist()
    return [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": place},
            "properties": dict(zip(columns, row, strict=True)),
        }
        for place, *row in zip(places, *(values.tolist() for values in columns.values()), strict=True)
    ]


def collection(features: list[GeoJson], *, path: str | os.PathLike[str] | None) -> GeoJson:
    """A FeatureCollection, also written to `path` if there is one."""
    content = {"type": "FeatureCollection", "features": features}
    if path is not None:
        with replacing(Path(path)) as temporary:
            temporary.write_text(json.dumps(content, ensure_ascii=False, allow_nan=False), encoding="utf-8")
    return content
