"""Vaccination queues against brute force, and the triggers that start and stop a programme."""

import numpy as np
import pytest

from tests.support.farms import (
    CERTAIN_DETECTION,
    distances_km,
    farm,
    farms,
    happened,
    outbreaks,
    scattered,
    scenario_of,
)
from tests.support.vaccination_by_hand import Programme

VACCINE = {"immune_days": 100, "days_to_immunity": 1}
RADII = [(250, None, None), (None, 120, 330), (100, 200, 380), (300, 100, 200)]


def rings_of(kind, circle, inner, outer):
    rings = [{"radius_km": circle}] * bool(circle) + [{"inner_radius_km": inner, "radius_km": outer}] * bool(outer)
    return [ring | {"trigger_types": [kind]} for ring in rings]


@pytest.mark.parametrize("seed", range(120))
def test_units_are_served_on_the_days_that_brute_force_gives(seed):
    # One detection a day and distinct sizes leave nothing to chance.
    random, count, days = np.random.default_rng(seed), 50, 40
    detected_on = dict(zip(random.choice(np.arange(2, 25), 12, replace=False).tolist(), range(12), strict=True))
    population = scattered(count, width_km=900, seed=seed).with_states(
        {str(unit + 1): "latent" for unit in detected_on.values()}, days_left_in_state=[day - 1 for day in detected_on]
    )
    pairs = [["production_type"], ["oldest", "newest"], ["outside_in", "inside_out"], ["largest", "smallest"]]
    order = [*random.permutation(3)[: random.integers(4)], 3]
    rules = {
        "radii": [RADII[choice] for choice in random.integers(4, size=2)],
        "priority": [str(random.choice(pairs[pair])) for pair in order],
        "interval": int(random.choice([1, 4, 999])),
        "vaccinate_detected": bool(random.integers(2)),
    }
    capacities = random.choice([[0, 1, 2], [3, 5, 8], [0, 2, 60]])[random.integers(3, size=days)].tolist()
    vaccination = VACCINE | {
        "capacity_per_day": list(enumerate(capacities)),
        "rings": rings_of("cattle", *rules["radii"][0]) + rings_of("swine", *rules["radii"][1]),
        "triggers": [{"kind": "detections", "units": 1}],
        "priority": rules["priority"],
        "type_order": ["cattle", "swine"],
        "minimum_interval_days": rules["interval"],
        "vaccinate_detected": rules["vaccinate_detected"],
    }
    results = outbreaks(scenario_of(population, days=days, detection=CERTAIN_DETECTION, vaccination=vaccination))

    by_hand = Programme(population, [distances_km(population, unit) for unit in range(count)], **rules)
    queue, first = [], min(detected_on)
    for day in range(1, days + 1):
        by_hand.work(day, capacities[day - first - 1] if day > first else 0)
        if day in detected_on:
            by_hand.detect(detected_on[day], day)
        queue.append(len(by_hand.waiting))
    assert len(by_hand.doses) > 10
    assert sorted((day, int(unit) - 1) for day, unit in happened(results, "vaccination")) == sorted(by_hand.doses)
    assert results.daily()["vaccination_queue_units"].tolist() == queue


def programme(*triggers, rules="spec", tables=None, **keys):
    """Cattle are detected on days 2, 6, 7, 8 and 20 and swine on day 4, each with a neighbour in its ring."""
    units = {}
    for place, day in enumerate([2, 4, 6, 7, 8, 20]):
        units[f"case{day}"] = farm(place * 10, kind="swine" if day == 4 else "cattle", clinical_on=day)
        units[f"near{day}"] = farm(place * 10, 1)
    vaccination = VACCINE | {"capacity_per_day": 9, "rings": [{"radius_km": 2}], "triggers": list(triggers), **keys}
    tables = {"detection": CERTAIN_DETECTION, "vaccination": vaccination, **(tables or {})}
    return outbreaks(scenario_of(farms(**units), days=25, rules=rules, **tables))


@pytest.mark.parametrize(
    ("trigger", "day"),
    [
        ({"kind": "detections", "units": 3}, 6),
        ({"kind": "detections", "units": 3, "production_types": ["cattle"]}, 7),
        ({"kind": "detection_rate", "units": 3, "days": 3}, 8),
        ({"kind": "dissemination_rate", "ratio": 2, "days": 3}, 6),
        ({"kind": "days_since_detection", "days": 4}, 5),
        ({"kind": "groups", "groups": [["cattle"], ["swine"]], "group_count": 2}, 4),
        ({"kind": "destruction_wait", "days": 3}, 5),
    ],
)
def test_each_trigger_starts_the_programme_on_its_day(trigger, day):
    idle_teams = {"destruction": {"capacity_per_day": 1, "delay_days": 99}}
    assert programme(trigger, tables=idle_teams).iteration(1)["vaccination_start_day"] == day


@pytest.mark.parametrize(("rules", "starts"), [("spec", False), ("adsm-3.5", True)])
def test_only_adsm_counts_the_wait_of_units_in_rings(rules, starts):
    destruction = {"capacity_per_day": 1, "delay_days": 99, "on_detection": False, "rings": [{"radius_km": 2}]}
    results = programme({"kind": "destruction_wait", "days": 3}, rules=rules, tables={"destruction": destruction})
    assert results.daily()["vaccinating"].any() == starts


@pytest.mark.parametrize(("days", "first_served"), [(0, ["near6"]), (2, ["near4", "near6"])])
def test_retrospective_days_keep_earlier_requests(days, first_served):
    results = programme({"kind": "detections", "units": 3}, retrospective_days=days)
    assert sorted(unit for day, unit in happened(results, "vaccination") if day <= 7) == first_served


@pytest.mark.parametrize(("use_for", "later"), [("start", []), ("both", [21, 22, 23, 24])])
def test_a_programme_stops_when_all_is_quiet_and_restarts_only_by_a_restart_trigger(use_for, later):
    results = programme({"kind": "detections", "units": 1, "use_for": use_for}, stop={"units": 0, "days": 5})
    daily = results.daily()
    assert daily.loc[daily["vaccinating"] == 1, "day"].tolist() == [*range(2, 13), *([20] if later else []), *later]
    assert ((21, "near20") in happened(results, "vaccination")) == bool(later)
