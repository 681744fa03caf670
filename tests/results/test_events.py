import pandas as pd
import pytest

from naadsm import InputError, Results, open_results
from naadsm.results.parts import Recording
from tests.support.results import ITERATIONS, SEED, busy_results, busy_scenario, in_memory, simulate, store


def test_events_that_were_not_recorded_are_recovered(tmp_path):
    results = open_results(store(tmp_path / "out").path)
    recorded = busy_results().events(7)
    pd.testing.assert_frame_equal(results.events(iteration=7, exposures=True), recorded)
    without = recorded[~recorded["event"].str.endswith("exposure")].reset_index(drop=True)
    assert 0 < len(without) < len(recorded)
    pd.testing.assert_frame_equal(results.events(7), without)
    pd.testing.assert_frame_equal(busy_results().events(7, exposures=False), without)


def test_every_infection_has_an_infected_source():
    events = busy_results().events().query("event == 'infection'")
    assert (events["source_id"].isna() == (events["detail"] == "initial")).all()
    first = events.groupby(["iteration", "unit_id"])["day"].min()
    types = busy_results().units().set_index("unit_id")["production_type"]
    for row in events.dropna(subset="source_id").itertuples():
        assert first[row.iteration, row.source_id] < row.day
        assert row.source_production_type == types[row.source_id]


def test_a_rerun_that_differs_is_refused():
    parts = simulate(Recording(busy_scenario(), seed=SEED), ITERATIONS)
    changed = Results(Recording(busy_scenario(), seed=5), parts=parts, wanted=ITERATIONS)
    for question in (changed.events, changed.states, changed.units, changed.zones_geojson):
        with pytest.raises(InputError, match=r"Running iteration 7 again .* gives a different outbreak"):
            question(7)


def test_one_changed_count_is_enough_to_refuse():
    recording = Recording(busy_scenario(), seed=SEED)
    (part,) = simulate(recording, ITERATIONS)
    part.tables["tally"]["animals"][-1] += 1
    with pytest.raises(InputError, match="different outbreak"):
        Results(recording, parts=[part], wanted=ITERATIONS).events(12)


def test_a_run_with_a_policy_keeps_its_events_and_is_never_rerun():
    results = in_memory(busy_scenario(), policy=True)
    pd.testing.assert_frame_equal(results.events(2), busy_results().events(2, exposures=False))
    with pytest.raises(InputError, match="cannot be done without the policy"):
        results.events(2, exposures=True)
