import pytest

from naadsm import InputError, InputWarning, Scenario
from naadsm.scenario.base import to_data
from naadsm.scenario.replacing import split_path
from naadsm.scenario.resolving import resolve, unused_keys
from naadsm.scenario.starts import starts_of
from tests.support.scenarios import CONTACT, DISEASE, minimal, starter


def test_a_copy_is_changed_and_shares_all_that_depends_on_the_population():
    wide = starter().replace({"vaccination.rings.0.radius_km": 10})
    assert (starter().vaccination.rings[0].radius_km, resolve(wide).vaccination.rings[0, 0].circle_km) == (3, 10)
    assert wide.population is starter().population
    assert starts_of(wide) is starts_of(starter())
    assert wide.replace({"vaccination.rings.0.radius_km": 3}) == starter()


@pytest.mark.parametrize(
    "changes",
    [
        {"destruction.delay_days": 4},
        {"spread.direct.by_pair.beef.beef.rate_per_day": 0.5},
        {"spread.airborne": None},
        {"distributions.visit_distance.scale": 9},
        {"charts.standstill": [[0, 1], [2, 0]]},
        {"disease.by_type.swine.prevalence": [[0, 0.1], [1, 0.9]]},
        {"production_types": ["goats"]},
        {"detection.by_type.sheep.signs": 0.5},
        {"detection.allow_values_above_one": True, "detection.signs": 2},
        {"tracing.enabled": False},
        {"zones.protection.detection_multiplier": 3},
        {"zones.protection.radius_km": 30},  # which reorders the prices of surveillance
    ],
)
def test_a_copy_has_the_rules_of_a_scenario_made_afresh(changes):
    copy = starter().replace({"run.max_days": 50}).replace(changes)
    afresh = Scenario(**to_data(copy) | {"population": copy.population})
    assert resolve(copy) == resolve(afresh) != resolve(starter().replace({"run.max_days": 50}))
    assert unused_keys(copy) == unused_keys(afresh)


def test_other_index_cases_or_units_are_looked_up_again():
    assert starts_of(starter().replace({"index_cases.0.count": 7})).draws[0].units == 7
    healthy = minimal().replace({"population": minimal().population.with_states("susceptible")})
    assert len(starts_of(healthy).fixed) == 0


def test_tables_and_items_are_added_and_removed():
    scenario = minimal().replace(
        {"destruction.capacity_per_day": 5, "destruction.rings.0.radius_km": 1, "destruction.rings.1": {"radius_km": 2}}
    )
    assert [ring.radius_km for ring in scenario.destruction.rings] == [1, 2]
    assert [ring.radius_km for ring in scenario.replace({"destruction.rings.0": None}).destruction.rings] == [2]
    assert scenario.replace({"destruction": None}) == minimal() == minimal().replace({"destruction": None})
    assert starter().replace({"run.max_days": None}).run.max_days == 1825


def test_paths_reach_into_distributions_and_charts():
    scenario = starter().replace({"disease.latent_days.scale": 2, "charts.standstill.1.1": 0.1})
    assert (scenario.disease.latent_days.scale, scenario.charts["standstill"][1]) == (2, (5, 0.1))


@pytest.mark.parametrize(
    ("path", "parts"),
    [
        ("a.0.b", ("a", "0", "b")),
        ("by_type.Cow, calf.x", ("by_type", "Cow, calf", "x")),
        ("a.\"b.c\".'d\\e'", ("a", "b.c", "d\\e")),
        (" a . b ", ("a", "b")),
    ],
)
def test_paths(path, parts):
    assert split_path(path) == parts


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"vaccination.ring.0.radius_km": 1}, 'vaccination.ring: unknown key. Did you mean "rings"?'),
        ({"vaccination.rings.5.radius_km": 1}, 'vaccination.rings: has no item "5": its items are numbered 0 to 0.'),
        ({"vaccination.rings.0.radius_km": -1}, "vaccination.rings.0.radius_km: must be a number from 0"),
        ({"vacination": None}, 'Did you mean "vaccination"?'),
        ({"zones.protektion": None}, "zones.protektion: "),
        ({"spread.direct.distance_km.mean": 1}, "change its definition under distributions.shipment_distance"),
        ({"population.sizes": 1}, 'has no part "sizes"'),
        ({"a..b": 1}, "is not a dotted path"),
        ({3: 1}, "is not a dotted path"),
        ("run.max_days", "changes must be a dictionary"),
    ],
)
def test_bad_changes_are_refused(changes, message):
    with pytest.raises(InputError) as caught:
        starter().replace(changes)
    assert message in str(caught.value)


def test_a_change_that_cannot_matter_is_warned_of():
    scenario = minimal(disease=DISEASE | {"prevalence": 0.5}, spread={"direct": CONTACT})
    with pytest.warns(InputWarning, match="infection_probability: has no effect.*prevalence chart"):
        scenario.replace({"spread.direct.infection_probability": 0.1})
    overridden = minimal(disease=DISEASE | {"by_type": {"cattle": DISEASE, "swine": DISEASE}})
    with pytest.warns(InputWarning, match="disease.latent_days: has no effect"):
        overridden.replace({"disease.latent_days": 9})
