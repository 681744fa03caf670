"""Detection, tracing, exams and tests, with the specification's worked examples."""

import pytest

import naadsm
from tests.support.farms import (
    LINGERING,
    assert_share,
    daily_contact,
    farm,
    farms,
    happened,
    outbreaks,
    scenario_of,
)

HERDS = 20_000


@pytest.mark.parametrize(
    ("days_since_detection", "days_clinical", "probability"),
    [(None, 1, 0.4 * 0.1), (5, 5, 1 * 0.1), (15, 2, 0.6 * 0.5)],
)
def test_the_chance_of_detection_is_that_of_signs_times_that_of_a_report(
    days_since_detection, days_clinical, probability
):
    # A sentinel, if there is one, is found on day 1. The herds reach the wanted day of signs on the last day.
    last_day = 1 + (days_since_detection or days_clinical)
    herds = {str(n): farm(n / 1000, clinical_on=last_day - days_clinical) for n in range(HERDS)}
    sentinel = farm(kind="sentinel", state="clinical" if days_since_detection else "susceptible")
    # Signs stay hidden until then, so that no herd is found earlier.
    signs = [[days_clinical - 1, 0], [days_clinical, {1: 0.4, 5: 1, 2: 0.6}[days_clinical]]]
    detection = {
        "signs": signs,
        "reporting": [[0, 0.1], [5, 0.1], [15, 0.5], [30, 1]],
        "by_type": {"sentinel": {"signs": 1, "reporting": 1}},
    }
    scenario = scenario_of(farms(sentinel=sentinel, **herds), days=last_day, detection=detection)
    assert_share(naadsm.run(scenario, iterations=1, seed=1).daily()["new_detected_units"].iloc[-1], HERDS, probability)


def test_inside_a_zone_reporting_is_certain_and_signs_are_multiplied():
    herds = {str(n): farm(n / 10_000, clinical_on=2) for n in range(HERDS)}
    detection = {"signs": 0.2, "reporting": 0, "by_type": {"sentinel": {"signs": 1, "reporting": 1}}}
    scenario = scenario_of(
        farms(sentinel=farm(kind="sentinel", state="clinical"), **herds),
        days=2,
        detection=detection,
        zones={"zone": {"radius_km": 3, "detection_multiplier": 1.5}},
    )
    assert_share(naadsm.run(scenario, iterations=1, seed=1).daily()["new_detected_units"].iloc[-1], HERDS, 0.3)


def traced(*, periods, infectious=True, destroyed_on=None, infected_on=None):
    """A source ships to a herd on day 1 and is found that day. The trace arrives on day 5, and a test takes 2 days."""
    only_herd = {"only_listed": True, "by_pair": {"source": {"herd": {}}}}
    scenario = scenario_of(
        farms(source=farm(kind="source", state="clinical"), herd=farm(1, kind="herd")),
        days=9,
        disease=LINGERING | {"by_type": {"herd": dict(zip(LINGERING, (*periods, 100), strict=True))}},
        spread={"direct": daily_contact(1, infection_probability=int(infectious)) | only_herd},
        # Only the expert eye of an exam sees the herd's signs.
        detection={"signs": 1, "by_type": {"herd": {"reporting": 0}}},
        tracing={"direct": {"success_probability": 1, "period_days": 10, "delay_days": 4}},
        exams={},
        testing={"sensitivity": 1, "specificity": 1, "delay_days": 2},
        destruction={"capacity_per_day": 1, "on_detection": False},
    )
    simulation = naadsm.Simulation(scenario, seed=1)
    while not simulation.finished:
        if simulation.day + 1 == destroyed_on:
            simulation.destroy(["herd"])
        if simulation.day == infected_on:
            simulation.infect(["herd"])
        simulation.step()
    events = simulation.results().events().query("unit_id == 'herd' and event in ('exam', 'test_result', 'detection')")
    return [
        (day, event if event == "exam" else detail) for day, event, detail in events[["day", "event", "detail"]].values
    ]


BY_TEST = [(5, "exam"), (7, "true_positive"), (7, "test")]


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        pytest.param({"periods": (0, 0, 50)}, [(5, "exam"), (5, "signs")], id="still clinical"),
        pytest.param({"periods": (0, 0, 2)}, BY_TEST, id="immune by then"),
        pytest.param({"periods": (0, 2, 50)}, [(5, "exam"), (5, "signs")], id="clinical by then"),
        pytest.param({"periods": (0, 50, 50)}, BY_TEST, id="still subclinical"),
        pytest.param(
            {"periods": (50, 0, 50), "infectious": False, "infected_on": 5},
            [(5, "exam"), (7, "true_negative")],
            id="infected after the exam",
        ),
        pytest.param({"periods": (0, 50, 50), "destroyed_on": 6}, BY_TEST, id="destroyed before the result"),
        pytest.param({"periods": (0, 0, 50), "destroyed_on": 3}, [], id="destroyed before the exam"),
    ],
)
def test_the_seven_cases_of_a_delayed_trace(case, expected):
    assert traced(**case) == expected


def shipments_then_detection(*, herds=1, rules="spec", **tables):
    """A source sends a harmless contact a day to each type from day 1, and is found on day 6."""
    others = {f"herd{n}": farm(1, kind=f"type{n}") for n in range(herds)}
    return scenario_of(
        farms(source=farm(kind="source", clinical_on=6), **others),
        days=7,
        rules=rules,
        spread={"direct": daily_contact(1, infection_probability=0)},
        detection={"signs": 1},
        **tables,
    )


@pytest.mark.parametrize(("rules", "contacts"), [("spec", 3), ("adsm-3.5", 5)])
def test_a_trace_looks_back_over_its_own_period_or_under_adsm_the_longest(rules, contacts):
    tracing = {
        "direct": {"success_probability": 1, "period_days": 2},
        "indirect": {"success_probability": 1, "period_days": 4},
    }
    assert outbreaks(shipments_then_detection(rules=rules, tracing=tracing)).iteration(1)["traces"] == contacts


@pytest.mark.parametrize(("rules", "foci"), [("spec", set()), ("adsm-3.5", {(6, "herd0")})])
def test_a_failed_trace_makes_a_focus_only_under_adsm(rules, foci):
    scenario = shipments_then_detection(
        rules=rules,
        tracing={"direct": {"success_probability": 0, "period_days": 9}},
        zones={"zone": {"radius_km": 1}},
        zone_foci={"on_detection": False, "after_traces": ["direct_forward"]},
    )
    assert set(happened(outbreaks(scenario), "zone_focus")) == foci


def test_traces_succeed_and_tests_err_as_often_as_the_scenario_says():
    scenario = shipments_then_detection(
        herds=5,
        tracing={"direct": {"success_probability": 0.6, "period_days": 0}},
        exams={},
        testing={"sensitivity": 1, "specificity": 0.7},
    )
    totals = naadsm.run(scenario, iterations=1000, seed=1).iterations.sum(numeric_only=True)
    assert_share(totals["traces"], 5000, 0.6)
    assert totals["traces"] + totals["failed_traces"] == 5000
    assert totals["exams"] == totals["tests"] == totals["traces"]
    assert_share(totals["false_positives"], totals["tests"], 0.3)
    assert totals["detected_units"] == 1000 + totals["false_positives"]
