import math

import pytest

from naadsm import InputError
from naadsm.scenario import Fixed, Gamma, Prices
from naadsm.scenario.resolving import resolve, resolve_prices
from tests.support.scenarios import CONTACT, DISEASE, minimal

VACCINE = {"immune_days": 100, "days_to_immunity": 3, "capacity_per_day": 5}
ZONES = {"outer": {"radius_km": 10}, "inner": {"radius_km": 3}}


def rates(**keys):
    direct = resolve(minimal(spread={"direct": CONTACT | keys})).direct
    return {pair: rule.rate_per_day for pair, rule in direct.items()}


def test_an_override_changes_only_its_own_keys_and_type():
    overrides = {"by_type": {"swine": {"latent_days": "slow"}}}
    scenario = minimal(disease=DISEASE | overrides, distributions={"slow": Gamma(shape=9, scale=1)})
    cattle, swine = (rules.progression for rules in resolve(scenario).types)
    assert cattle.latent_days == Fixed(value=2)
    assert swine == cattle._replace(latent_days=Gamma(shape=9, scale=1))


def test_pair_beats_source_beats_recipient_beats_default():
    keys = {"by_recipient": {"swine": {"rate_per_day": 1}}, "by_source": {"swine": {"rate_per_day": 2}}}
    assert rates(**keys) == {(0, 0): 0.5, (0, 1): 1, (1, 0): 2, (1, 1): 2}
    assert rates(**keys, by_pair={"swine": {"cattle": {"rate_per_day": 3}}})[1, 0] == 3


def test_switching_off():
    back_on = {"swine": {"cattle": {"enabled": True}}}
    assert rates(by_source={"swine": {"enabled": False}}, by_pair=back_on).keys() == {(0, 0), (0, 1), (1, 0)}
    assert rates(only_listed=True, by_pair={"cattle": {"swine": {}}}).keys() == {(0, 1)}
    assert rates(enabled=False, by_pair=back_on) == {}


def test_prevalence_is_rescaled_and_replaces_the_probability_of_direct_contact_only():
    disease = DISEASE | {"prevalence": [[2, 0], [3, 1], [6, 0]], "by_type": {"swine": {"prevalence": False}}}
    flat = resolve(minimal(disease=disease, spread={"direct": CONTACT, "indirect": CONTACT}))
    assert [rules.progression.prevalence for rules in flat.types] == [((0, 0), (0.25, 1), (1, 0)), None]
    assert [flat.direct[source, 0].infection_probability for source in (0, 1)] == [None, 0.5]
    assert flat.indirect[0, 0].infection_probability == 0.5
    assert (flat.direct[0, 0].latent_can_infect, flat.indirect[0, 0].latent_can_infect) == (True, False)


@pytest.mark.parametrize(
    ("keys", "probability", "reach"),
    [
        ({}, 0.1, 5),
        ({"probability_at_1km": 0}, 0, 5),
        ({"decay": "exponential"}, 0.1, -math.log10(2.5e-7)),
        ({"max_distance_km": 1}, 0, 2),
        ({"sector_end_degrees": 0}, 0, 2),
        ({"decay": "exponential", "probability_at_1km": 1}, 0, 2),
    ],
)
def test_airborne_reach(keys, probability, reach):
    air = {"decay": "linear", "probability_at_1km": 0.1, "max_distance_km": 5}
    overrides = {"by_pair": {"cattle": {"swine": keys}}, "by_source": {"swine": {"enabled": False}}}
    rules = resolve(minimal(spread={"airborne": air | overrides})).airborne
    assert rules.keys() == {(0, 0), (0, 1)}
    assert (rules[0, 1].probability_at_1km, rules[0, 1].reach_km) == pytest.approx((probability, reach))


def test_a_pair_keeps_its_largest_circle_and_widest_annulus():
    rings = [
        {"radius_km": 3, "trigger_types": ["swine"]},
        {"radius_km": 2},
        {"inner_radius_km": 4, "radius_km": 6, "target_types": "cattle"},
        {"inner_radius_km": 5, "radius_km": 9, "target_types": "cattle"},
    ]
    flat = resolve(minimal(vaccination=VACCINE | {"rings": rings}))
    assert flat.vaccination.rings == {(0, 0): (2, (4, 9)), (0, 1): (2, None), (1, 0): (3, (4, 9)), (1, 1): (3, None)}


def test_a_type_that_is_switched_off_triggers_rings_but_is_spared():
    destruction = {"capacity_per_day": 1, "rings": [{"radius_km": 2}], "by_type": {"swine": {"enabled": False}}}
    flat = resolve(minimal(destruction=destruction))
    assert flat.destruction.rings_km == {(0, 0): 2, (1, 0): 2}
    assert [rules.destroy_on_detection for rules in flat.types] == [True, False]


def test_unlisted_types_tie_for_last_and_types_without_units_come_last():
    flat = resolve(minimal(production_types=["goats", "swine"], vaccination=VACCINE | {"type_order": ["swine"]}))
    assert flat.production_types == ("cattle", "swine", "goats")
    assert [rules.vaccination_rank for rules in flat.types] == [1, 0, 1]


@pytest.mark.parametrize(("longest", "expected"), [(0, 9), (30, 30)])
def test_the_longest_look_back(longest, expected):
    direct = {"success_probability": 1, "period_days": 5, "by_type": {"swine": {"period_days": 9}}}
    flat = resolve(minimal(tracing={"direct": direct, "longest_period_days": longest}))
    assert flat.longest_trace_period_days == expected
    assert [rules.direct_tracing.period_days for rules in flat.types] == [5, 9]


def test_zones_are_ranked_by_radius_and_drawn_around_detections():
    flat = resolve(minimal(zones=ZONES | {"off": {"radius_km": 1, "enabled": False}}))
    assert [zone.name for zone in flat.zones] == ["inner", "outer"]
    assert all(rules.focus_on_detection for rules in flat.types)


def test_a_table_in_an_override_changes_only_what_it_lists():
    prices = Prices(
        surveillance_per_animal_day={"inner": 3, "outer": 1},
        by_type={"swine": {"surveillance_per_animal_day": {"outer": 2}}},
    )
    by_type = resolve_prices(prices, scenario=minimal(zones=ZONES))
    assert [each.surveillance_per_animal_day for each in by_type] == [(3, 1), (3, 2)]
    with pytest.raises(InputError, match='there is no zone "inner"'):
        resolve_prices(prices, scenario=minimal())


def test_output_families_follow_the_mechanisms_unless_given():
    tables = {"detection": {"signs": 1}, "prices": {}}
    assert resolve(minimal(**tables)).output_families == {"detection", "costs"}
    assert resolve(minimal(**tables, adsm={"output_families": ["tests"]})).output_families == {"tests"}
