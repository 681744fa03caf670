"""The destruction queue, with the specification's two sets of four priority orders."""

import numpy as np
import pytest

from tests.support.farms import (
    CERTAIN_DETECTION,
    daily_contact,
    distances_km,
    farm,
    farms,
    happened,
    outbreaks,
    scattered,
    scenario_of,
)

TYPE, REASON, WAIT = "production_type", "reason", "time_waiting"
SWINE_FIRST, CATTLE_FIRST = ["swine", "cattle"], ["cattle", "swine"]
ADSM_REASONS = ["detected", "direct_forward", "indirect_forward", "ring", "direct_back", "indirect_back"]
ADSM_RING_SECOND = ["detected", "ring", "direct_forward", "indirect_forward", "direct_back", "indirect_back"]


def order_of_destruction(priority, types, reasons, *, trace_of_c):
    """On day 8 the teams find: A, cattle detected 3 days before; B, cattle traced 5 days before;
    C, swine traced the day before; and D, swine put in a ring 5 days before."""
    back = trace_of_c == "direct_back"
    population = farms(
        A=farm(0, clinical_on=5),
        B=farm(100),
        visitor=farm(101, kind="visitor", clinical_on=3),
        C=farm(200, kind="swine", state="latent"),
        trader=farm(201, kind="trader", clinical_on=7),
        D=farm(300, kind="swine"),
        centre=farm(301, kind="centre", clinical_on=3),
    )
    harmless = daily_contact(1, infection_probability=0) | {"only_listed": True}
    trace = {"success_probability": 1, "period_days": 0}
    spared = {"on_detection": False, "after_traces": []}
    scenario = scenario_of(
        population,
        days=11,
        spread={
            "direct": harmless | {"by_pair": {"swine": {"trader": {}}} if back else {"trader": {"swine": {}}}},
            "indirect": harmless | {"by_pair": {"visitor": {"cattle": {}}}},
        },
        detection=CERTAIN_DETECTION,
        tracing={"direct": trace | {"forward": not back, "back": back}, "indirect": trace},
        destruction={
            "capacity_per_day": 1,
            "delay_days": 4,
            "after_traces": ["indirect_forward", trace_of_c],
            "rings": [{"radius_km": 2, "trigger_types": ["centre"], "target_types": ["swine"]}],
            "by_type": dict.fromkeys(["visitor", "trader", "centre"], spared),
            **{"priority": priority, "type_order": types, "reason_order": reasons},
        },
    )
    destroyed = happened(outbreaks(scenario), "destruction", "detail")
    assert [day for day, _, _ in destroyed] == [8, 9, 10, 11]
    assert {unit: why for _, unit, why in destroyed} == {
        "A": "detected",
        "B": "indirect_forward",
        "C": trace_of_c,
        "D": "ring",
    }
    return "".join(unit for _, unit, _ in destroyed)


@pytest.mark.parametrize(
    ("priority", "types", "reasons", "with_back_trace", "with_forward_trace"),
    [
        ([WAIT, TYPE, REASON], SWINE_FIRST, ADSM_REASONS, "DBAC", "DBAC"),
        ([TYPE, REASON, WAIT], CATTLE_FIRST, ADSM_REASONS, "ABDC", "ABCD"),
        ([TYPE, WAIT, REASON], CATTLE_FIRST, ADSM_REASONS, "BADC", "BADC"),
        ([REASON, TYPE, WAIT], CATTLE_FIRST, ADSM_RING_SECOND, "ADBC", "ADCB"),
    ],
)
def test_both_sets_of_priority_orders(priority, types, reasons, with_back_trace, with_forward_trace):
    assert order_of_destruction(priority, types, reasons, trace_of_c="direct_back") == with_back_trace
    assert order_of_destruction(priority, types, reasons, trace_of_c="direct_forward") == with_forward_trace


def test_work_starts_after_the_delay_at_the_rounded_capacity_of_its_day():
    population = farms(index=farm(clinical_on=2), **{f"n{n}": farm(n / 10) for n in range(1, 20)})
    destruction = {"delay_days": 2, "capacity_per_day": [[0, 0], [10, 13]], "rings": [{"radius_km": 5}]}
    daily = outbreaks(scenario_of(population, days=8, detection=CERTAIN_DETECTION, destruction=destruction)).daily()
    assert daily["new_destroyed_units"].tolist() == [0, 0, 0, 0, 3, 4, 5, 7]
    assert daily["destruction_queue_units"].tolist() == [0, 20, 20, 20, 17, 13, 8, 1]


@pytest.mark.parametrize("rules", ["spec", "naadsm-3.0"])
def test_rings_take_the_units_that_brute_force_finds(rules):
    population = scattered(3000, width_km=60, seed=6, stacked=0.2).with_states(dict.fromkeys("12345", "clinical"))
    rings = [{"radius_km": 4}, {"radius_km": 9, "trigger_types": ["swine"], "target_types": ["cattle"]}]
    destruction = {"capacity_per_day": 9999, "rings": rings}
    scenario = scenario_of(population, days=2, rules=rules, detection=CERTAIN_DETECTION, destruction=destruction)
    swine, expected = population.type_codes == 1, np.zeros(3000, bool)
    for centre in range(5):
        expected |= distances_km(population, centre, rules=rules) <= np.where(swine[centre] & ~swine, 9.01, 4.01)
    assert {unit for _, unit in happened(outbreaks(scenario), "destruction")} == set(population.ids[expected])
