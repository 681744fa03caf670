"""Every table is checked against another, and against the event log."""

import numpy as np
import pandas as pd
import pytest

from naadsm import InputError
from naadsm.results import selection, variables
from naadsm.results.results import records_of
from naadsm.simulation.records import STATES
from naadsm.simulation.runner import Runner
from tests.support.results import ITERATIONS, SEED, ZONES, busy_results, busy_scenario, store

# For each count: the events that it counts.
EVENTS = {
    "infected_units": "event == 'infection' and detail != 'initial'",
    "direct_infections": "event == 'infection' and detail == 'direct'",
    "indirect_infections": "event == 'infection' and detail == 'indirect'",
    "airborne_infections": "event == 'infection' and detail == 'airborne'",
    "adequate_exposures": "event == 'adequate_exposure'",
    "traces": "event == 'trace'",
    "failed_traces": "event == 'trace_failed'",
    "exams": "event == 'exam'",
    "tests": "event == 'test'",
    "true_positives": "detail == 'true_positive'",
    "false_positives": "detail == 'false_positive'",
    "true_negatives": "detail == 'true_negative'",
    "quarantined_units": "event == 'quarantine'",
    "destroyed_units": "event == 'destruction' and detail != 'initial'",
    "vaccinated_units": "event == 'vaccination' and detail != 'initial'",
    "zone_foci": "event == 'zone_focus'",
}
KEYS = ["iteration", "day", "production_type"]


@pytest.fixture(scope="module")
def results():
    return busy_results()


@pytest.fixture(scope="module")
def events(results):
    return results.events()


@pytest.fixture(scope="module")
def by_type(results):
    return results.daily("production_type").set_index(KEYS)


def nonzero(series):
    return series[series != 0].to_dict()


@pytest.mark.parametrize("name", EVENTS)
def test_daily_counts_are_the_events(name, events, by_type):
    groups = events.query(EVENTS[name]).groupby(KEYS, observed=True)["size"]
    assert len(groups) > 0
    assert nonzero(by_type[f"new_{name}"]) == groups.count().to_dict()
    if name.endswith("_units"):
        assert nonzero(by_type[f"new_{name.replace('_units', '_animals')}"]) == groups.sum().to_dict()


def test_detected_units_are_distinct_and_detections_are_unit_days(results, events):
    table, detections = results.iterations.set_index("iteration"), events.query("event == 'detection'")
    assert nonzero(table["detected_units"]) == detections.groupby("iteration")["unit_id"].nunique().to_dict()
    unit_days = detections.drop_duplicates(["iteration", "day", "unit_id"]).groupby("iteration").size()
    assert nonzero(table["detections"]) == unit_days.to_dict()
    assert table["detections"].sum() > table["detected_units"].sum()


def test_first_and_last_days_are_those_of_the_events_or_missing(results, events):
    table = results.totals("production_type").set_index(["iteration", "production_type"])
    for name, (event, pick) in {
        "first_detection_day": ("detection", "min"),
        "last_detection_day": ("detection", "max"),
        "first_destruction_day": ("destruction", "min"),
        "first_vaccination_day": ("vaccination", "min"),
    }.items():
        chosen = events[(events["event"] == event) & (events["day"] > 0)]
        expected = chosen.groupby(["iteration", "production_type"], observed=True)["day"].agg(pick)
        assert table[name].dropna().to_dict() == expected.to_dict()
        overall = results.iterations.set_index("iteration")[name]
        assert overall.dropna().to_dict() == chosen.groupby("iteration")["day"].agg(pick).to_dict()
    assert (results.iterations.drop(columns="stop_reason").fillna(0) >= 0).all(axis=None)


def test_outbreak_days_is_missing_when_the_limit_cut_it_off(results):
    table = results.iterations
    ended = table["stop_reason"] == "outbreak-end"
    assert set(table["stop_reason"]) == {"outbreak-end", "day-limit"}
    assert (table["outbreak_days"] == table["days"] - 1)[ended].all()
    assert table["outbreak_days"][~ended].isna().all()


def test_days_and_types_add_up_to_iterations(results, by_type):
    table, daily = results.iterations.set_index("iteration"), results.daily()
    assert list(results.iterations) == list(variables.ITERATION_COLUMNS)
    assert daily.groupby("iteration")["day"].agg(list).tolist() == [list(range(1, n + 1)) for n in table["days"]]
    last = results.daily(cumulative=True).groupby("iteration").last()
    totals = results.totals("production_type").groupby("iteration").sum(numeric_only=True)
    for name in (*variables.COUNTS, *variables.COSTS):
        np.testing.assert_allclose(daily.groupby("iteration")[f"new_{name}"].sum(), table[name], rtol=1e-12)
        np.testing.assert_allclose(totals[name], table[name], rtol=1e-12)
        assert last[f"cumulative_{name}"].tolist() == table[name].tolist()
    for name in ("zone_units", "zone_animals", "zone_area_km2"):
        assert last[name].tolist() == table[name].tolist()
    np.testing.assert_allclose(by_type.groupby(["iteration", "day"]).sum(), daily[by_type.columns], rtol=1e-12)
    for queue in ("destruction_queue", "vaccination_queue"):
        assert daily.groupby("iteration")[f"{queue}_units"].max().tolist() == table[f"{queue}_peak"].tolist()
    assert (daily["new_destroyed_units"] <= daily["destruction_capacity"]).all()


def test_mean_wait_is_the_area_under_the_queue(results):
    table = results.iterations.set_index("iteration").query("stop_reason == 'outbreak-end' and destroyed_units > 0")
    queued = results.daily().groupby("iteration")["destruction_queue_units"].sum()[table.index]
    waited = table["mean_destruction_wait_days"] * table["destroyed_units"]
    # A better request restarts a unit's wait, so the area can be larger, though mostly it is not.
    assert (waited <= queued + 1e-9).all()
    assert np.isclose(waited, queued).any()
    assert (table["longest_destruction_wait_days"] >= table["mean_destruction_wait_days"]).all()


def test_states_on_any_day_match_the_daily_counts(results, by_type):
    names = [*STATES[:-1], "already_destroyed"]
    assert (results.daily()[[f"{name}_units" for name in names]].sum(axis=1) == 300).all()
    for day in (1, 2, 9, results.iteration(3)["days"]):
        sizes = results.states(3, day=day).groupby(["production_type", "state"], observed=False)["size"]
        counts = by_type.loc[3, day]
        assert sizes.count().unstack().to_numpy().tolist() == counts[[f"{n}_units" for n in names]].to_numpy().tolist()
        assert sizes.sum().unstack().to_numpy().tolist() == counts[[f"{n}_animals" for n in names]].to_numpy().tolist()


def test_causes_are_those_of_the_events(results, events):
    daily, totals = results.daily(["cause", "production_type"]), results.totals("cause")
    for measure, event in {"infected": "infection", "destroyed": "destruction", "examined": "exam"}.items():
        chosen = events[events["event"] == event]
        by_day = daily[daily["measure"] == measure].set_index([*KEYS, "cause"])["animals"]
        assert by_day.to_dict() == chosen.groupby([*KEYS, "detail"], observed=True)["size"].sum().to_dict()
        in_all = totals[totals["measure"] == measure].set_index(["iteration", "cause"])["units"]
        assert in_all.to_dict() == chosen.groupby(["iteration", "detail"], observed=True).size().to_dict()


def test_zones_add_up(results):
    daily, totals, table = results.daily("zone"), results.totals("zone"), results.iterations
    assert tuple(totals["zone"][:2]) == ZONES
    last = daily.groupby(["iteration", "zone"], observed=True).tail(1).drop(columns="day").reset_index(drop=True)
    pd.testing.assert_frame_equal(last, totals)
    for name in ("zone_units", "zone_animal_days", "zone_unit_days", "zone_area_km2"):
        np.testing.assert_allclose(totals.groupby("iteration")[name].sum(), table[name])
    split = results.daily(["zone", "production_type"]).groupby(["iteration", "day", "zone"], observed=True)
    assert split["zone_animal_days"].sum().tolist() == daily["zone_animal_days"].tolist()
    split = results.totals(["zone", "production_type"]).groupby(["iteration", "zone"], observed=True)
    assert split["zone_units"].sum().tolist() == totals["zone_units"].tolist()
    first = daily[daily["zone_area_km2"] > 0].groupby("iteration")["day"].min()
    assert first.to_dict() == (table.set_index("iteration")["first_detection_day"].dropna() + 1).to_dict()


def test_units_count_iterations(results, events):
    units = results.units().set_index("unit_id")
    assert units.index.tolist() == busy_scenario().population.ids.tolist()
    for name, query in {
        "infected": "event == 'state' and detail in ('latent', 'subclinical', 'clinical')",
        "detected": "event == 'detection'",
        "destroyed": "event == 'destruction'",
        "vaccinated": "event == 'vaccination'",
        "zone_focus": "event == 'zone_focus'",
    }.items():
        assert (
            nonzero(units[f"times_{name}"]) == events.query(query).groupby("unit_id")["iteration"].nunique().to_dict()
        )
        assert (units[f"share_{name}"] == units[f"times_{name}"] / 12).all()
    assert units["times_in_zone"].sum() == results.iterations["zone_units"].sum()


def test_stored_records_are_the_cores(tmp_path):
    folder = store(tmp_path / "out", [ITERATIONS])
    (stored,) = records_of(folder.results())
    original = Runner(folder.recording.compiled, seed=SEED).run(ITERATIONS)
    np.testing.assert_array_equal(stored.totals, original.totals)
    for table in ("iterations", "tally", "days", "zones", "units", "index_cases"):
        for name, values in getattr(original, table).items():
            np.testing.assert_array_equal(getattr(stored, table)[name], values)


def test_choosing_iterations_and_columns(results, monkeypatch):
    whole = results.daily()
    monkeypatch.setattr(selection, "_PIECE_SIZE", 10)
    pd.testing.assert_frame_equal(results.daily(), whole)
    chosen = results.daily(iterations=[9, np.int64(2), 3.0, 4, 9], columns="clinical_units")
    expected = whole[whole["iteration"].isin([2, 3, 4, 9])][["iteration", "day", "clinical_units"]]
    pd.testing.assert_frame_equal(chosen, expected.reset_index(drop=True))


def test_changing_a_table_does_not_change_the_results(results):
    table = results.iterations
    table["days"] = 0
    assert results.iterations["days"].min() > 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: r.daily("type"), "by: 'type' is not known.*production_type, cause, zone"),
        (lambda r: r.daily(["cause", "zone"]), 'not kept by both "cause" and "zone"'),
        (lambda r: r.daily(columns="infected_units"), "Did you mean 'new_infected_units'"),
        (lambda r: r.daily("production_type", columns="prevalence"), "'prevalence' is not known"),
        (lambda r: r.daily("zone", cumulative=True), "do not apply"),
        (lambda r: r.daily(iterations=[]), "No iteration was chosen"),
        (lambda r: r.events(13), "no iteration 13 in these results, which hold iterations 1 to 12"),
        (lambda r: r.events(0), "iteration is 0. Give a whole number of at least 1"),
        (lambda r: r.iteration(1.5), "iteration is 1.5"),
        (lambda r: r.states(1, day=999), r"Iteration 1 ended on day \d+, and day is 999"),
        (lambda r: r.summary("infected"), "Did you mean 'infected_units'"),
        (lambda r: r.summary(percentiles=[101]), "101 is not a number from 0 to 100"),
        (lambda r: r.convergence("days", confidence=95), "between 0 and 1"),
        (lambda r: r.curve(interval_days=0), "interval_days is 0"),
        (lambda r: r.curve(production_type="Cow"), "production_type: 'Cow' is not known"),
        (lambda r: r.curve("clinical_units", cumulative=True), "no running total"),
        (lambda r: r.curve("clinical_units", count="animals"), "Name a column of animals"),
        (lambda r: r.costs(prices={"disposal_per_animl": 1}), "disposal_per_animal"),
    ],
)
def test_wrong_arguments_are_explained(results, call, message):
    with pytest.raises(InputError, match=message):
        call(results)
