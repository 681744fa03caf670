"""The course of disease and immunity in one unit, and when an outbreak stops."""

import pytest

import naadsm
from tests.support.farms import (
    CERTAIN_DETECTION,
    LINGERING,
    assert_share,
    daily_contact,
    farm,
    farms,
    happened,
    outbreaks,
    scenario_of,
)

SHORT = {"latent_days": 2, "subclinical_days": 1, "clinical_days": 3, "immune_days": 2}
VACCINE = {"immune_days": 3, "days_to_immunity": 2, "capacity_per_day": 9, "minimum_interval_days": 1}
RINGS = {"rings": [{"radius_km": 5}], "triggers": [{"kind": "detections", "units": 1}]}


def course(*, start=None, act=None, disease=SHORT, **tables):
    """One unit's first 10 days as state letters, while another keeps the outbreak going."""
    population = farms(unit=farm(), other=farm(50, kind="other", state="latent"))
    if start:
        population = population.with_states({"unit": start[0]}, days_in_state=start[1], days_left_in_state=start[2])
    scenario = scenario_of(population, days=10, disease=disease | {"by_type": {"other": LINGERING}}, **tables)
    simulation, letters = naadsm.Simulation(scenario, seed=1), ""
    while not simulation.finished:
        if action := (act or {}).get(simulation.day):
            getattr(simulation, action)(["unit"])
        simulation.step()
        letters += "SLBCNVD"[simulation.truth.states[0]]
    return letters


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        (("latent", 0, 0), "LLBCCCNNSS"),
        (("subclinical", 0, 0), "BCCCNNSSSS"),
        (("clinical", 1, 0), "CCNNSSSSSS"),
        (("clinical", 0, 1), "CNNSSSSSSS"),
        (("clinical", 0, 5), "CCCCCNNSSS"),
        (("clinical", 7, 4), "CCCCNNSSSS"),
        (("naturally_immune", 0, 0), "NNSSSSSSSS"),
        (("destroyed", 0, 0), "DDDDDDDDDD"),
    ],
)
def test_a_unit_can_start_anywhere_in_the_cycle(start, expected):
    assert course(start=start) == expected


def test_a_period_of_zero_skips_its_state():
    assert course(act={2: "infect"}, disease=SHORT | {"latent_days": 0, "clinical_days": 0}) == "SSBNNSSSSS"


@pytest.mark.parametrize(
    ("act", "expected"),
    [
        ({0: "vaccinate"}, "SSSVVVSSSS"),
        ({0: "vaccinate", 1: "vaccinate"}, "SSSVVVSSSS"),
        ({0: "vaccinate", 4: "vaccinate"}, "SSSVVVVVSS"),
        ({0: "vaccinate", 3: "infect"}, "SSSLLBCCCN"),
        ({0: "vaccinate", 4: "infect"}, "SSSVVVSSSS"),
        ({0: "infect", 1: "vaccinate"}, "LLBCCCNNSS"),
    ],
)
def test_vaccine_protects_only_a_unit_that_stays_susceptible_through_the_delay(act, expected):
    assert course(act=act, vaccination=VACCINE) == expected


def test_prevalence_is_read_at_the_middle_of_each_day():
    disease = SHORT | {"prevalence": [[10, 0], [40, 0.6], [70, 0]]}
    daily = outbreaks(scenario_of(farms(unit=farm(state="latent")), days=20, disease=disease)).daily()
    assert daily["prevalence"].tolist() == pytest.approx([0.1, 0.3, 0.5, 0.5, 0.3, 0.1, 0])


def test_an_infection_on_the_day_of_destruction_stands_half_of_the_time():
    population = farms(source=farm(state="clinical"), victim=farm(1))
    scenario = scenario_of(
        population, days=2, spread={"indirect": daily_contact(1)}, destruction={"capacity_per_day": 1}
    )
    results = naadsm.run(scenario, iterations=1000, seed=1, policy=lambda each: each.destroy(["victim"]))
    assert_share(results.iterations["infected_units"].sum(), 1000, 0.5)


@pytest.mark.parametrize(
    ("stop", "capacity", "days", "reason"),
    [
        ("first-detection", 1, 1, "first-detection"),
        ("disease-end", 1, 4, "disease-end"),
        ("outbreak-end", 1, 9, "outbreak-end"),
        ("outbreak-end", 0, 4, "outbreak-end"),
        ("outbreak-end", [[100, 0], [101, 1]], 30, "day-limit"),
    ],
)
def test_stopping_rules(stop, capacity, days, reason):
    population = farms(index=farm(state="clinical"), **{f"n{n}": farm(n / 10) for n in range(1, 8)})
    vaccination = VACCINE | RINGS | {"capacity_per_day": capacity, "days_to_immunity": 0}
    scenario = scenario_of(population, days=30, disease=SHORT, detection=CERTAIN_DETECTION, vaccination=vaccination)
    row = outbreaks(scenario.replace({"run.stop": stop})).iteration(1)
    assert (row["days"], row["stop_reason"]) == (days, reason)


def test_requests_left_at_the_day_limit_do_not_reach_the_next_iteration():
    population = farms(index=farm(state="clinical"), **{f"n{n}": farm(n / 10, size=n) for n in range(1, 30)})
    vaccination = VACCINE | RINGS | {"capacity_per_day": 2}
    scenario = scenario_of(population, days=6, detection={"signs": 0.8}, vaccination=vaccination)
    batch = outbreaks(scenario, 2)
    assert batch.iteration(1).daily()["vaccination_queue_units"].iloc[-1] > 0
    assert batch.iteration(2).daily().equals(outbreaks(scenario, range(2, 3)).daily())


def test_a_type_without_units_has_zeros():
    population = farms(source=farm(state="clinical"), other=farm(1))
    scenario = scenario_of(population, days=3, production_types=["goats"], spread={"direct": daily_contact(1)})
    results = outbreaks(scenario)
    assert happened(results, "infection") == [(0, "source"), (1, "other")]
    totals = results.totals("production_type").set_index("production_type")
    assert totals.loc["goats", ["infected_units", "exposures", "total_cost"]].tolist() == [0, 0, 0]
