"""Airborne spread, which the core skips through and sums, against the formula for each pair."""

import numpy as np
import pytest

import naadsm
from naadsm.simulation.landscapes import size_factors
from tests.support.farms import (
    LINGERING,
    assert_share,
    farm,
    farms,
    happened,
    offsets_km,
    outbreaks,
    scattered,
    scenario_of,
)

LINEAR = {"decay": "linear", "probability_at_1km": 0.2, "max_distance_km": 6}
EXPONENTIAL = {"decay": "exponential", "probability_at_1km": 0.3}


def test_size_factors_follow_rank_however_large_the_largest_herd():
    assert size_factors(np.array([10, 11, 12, 10_000])).tolist() == [0.25, 0.75, 1.25, 1.75]
    assert size_factors(np.array([5, 9, 5, 5])).tolist() == [0.75, 1.75, 0.75, 0.75]
    assert size_factors(np.array([2, 4, 2, 2])).tolist() == [0.75, 1.75, 0.75, 0.75]


@pytest.mark.parametrize(("start", "end", "also"), [(0, 360, {"south"}), (350, 10, set())])
def test_no_bearing_near_north_is_lost(start, end, also):
    near_north = {f"at {bearing}": farm(np.sin(np.radians(bearing)) * 1.0, 1.0) for bearing in (359.5, 0, 0.5)}
    population = farms(source=farm(state="clinical"), south=farm(0, -1), **near_north)
    air = LINEAR | {"probability_at_1km": 0.999, "sector_start_degrees": start, "sector_end_degrees": end}
    infected = happened(outbreaks(scenario_of(population, days=5, spread={"airborne": air})), "infection")
    assert {unit for _, unit in infected} == {"source", *near_north, *also}


def by_formula(population, source, air, *, prevalence, rules):
    """Which units the source exposes, and the chance that each exposure is adequate."""
    east, north = offsets_km(population, source, rules=rules)
    km, bearing = np.hypot(east, north), np.degrees(np.arctan2(east, north)) % 360
    start, end = air.get("sector_start_degrees", 0) - 0.01, air.get("sector_end_degrees", 360) + 0.01
    downwind = (bearing >= start) & (bearing < end) if start < end else (bearing >= start) | (bearing < end)
    at_1km = air["probability_at_1km"]
    if air["decay"] == "linear":
        reach = air["max_distance_km"]
        decay = at_1km * (reach - km) / (reach - 1)
    else:
        reach, decay = np.log(2.5e-7) / np.log(at_1km), at_1km**km
    sizes = population.sizes
    factors = np.array([2 * ((sizes < size).sum() + (sizes == size).sum() / 2) / len(sizes) for size in sizes])
    exposed = downwind & (km <= reach + 0.01) & (population.states != 6)
    exposed[source] = False
    return exposed, exposed * np.clip(prevalence * factors[source] * decay * factors, 0, 1)


@pytest.mark.parametrize(
    ("air", "prevalence", "stacked", "rules"),
    [
        (LINEAR, 1, 0, "spec"),
        (LINEAR | {"probability_at_1km": 0.95}, 1, 0.5, "spec"),
        (LINEAR | {"probability_at_1km": 0.004}, 1, 0, "naadsm-3.0"),
        (LINEAR | {"sector_start_degrees": 300, "sector_end_degrees": 45}, 0.4, 0.2, "spec"),
        (EXPONENTIAL, 1, 0, "spec"),
        (EXPONENTIAL | {"sector_start_degrees": 90, "sector_end_degrees": 200}, 0.7, 0.5, "naadsm-3.0"),
    ],
)
def test_each_unit_is_infected_as_often_as_the_formula_says(air, prevalence, stacked, rules):
    states = np.resize(["susceptible"] * 9 + ["destroyed"], 600)
    states[:3] = "clinical"
    population, trials = scattered(600, width_km=16, seed=5, stacked=stacked, states=states), 3000
    disease = LINGERING | {"prevalence": prevalence}
    scenario = scenario_of(population, days=1, rules=rules, disease=disease, spread={"airborne": air})
    exposed, chances = np.array(
        [by_formula(population, source, air, prevalence=prevalence, rules=rules) for source in range(3)]
    ).swapaxes(0, 1)
    results = naadsm.run(scenario, iterations=trials, seed=1, record="events")

    assert (results.iterations["exposures"] == exposed.sum()).all()
    spread = np.sqrt((chances * (1 - chances)).sum() / trials)
    assert results.iterations["adequate_exposures"].mean() == pytest.approx(chances.sum(), abs=4.5 * spread)
    infected = results.events().query("event == 'infection' and day == 1")["unit_id"]
    counts = np.bincount(population.positions(infected), minlength=600)
    expected = (1 - np.prod(1 - chances, axis=0)) * (states == "susceptible")
    assert not counts[expected == 0].any()
    common = expected * trials >= 20
    assert_share(counts[common], trials, expected[common])
    rare = expected[~common].sum() * trials
    assert counts[~common].sum() == pytest.approx(rare, abs=4.5 * np.sqrt(rare))


def test_a_unit_is_no_longer_exposed_once_it_is_destroyed():
    population = farms(source=farm(state="clinical"), a=farm(1), b=farm(2), c=farm(3), beyond=farm(7))
    scenario = scenario_of(population, days=4, spread={"airborne": LINEAR}, destruction={"capacity_per_day": 1})
    simulation = naadsm.Simulation(scenario, seed=1)
    simulation.destroy(["a", "b", "beyond"])
    simulation.run()
    assert simulation.results().daily()["new_exposures"].tolist() == [3, 2, 1, 1]


def test_exposures_in_transit_count_on_arrival():
    population = farms(source=farm(state="clinical"), a=farm(1), b=farm(2))
    scenario = scenario_of(population, days=4, spread={"airborne": LINEAR | {"delay_days": 2}})
    assert outbreaks(scenario).daily()["new_exposures"].tolist() == [0, 0, 2, 2]
