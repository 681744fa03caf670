from collections import Counter

import pytest

from naadsm import InputError, Population
from naadsm.scenario.starts import starts_of
from naadsm.simulation.compiling import compile_scenario
from naadsm.simulation.runner import Runner
from tests.support.scenarios import minimal


def test_named_units_are_added_to_the_populations_and_override_them():
    cases = [{"ids": ["5", "3"], "state": "clinical", "days_in_state": 2}]
    assert starts_of(minimal(index_cases=cases)).fixed.tolist() == [[0, 1, 0, 0], [2, 3, 2, 0], [4, 3, 2, 0]]
    assert starts_of(minimal(index_cases=[{"ids": "1", "state": "susceptible"}])).fixed.tolist() == []


@pytest.mark.parametrize(
    ("keys", "candidates"),
    [
        ({}, [1, 2, 3, 4, 5]),
        ({"production_types": ["cattle"]}, [2, 4]),
        ({"production_types": ["swine"], "area": {"lat": 38.05, "lon": -98, "radius_km": 2.5}}, [3, 5]),
    ],
)
def test_draws_are_among_the_susceptible_units_that_qualify(keys, candidates):
    assert starts_of(minimal(index_cases=[{"count": 1, **keys}])).draws[0].candidates.tolist() == candidates


def with_column(values):
    units = Population(production_types="a", sizes=1, lat=[1, 2, 3], lon=0, extra={"risky": values})
    return minimal(population=units, index_cases=[{"count": 1, "column": "risky"}])


@pytest.mark.parametrize("values", [[False, True, False], [0, 1, 0], ["No", "YES", ""], [0, 1, float("nan")]])
def test_a_column_chooses_the_candidates(values):
    assert starts_of(with_column(values)).draws[0].candidates.tolist() == [1]


def test_an_unclear_column_is_refused():
    with pytest.raises(InputError, match=r'must hold true or false .* not "maybe"'):
        with_column(["yes", "maybe", "no"])


@pytest.mark.parametrize(
    ("cases", "message"),
    [
        ([{"ids": ["01"]}], "index_cases.0.ids: No unit has the ID"),
        ([{"ids": ["2"]}, {"ids": ["2"]}], '"2" is an index case already.'),
        ([{"count": 6}], "count is 6, but only 5 susceptible units qualify."),
        ([{"count": 1}, {"count": 2, "production_types": "cattle"}], "and earlier draws may take 1 of them"),
        ([{"count": 1, "column": "risky"}], 'the population has no further column "risky".'),
        ([{"count": 1, "production_types": ["swine", "catle"]}], 'Did you mean "cattle"?'),
        ([{}], "give either ids, to name the units, or count"),
        ([{"ids": "2", "column": "a"}], "go with count, not with ids"),
        ([{"count": 1, "days_in_state": 2}], "go with ids, not with count"),
    ],
)
def test_index_cases_that_may_fail_are_refused(cases, message):
    with pytest.raises(InputError) as caught:
        minimal(index_cases=cases)
    assert message in str(caught.value)


def test_one_random_dairy_is_each_dairy_equally_often_and_never_beef():
    units = Population(production_types=["dairy"] * 10 + ["beef"] * 90, sizes=range(1, 101), lat=38, lon=-98)
    scenario = minimal(population=units, index_cases=[{"count": 1, "production_types": "dairy"}], run={"max_days": 1})
    chosen = Counter(Runner(compile_scenario(scenario), seed=1).run(range(1, 2001)).index_cases["unit"].tolist())
    assert sorted(chosen) == list(range(10))
    assert all(150 < count < 250 for count in chosen.values())
