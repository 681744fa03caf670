import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from naadsm.results import statistics
from naadsm.results.headline import headline
from tests.support.results import busy_results, with_infections


def test_summary_is_pandas_own_without_what_never_happened():
    results = busy_results()
    table = results.iterations.drop(columns=["iteration", "stop_reason"])
    expected = table.describe(percentiles=[0.025, 0.5]).T.assign(error=table.sem())
    summary = results.summary(percentiles=[2.5, 50])
    assert list(summary) == ["count", "mean", "sd", "min", "p2.5", "p50", "max", "standard_error"]
    assert summary.index.tolist() == expected.index.tolist()
    assert 0 < summary.loc["outbreak_days", "count"] < 12
    np.testing.assert_allclose(summary, expected)


def test_an_output_that_never_happened_has_no_statistics():
    row = with_infections([[1]]).summary().loc[["first_detection_day", "days"]]
    assert row["count"].tolist() == [0, 1]
    assert row.iloc[0].drop("count").isna().all()
    assert row.iloc[1].isna().to_dict() == {name: name in ("sd", "standard_error") for name in row}


def test_the_headline_is_the_summary():
    summary = busy_results().summary()
    for figure in headline(busy_results()):
        assert list(figure[2:]) == summary.loc[figure.name, ["mean", "p50", "p5", "p95"]].tolist()


@pytest.mark.parametrize("name", ["total_cost", "outbreak_days"])
def test_convergence_is_the_summary_of_each_beginning(name):
    values, table = busy_results().iterations[name], busy_results().convergence(name, confidence=0.9)
    np.testing.assert_allclose(table["mean"], values.expanding().mean())
    np.testing.assert_allclose(table["sd"], values.expanding().std())
    known = values.dropna()
    interval = stats.t.interval(0.9, len(known) - 1, known.mean(), known.sem())
    np.testing.assert_allclose(table[["low", "high"]].iloc[-1], interval)


def test_convergence_keeps_its_digits_far_from_zero():
    table = statistics.convergence_frame(1e12 + np.array([1.0, 2, 3]), confidence=0.95)
    assert table["sd"].iloc[-1] == 1


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.lists(st.integers(0, 5), min_size=1, max_size=9), min_size=1, max_size=5), st.integers(1, 4))
def test_curves_match_padding_with_zeros(infections, interval):
    longest = max(map(len, infections))
    sums = np.array([[sum(days[d : d + interval]) for d in range(0, longest, interval)] for days in infections])
    results = with_infections(infections)
    for cumulative, values in ((False, sums), (True, sums.cumsum(axis=1))):
        curve = results.curve(interval_days=interval, cumulative=cumulative, percentiles=[10])
        assert curve["day"].iloc[-1] == longest
        np.testing.assert_allclose(curve[["mean", "p10"]].T, [values.mean(axis=0), np.percentile(values, 10, axis=0)])


def test_curves_add_up_to_the_totals():
    results = busy_results()
    assert results.curve("apparent")["mean"].sum() == pytest.approx(results.iterations["detected_units"].mean())
    calves = results.totals("production_type").query("production_type == 'Cow, calf'")
    curve = results.curve(count="animals", production_type="Cow, calf", interval_days=7)
    assert curve["mean"].sum() == pytest.approx(calves["infected_animals"].mean())
    assert results.curve("cumulative_total_cost")["p50"].iloc[-1] == results.summary().loc["total_cost", "p50"]


def test_after_the_end_states_remain_and_work_stops():
    results = busy_results()
    last = results.daily().groupby("iteration").last()
    assert results.curve("susceptible_units")["mean"].iloc[-1] == pytest.approx(last["susceptible_units"].mean())
    running = last["destruction_capacity"].where(last["day"] == last["day"].max(), 0)
    assert results.curve("destruction_capacity")["mean"].iloc[-1] == pytest.approx(running.mean())


def test_little_memory_gives_the_same_answers(monkeypatch):
    results = busy_results()
    questions = [results.summary, lambda: results.curve(interval_days=2), lambda: results.curve(cumulative=True)]
    answers = [question() for question in questions]
    monkeypatch.setattr(statistics, "MOST_CELLS", 60)
    for question, answer in zip(questions, answers, strict=True):
        pd.testing.assert_frame_equal(question(), answer, check_exact=True)
