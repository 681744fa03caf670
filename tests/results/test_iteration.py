import math

import pandas as pd
import pytest

from naadsm import InputError, open_results
from naadsm.errors import IterationError
from tests.support.results import busy_results, busy_scenario, in_memory, store

OUTPUTS = {
    "units": lambda iteration: iteration.daily(columns="clinical_units")["clinical_units"].max(),
    "=large, or not": lambda iteration: iteration["infected_units"] > 20,
    "zone": lambda iteration: -1 if iteration.number == 2 else None,
    "sources": lambda iteration: iteration.events().query("event == 'infection'")["source_id"].nunique(),
}


def test_own_outputs_become_columns_at_run_time_or_afterwards(tmp_path):
    results, path = busy_results(), store(tmp_path / "out", outputs=OUTPUTS).path
    table = results.with_outputs(OUTPUTS).iterations
    assert table["units"].tolist() == results.daily().groupby("iteration")["clinical_units"].max().tolist()
    assert table["=large, or not"].tolist() == (table["infected_units"] > 20).tolist()
    assert table["zone"].dropna().to_dict() == {1: -1}
    assert "units" not in results.iterations
    pd.testing.assert_frame_equal(open_results(path).iterations, table)
    assert pd.read_csv(path / "iterations.csv")["'=large, or not"].tolist() == table["=large, or not"].tolist()
    later = open_results(path).with_outputs({"twice": lambda iteration: 2 * iteration["units"]})
    assert later.summary(["twice", "zone"])["mean"].tolist() == [2 * table["units"].mean(), -1]


def test_an_iteration_is_its_rows_of_each_table():
    results = busy_results()
    iteration = results.iteration(5)
    assert (iteration.number, iteration.scenario) == (5, busy_scenario())
    for name, value in results.iterations.iloc[4].items():
        assert iteration[name] == value or (math.isnan(value) and math.isnan(iteration[name]))
    for method in ("daily", "totals"):
        expected = getattr(results, method)("zone").query("iteration == 5").reset_index(drop=True)
        pd.testing.assert_frame_equal(getattr(iteration, method)("zone"), expected)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda iteration: 1 / (iteration.number - 3), "Iteration 3 failed: output 'mine': ZeroDivisionError"),
        (lambda iteration: "many", "Iteration 1 failed: output 'mine'.*returned a str. Return one number"),
        (lambda iteration: iteration["day"], "Did you mean 'days'"),
    ],
)
def test_a_failing_output_is_named_with_its_iteration(function, message):
    with pytest.raises(IterationError, match=message):
        in_memory(busy_scenario(), outputs={"mine": function})


@pytest.mark.parametrize(
    ("outputs", "message"),
    [
        ({"Days": len}, "already a column named 'Days'"),
        ({"": len}, "cannot name a column"),
        ({"mine": 3}, "'mine' is 3. Give a function"),
        ([len], "Give names and functions"),
    ],
)
def test_unusable_outputs_are_refused(outputs, message):
    with pytest.raises(InputError, match=message):
        busy_results().with_outputs(outputs)
