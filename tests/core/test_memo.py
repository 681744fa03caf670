"""What a worker remembers from earlier iterations must change nothing in later ones."""

import numpy as np
import pytest

from naadsm.simulation.compiling import compile_scenario
from naadsm.simulation.runner import Runner
from tests.support.farms import scattered, scenario_of


def controlled(population, *, ring_km, zones_km, days):
    """Every unit is clinical, and a different few are detected on each day of each iteration."""
    vaccination = {"immune_days": 99, "days_to_immunity": 1, "capacity_per_day": 20}
    vaccination["rings"] = [{"radius_km": ring_km}, {"inner_radius_km": ring_km + 1, "radius_km": ring_km + 2}]
    vaccination["triggers"] = [{"kind": "detections", "units": 1}]
    zones = {f"zone {km}": {"radius_km": km} for km in zones_km}
    return scenario_of(population, days=days, detection={"signs": 0.04}, vaccination=vaccination, zones=zones)


def assert_same_after(scenario, *, earlier, then):
    compiled = compile_scenario(scenario)
    seasoned = Runner(compiled, seed=1, events=True)
    seasoned.run(range(1000, 1000 + earlier))
    for iteration in then:
        warm, fresh = seasoned.run([iteration]), Runner(compiled, seed=1, events=True).run([iteration])
        assert warm.units["vaccinated"].any()
        assert warm.units["in_zone"].any()
        for table in ("events", "tally", "zones", "units"):
            np.testing.assert_equal(getattr(warm, table), getattr(fresh, table))


@pytest.mark.parametrize("stacked", [0, 0.5])
@pytest.mark.parametrize("zones_km", [(1, 3), (0.5, 2, 30)], ids=["all noted", "the widest searched"])
def test_remembered_rings_and_circles_are_those_of_a_search(zones_km, stacked):
    population = scattered(600, width_km=40, seed=1, stacked=stacked, states="clinical")
    assert_same_after(controlled(population, ring_km=2, zones_km=zones_km, days=4), earlier=80, then=range(1, 6))


def test_a_full_memo_leaves_the_rest_to_searches():
    # 3,500 rings of some 3,000 units each are far more than it holds.
    population = scattered(3500, width_km=40, seed=2, states="clinical")
    assert_same_after(controlled(population, ring_km=33, zones_km=[0.5], days=3), earlier=25, then=[1, 2])
