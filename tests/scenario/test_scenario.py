import copy
import math
import pickle

import numpy as np
import pytest

from naadsm import InputError
from naadsm.scenario import DirectContact, Disease, Gamma, Scenario, Spread
from tests.support.scenarios import CONTACT, DISEASE, minimal, six_units

VACCINE = {"immune_days": 100, "days_to_immunity": 3}


def test_models_and_dictionaries_build_the_same_scenario():
    built = Scenario(population=six_units(), disease=Disease(**DISEASE), spread=Spread(direct=DirectContact(**CONTACT)))
    assert built == minimal(spread={"direct": CONTACT}) == copy.deepcopy(built)
    assert built != minimal()


def test_numpy_values_and_whole_floats_are_accepted():
    scenario = minimal(run={"max_days": 7.0, "seed": np.uint64(2**64 - 1)}, detection={"signs": np.eye(2)[::-1]})
    assert (type(scenario.run.max_days), scenario.run.seed) == (int, 2**64 - 1)
    assert scenario.detection.signs == ((0, 1), (1, 0))


def test_nothing_can_be_changed_in_place():
    scenario = minimal(zones={"a": {"radius_km": 1}})
    with pytest.raises(ValueError, match="frozen"):
        scenario.run.max_days = 3
    with pytest.raises(TypeError, match=r"use scenario\.replace"):
        del scenario.zones["a"]
    with pytest.raises(InputError, match="has no zones"):
        scenario.model_copy(update={"rules": "naadsm-3.0"})


def test_any_model_raises_input_error_which_survives_pickling():
    with pytest.raises(InputError, match="2 problems") as caught:
        Gamma(shape=-1)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"population": "herds.csv"}, "population: must be a Population, not str. Use naadsm.read_population(...)."),
        ({"desease": {}}, 'desease: unknown key. Did you mean "disease"?'),
        ({"rules": "adsm"}, 'rules: "adsm" is not a valid choice. Did you mean "adsm-3.5" or'),
        ({"disease": DISEASE | {"latent_days": None}}, 'disease: latent_days is missing for "cattle", "swine".'),
        ({"disease": DISEASE | {"by_type": {"Swine": {}}}}, 'no production type "Swine". Did you mean "swine"?'),
        ({"disease": DISEASE | {"latent_days": "3"}}, "Write a number without quotes."),
        ({"disease": [DISEASE]}, "disease: must be a table, not a list. Head it with single brackets"),
        ({"index_cases": {"count": 1}}, "Head each entry with double brackets"),
        ({"index_cases": [{"ids": [7]}]}, "index_cases.0.ids.0: must be text, not 7. Put it in quotes."),
        ({"spread": {"direct": CONTACT | {"infection_probability": 80}}}, "If that is a percentage, write 0.8."),
        ({"spread": {"direct": CONTACT | {"infection_probability": None}}}, 'is missing for "cattle" to "cattle", '),
        ({"spread": {"direct": CONTACT | {"fixed_rate": 1}}}, "fixed_rate: must be true or false, not 1."),
        ({"spread": {"indirect": CONTACT | {"latent_can_infect": True}}}, "latent_can_infect: unknown key."),
        ({"spread": {"airborne": {"decay": "linear", "probability_at_1km": 0.1}}}, "max_distance_km is missing"),
        ({"detection": {"signs": [[0, 10], [5, 100]]}}, "from 0 to 1, not 10. If these are percentages, divide"),
        ({"detection": {"signs": [[1, 0], [1, 1]]}}, "x must rise from point to point, but 1 follows 1."),
        ({"detection": {"signs": [0, 1]}}, "each point must be two numbers"),
        ({"detection": {"signs": []}}, "needs at least one point"),
        ({"detection": {"signs": "slw"}, "charts": {"slow": 0.1}}, '[charts] has no "slw". Did you mean "slow"?'),
        ({"destruction": {}}, "destruction: capacity_per_day is missing."),
        ({"destruction": {"priority": ["reason", "time waiting"]}}, 'Did you mean "time_waiting"?'),
        ({"destruction": {"priority": ["reason", "time_waiting"]}}, 'Add "production_type".'),
        ({"destruction": {"reason_order": ["ring"]}}, 'must rank every reason that is in use. Add "detected".'),
        ({"destruction": {"type_order": ["swine", "swine"]}}, 'lists "swine" twice.'),
        ({"vaccination": {"immune_days": 9}}, "days_to_immunity is missing"),
        ({"vaccination": VACCINE | {"rings": [{"radius_km": 1}]}}, "capacity_per_day is missing"),
        ({"vaccination": {"priority": ["oldest", "newest"]}}, 'lists both "oldest" and "newest".'),
        ({"vaccination": {"rings": [{"radius_km": 1, "inner_radius_km": 2}]}}, "cannot exceed radius_km (1)."),
        ({"vaccination": {"triggers": [{"kind": "detections", "days": 3}]}}, "takes units. Add units. Remove days."),
        ({"prices": {"vaccination_extra_per_animal": 1}}, "vaccination_threshold_animals is missing"),
        ({"zones": {"a": {"radius_km": 1}}, "rules": "naadsm-3.0"}, 'the rule set "naadsm-3.0" has no zones.'),
        # Limits.
        ({"run": {"max_days": 100_001}}, "run.max_days: must be a whole number from 1 to 100,000, not 100001."),
        ({"run": {"max_days": 1.5}}, "must be a whole number"),
        ({"run": {"seed": 10**5000}}, "not a huge number"),
        ({"production_types": list(map(str, range(499)))}, "there are 501 types; the limit is 500."),
        ({"zones": {str(n): {"radius_km": 1} for n in range(33)}}, "there are 33 zones; the limit is 32."),
        ({"zones": {"a": {"radius_km": 0.01}}}, "zones.a.radius_km: must be a number from 0.02 to 40,000, not 0.01."),
        ({"spread": {"direct": CONTACT | {"rate_per_day": 1e9}}}, "must be a number from 0 to 10,000"),
        ({"spread": {"direct": CONTACT | {"rate_per_day": 99, "movement": 200}}}, "limit of 10,000 contacts a day"),
        ({"charts": {"long": [[x, 0] for x in range(10_001)]}}, "has 10,001 items; the limit is 10,000."),
        ({"disease": DISEASE | {"latent_days": math.nan}}, "not nan."),
        ({"detection": {"signs": [[math.inf, 1]]}}, "not inf."),
        ({"name": "\ud800"}, "is not valid Unicode"),
    ],
    ids=lambda value: value[:40].encode("ascii", "replace").decode() if isinstance(value, str) else "",
)
def test_bad_input_is_refused_with_its_place_and_remedy(tables, message):
    with pytest.raises(InputError) as caught:
        minimal(**tables)
    assert message in str(caught.value)


def test_the_limits_themselves_are_accepted():
    scenario = minimal(
        production_types=list(map(str, range(498))),
        zones={str(n): {"radius_km": 0.02 * (n + 1)} for n in range(32)},
        run={"max_days": 100_000},
    )
    assert (len(scenario.production_types), len(scenario.zones)) == (500, 32)


def test_a_choice_may_have_capitals_and_stray_spaces():
    assert minimal(run={"stop": " Disease-End"}) == minimal(run={"stop": "disease-end"})
