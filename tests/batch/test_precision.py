import functools
import math

import numpy as np
import pytest
from scipy import stats

import naadsm
from naadsm.batch.precision import checkpoints, relative_error
from tests.support.batches import assert_same_results, outbreak

TARGET = {"infected_units": 0.06}


@functools.cache
def precise():
    return naadsm.run(outbreak(), seed=1, until_precision=TARGET, workers=1)


def by_scipy(values):
    low, high = stats.ttest_1samp(values, 0).confidence_interval()
    return (high - low) / 2 / abs(np.mean(values))


def test_relative_error_is_that_of_students_interval_and_skips_missing_values():
    values = -np.random.default_rng(1).gamma(2, size=150)
    assert relative_error(np.append(values, np.nan)) == pytest.approx(by_scipy(values))
    assert relative_error(values[:99]) == relative_error(np.zeros(500)) == math.inf


def test_checkpoints_are_fixed_and_end_at_the_limit():
    assert list(checkpoints(least=0, most=300)) == [100, 130, 170, 220, 280, 300]
    assert list(checkpoints(least=150, most=280)) == [170, 220, 280]
    assert list(checkpoints(least=0, most=40)) == [40]


def test_a_run_stops_at_the_first_checkpoint_that_is_precise_enough():
    values = precise().iterations["infected_units"].to_numpy()
    *earlier, last = checkpoints(least=0, most=len(values))
    assert earlier
    assert min(by_scipy(values[:count]) for count in earlier) > 0.06 >= by_scipy(values[:last])
    assert_same_results(precise(), naadsm.run(outbreak(), seed=1, iterations=last))


def test_the_stopping_point_is_the_same_on_many_workers_and_after_an_interruption(tmp_path):
    def interrupt(done, total):
        if done > 130:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        naadsm.run(outbreak(), seed=1, until_precision=TARGET, workers=7, out=tmp_path, progress=interrupt)
    assert_same_results(naadsm.run(outbreak(), workers=3, out=tmp_path, resume=True), precise())


def test_a_finished_run_can_be_made_more_precise_and_never_shrinks(tmp_path):
    naadsm.run(outbreak(), seed=1, iterations=110, out=tmp_path)
    assert_same_results(naadsm.run(outbreak(), until_precision=TARGET, out=tmp_path, resume=True), precise())
    assert len(naadsm.run(outbreak(), until_precision={"days": 0.9}, out=tmp_path, resume=True)) == len(precise())


def test_every_target_must_be_met():
    assert len(naadsm.run(outbreak(), seed=1, until_precision={"days": 0.9})) == 100
    assert len(naadsm.run(outbreak(), seed=1, until_precision={"days": 0.9, **TARGET})) == len(precise())


@pytest.mark.parametrize(
    ("output", "message"),
    [("days", r"the mean of days is known to [\d.]+%, not 0.1%"), ("tests", "the precision of tests is unknown")],
)
def test_reaching_the_limit_first_is_warned_of(output, message):
    with pytest.warns(naadsm.InputWarning, match=f"After 120 iterations, {message}"):
        assert len(naadsm.run(outbreak(), seed=1, iterations=120, until_precision={output: 0.001})) == 120
