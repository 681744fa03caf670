import json

import numpy as np
import pytest
import shapely
from pyproj import Geod

from naadsm import Population
from naadsm.results.geojson import zone_outline
from tests.support.results import ZONES, busy_results


def area_km2(geometry):
    """Positive only if outer rings run anticlockwise."""
    return Geod(ellps="WGS84").geometry_area_perimeter(shapely.geometry.shape(geometry))[0] / 1e6


def test_outlines_have_the_engines_areas_pieces_and_units(tmp_path):
    results = busy_results()
    number = results.iterations.set_index("iteration")["zone_foci"].idxmax()
    daily, units = results.daily("zone", iterations=number), results.units()
    for day in (12, 20, daily["day"].max()):
        wide, narrow = results.zones_geojson(number, day=day, path=tmp_path / "zones.geojson")["features"]
        assert json.loads((tmp_path / "zones.geojson").read_bytes())["features"] == [wide, narrow]
        assert (narrow["properties"]["zone"], wide["properties"]["zone"]) == ZONES
        rows = daily[daily["day"] == day]
        shapes = [shapely.geometry.shape(feature["geometry"]) for feature in (narrow, wide)]
        assert all(shape.is_valid for shape in shapes)
        assert [area_km2(shape) for shape in shapes] == pytest.approx(rows["zone_area_km2"].cumsum().tolist(), rel=0.01)
        assert [len(shape.geoms) for shape in shapes] == rows["zone_pieces"].tolist()
        # The engine gives each radius 10 m of slack.
        inside = [shapely.contains_xy(shapes[1].buffer(slack), units["lon"], units["lat"]).sum() for slack in (0, 2e-4)]
        assert inside[0] <= rows["zone_units"].sum() <= inside[1]


def test_a_zone_starts_the_day_after_its_first_focus():
    day = busy_results().iteration(1)["first_detection_day"]
    assert [len(busy_results().zones_geojson(1, day=d)["features"]) for d in (day, day + 1)] == [0, 2]


def test_an_enclosed_area_is_filled_with_the_pieces_in_it():
    angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    lat, lon = np.append(0.1 * np.sin(angles), 0) + 10, np.append(0.1 * np.cos(angles), 0)
    outline = zone_outline(Population(production_types="a", sizes=1, lat=lat, lon=lon), foci=np.arange(61), radius_km=1)
    assert [len(polygon) for polygon in outline["coordinates"]] == [1]
    assert area_km2(outline) > np.pi * 11**2


def test_a_zone_is_cut_at_the_180th_meridian():
    population = Population(production_types="a", sizes=1, lat=[-17, -17.5], lon=[179.99, -179.5])
    outline = zone_outline(population, foci=np.array([0]), radius_km=5)
    assert len(outline["coordinates"]) == 2
    assert np.abs(shapely.get_coordinates(shapely.geometry.shape(outline))[:, 0]).max() == 180
    assert area_km2(outline) == pytest.approx(np.pi * 25, rel=0.01)


def test_risk_is_the_table_of_units(tmp_path):
    results = busy_results()
    results.risk_geojson(tmp_path / "risk.geojson", all_units=True)
    features = json.loads((tmp_path / "risk.geojson").read_bytes())["features"]
    rows = [f["properties"] | dict(zip(("lon", "lat"), f["geometry"]["coordinates"], strict=True)) for f in features]
    assert rows == results.units().to_dict("records")
    touched = results.units().filter(like="times_").any(axis=1)
    assert results.risk_geojson()["features"] == [
        feature for feature, kept in zip(features, touched, strict=True) if kept
    ]
