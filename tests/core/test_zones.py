"""Zones of true circles against Shapely's polygons, and the rules for movement between them."""

import math

import numpy as np
import pytest
import shapely

import naadsm
from naadsm.population.projection import project
from tests.support.farms import daily_contact, farm, farms, happened, outbreaks, scattered, scenario_of


def filled(x, y, radius_km):
    merged = shapely.union_all(shapely.buffer(shapely.points(x, y), radius_km, quad_segs=128))
    return shapely.union_all([shapely.Polygon(piece.exterior) for piece in shapely.get_parts(merged)])


def zoned(population, radii, *, days=9, **tables):
    zones = {f"zone{number}": {"radius_km": radius} for number, radius in enumerate(radii)}
    return scenario_of(population, days=days, zones=zones, **tables)


@pytest.mark.parametrize(
    ("seed", "width_km", "foci_a_day", "stacked"), [(1, 80, 6, 0), (2, 60, 20, 0), (3, 40, 25, 0.5), (4, 100, 30, 0)]
)
def test_shapes_and_members_agree_with_shapely_day_by_day(seed, width_km, foci_a_day, stacked):
    population = scattered(800, width_km=width_km, seed=seed, stacked=stacked).with_states({"1": "latent"})
    radii, (x, y) = [2.0, 4.5], project(population)
    simulation, expected = naadsm.Simulation(zoned(population, radii, days=5), seed=1), []
    for day in range(1, 6):
        simulation.add_zone_focus(np.arange((day - 1) * foci_a_day, day * foci_a_day))
        simulation.step()
        inner_area = 0
        for number, radius in enumerate(radii):
            shape = filled(x[: day * foci_a_day], y[: day * foci_a_day], radius)
            expected.append((shape.area - inner_area, shape.length, shapely.get_num_geometries(shape)))
            inner_area = shape.area
            outside_km = shapely.distance(shape, shapely.points(x, y))
            clear = np.abs(outside_km - 0.01) > 3e-4
            assert np.array_equal((simulation.known.zones <= number)[clear], (outside_km <= 0.01)[clear])
    actual = simulation.results().daily("zone")[["zone_area_km2", "zone_perimeter_km", "zone_pieces"]]
    assert actual.to_numpy() == pytest.approx(np.array(expected), rel=3e-4)


def after_foci(units, foci, radii):
    simulation = naadsm.Simulation(zoned(farms(index=farm(500, state="latent"), **units), radii), seed=1)
    simulation.add_zone_focus(foci)
    simulation.step()
    return simulation


def test_one_circle_is_exact():
    row = after_foci({"focus": farm()}, ["focus"], [3]).results().daily("zone").iloc[0]
    assert (row["zone_area_km2"], row["zone_perimeter_km"]) == pytest.approx((9 * math.pi, 6 * math.pi), rel=1e-6)


def test_a_ring_of_foci_takes_in_what_it_encloses():
    ring = {f"f{n}": farm(10 * math.cos(n * math.pi / 6), 10 * math.sin(n * math.pi / 6)) for n in range(12)}
    units = {"middle": farm(), **ring}
    assert after_foci(units, list(ring), [3]).known.in_zone[1]
    assert not after_foci(units, list(ring)[1:], [3]).known.in_zone[1]


@pytest.mark.parametrize(
    ("source_km", "recipient_km", "under_spec", "under_adsm"),
    [
        pytest.param(1, -1, True, True, id="within the inner zone"),
        pytest.param(4, -4, True, True, id="within the outer zone"),
        pytest.param(4, 1, True, True, id="into the next smaller zone"),
        pytest.param(9, 4, True, False, id="into the outermost zone"),
        pytest.param(9, 1, False, False, id="skipping a zone"),
        pytest.param(1, 4, False, False, id="outward"),
        pytest.param(4, 9, False, False, id="out of all zones"),
        pytest.param(4, 46, False, False, id="into another piece"),
        pytest.param(4, 49, False, False, id="into the inner zone of another piece"),
        pytest.param(9, 70, True, True, id="past the zones"),
    ],
)
def test_movement_between_zones(source_km, recipient_km, under_spec, under_adsm):
    population = farms(
        focus=farm(0, kind="focus", state="clinical"),
        other_focus=farm(50, kind="focus", state="clinical"),
        source=farm(source_km, kind="source", clinical_on=2),
        recipient=farm(recipient_km),
    )
    tables = {
        "spread": {"indirect": daily_contact(1) | {"only_listed": True, "by_pair": {"source": {"cattle": {}}}}},
        "detection": {"signs": 1, "only_listed": True, "by_type": {"focus": {}}},
    }
    for rules, allowed in [("spec", under_spec), ("adsm-3.5", under_adsm)]:
        results = outbreaks(zoned(population, [2, 6], days=2, rules=rules, **tables))
        assert ((2, "recipient") in happened(results, "infection")) == allowed


def test_a_zones_chart_replaces_that_of_the_pair():
    contact = daily_contact(1, rate_per_day=4, infection_probability=0, movement=0.5)
    scenario = scenario_of(
        farms(source=farm(state="clinical"), other=farm(1)),
        days=2,
        spread={"indirect": contact},
        detection={"signs": 1},
        zones={"zone": {"radius_km": 3, "indirect_movement": 0.75}},
    )
    assert outbreaks(scenario).daily()["new_exposures"].tolist() == [2, 3]


def test_zones_stay_empty_without_detection():
    scenario = scenario_of(
        farms(source=farm(state="clinical"), other=farm(1)),
        days=3,
        spread={"direct": daily_contact(1)},
        zones={"zone": {"radius_km": 3, "direct_movement": [[0, 1], [5, 0]]}},
    )
    row = outbreaks(scenario).iteration(1)
    assert (row["infected_units"], row["detected_units"], row["zone_area_km2"]) == (1, 0, 0)
