import functools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import naadsm
from naadsm import InputError
from tests.support.batches import RATE, assert_same_results, cull_on_day_five, doubled, outbreak


@functools.cache
def three():
    scenarios = {"base": outbreak(), "none": outbreak().replace({"vaccination": None, "destruction": None})}
    return naadsm.compare(scenarios | {"twin": outbreak()}, iterations=150, seed=1)


def test_each_scenario_has_the_results_of_its_own_run():
    assert_same_results(three().results["base"], naadsm.run(outbreak(), iterations=150, seed=1))
    assert three().iterations.groupby("scenario").size().tolist() == [150] * 3


def test_differences_are_those_of_a_paired_t_test():
    base, none = (three().results[name].iterations["infected_units"] for name in ("base", "none"))
    row, twin = three().differences("infected_units", confidence=0.9).to_dict("records")
    assert row["difference"] == pytest.approx((none - base).mean())
    assert (row["low"], row["high"]) == pytest.approx(tuple(stats.ttest_rel(none, base).confidence_interval(0.9)))
    assert (row["share_lower"], row["share_higher"]) == pytest.approx(((none < base).mean(), (none > base).mean()))
    assert row["pairing_gain"] == pytest.approx((none.var() + base.var()) / (none - base).var())
    assert (twin["difference"], twin["low"], twin["high"]) == (0, 0, 0)


def test_the_chances_of_being_best_add_up_and_ties_are_shared():
    chances = three().chance_best("infected_units").set_index("scenario")
    assert chances[["chance_best", "chance_best_mean"]].sum().tolist() == pytest.approx([1, 1])
    assert chances.loc["base", "chance_best"] == chances.loc["twin", "chance_best"] > chances.loc["none", "chance_best"]
    assert three().chance_best("infected_units", best="highest")["chance_best_mean"].idxmax() == 1


@pytest.mark.parametrize(
    ("change", "first_effect"),
    [
        ({"vaccination.rings.0.radius_km": 5}, "first_vaccination_day"),
        ({"destruction.rings": [{"radius_km": 1}]}, "first_detection_day"),
        ({"zones.near.radius_km": 4}, "first_detection_day"),
    ],
)
def test_outbreaks_are_identical_until_the_control_acts(change, first_effect):
    comparison = naadsm.compare({"a": outbreak(), "b": outbreak().replace(change)}, iterations=40, seed=1)
    acts = comparison.iterations.groupby("iteration")[first_effect].min().fillna(np.inf)
    logs = [
        results.events().query("event == 'infection'")[["iteration", "day", "unit_id", "source_id"]]
        for results in comparison.results.values()
    ]
    early = [log[log["day"] <= log["iteration"].map(acts)].reset_index(drop=True) for log in logs]
    assert len(early[0]) > 100
    assert early[0].equals(early[1])
    assert len(logs[0]) != len(logs[1])


def test_policies_are_compared_and_stored_runs_compare_alike(tmp_path):
    scenarios, policies = {"a/b": outbreak(), "cull": outbreak()}, {"cull": cull_on_day_five}
    comparison = naadsm.compare(scenarios, iterations=30, seed=1, policies=policies, out=tmp_path)
    assert comparison.differences("infected_units")["difference"].item() < 0
    assert [results.path.parent for results in comparison.results.values()] == [tmp_path] * 2
    stored = naadsm.Comparison({name: naadsm.open_results(each.path) for name, each in comparison.results.items()})
    assert stored.differences().equals(comparison.differences())


@pytest.mark.parametrize(("other", "words"), [({"seed": 2}, "not pairs"), ({"iterations": 6}, "same iterations")])
def test_runs_that_are_not_pairs_are_refused(other, words):
    settings = {"iterations": 5, "seed": 1}
    with pytest.raises(InputError, match=words):
        naadsm.Comparison({"a": naadsm.run(outbreak(), **settings), "b": naadsm.run(outbreak(), **settings | other)})


def test_a_sweep_has_each_points_own_run():
    grid = {RATE: np.array([0.1, 0.3]), "destruction.delay_days": [0, 5]}
    table = naadsm.sweep(outbreak(), grid=grid, iterations=6, seed=1, outputs={"doubled": doubled})
    points = table.drop_duplicates("point")[list(grid)]
    assert points.to_numpy().tolist() == [[0.1, 0], [0.1, 5], [0.3, 0], [0.3, 5]]
    third = outbreak().replace({RATE: 0.3, "destruction.delay_days": 0})
    alone = naadsm.run(third, iterations=6, seed=1, outputs={"doubled": doubled}).iterations
    pd.testing.assert_frame_equal(table.query("point == 3")[alone.columns].reset_index(drop=True), alone)
    assert naadsm.sweep(outbreak(), table=points, iterations=6, seed=1, outputs={"doubled": doubled}).equals(table)


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ({}, "either a grid or a table"),
        ({"grid": {RATE: [0.1, -1]}}, r"At point 2 \(spread.direct.rate_per_day=-1\)"),
        ({"grid": {"spread.direct.rate": [1]}}, "rate_per_day"),
        ({"grid": {"run.seed": [1, 2]}}, "cannot be swept"),
        ({"table": {RATE: [1, 2], "run.max_days": [9]}}, "differ in length"),
    ],
)
def test_a_bad_sweep_is_refused(points, words):
    with pytest.raises(InputError, match=words):
        naadsm.sweep(outbreak(), **points)
