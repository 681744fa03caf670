import functools
import multiprocessing
import os
import pickle
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor

import pytest

import naadsm
from naadsm.batch import remote
from naadsm.errors import IterationError
from tests.support.batches import (
    RATE,
    assert_same_results,
    cull_on_day_five,
    fail_in_iteration_seven,
    outbreak,
    process_id,
)


@functools.cache
def local():
    return naadsm.run(outbreak(), iterations=300, seed=1, workers=1)


class PretendWorkers(Executor):
    """Workers that take turns, have a memory each, and get nothing that was not pickled."""

    def __init__(self, monkeypatch, *, count, restart_at=None):
        self.orders, self._monkeypatch, self._restart_at = [], monkeypatch, restart_at
        self._shelves = [(remote.Shelf(2), remote.Shelf(4)) for _ in range(count)]

    def submit(self, function, order):
        self.orders.append(pickle.loads(pickle.dumps(order)))
        shelves = self._shelves[len(self.orders) % len(self._shelves)]
        for name, shelf in zip(("POPULATIONS", "JOBS"), shelves, strict=True):
            self._monkeypatch.setattr(remote, name, shelf)
            if len(self.orders) == self._restart_at:
                shelf.clear()
        future = Future()
        future.set_result(pickle.loads(pickle.dumps(function(self.orders[-1]))))
        return future

    def copies(self, parcel):
        return sum(getattr(order, parcel).content is not None for order in self.orders)


def test_the_scenario_travels_once_per_worker(monkeypatch):
    executor = PretendWorkers(monkeypatch, count=3)
    assert_same_results(naadsm.run(outbreak(), iterations=300, seed=1, executor=executor, workers=3), local())
    assert len(executor.orders) > 4
    assert executor.copies("population") == executor.copies("job") == 3
    assert executor.orders[0].population.content not in executor.orders[0].job.content


def test_a_worker_that_restarts_is_sent_the_scenario_again(monkeypatch):
    executor = PretendWorkers(monkeypatch, count=1, restart_at=3)
    assert_same_results(naadsm.run(outbreak(), iterations=300, seed=1, executor=executor, workers=1), local())
    assert executor.copies("population") == 2


def test_the_points_of_a_sweep_share_one_population(monkeypatch):
    executor = PretendWorkers(monkeypatch, count=2)
    sweep = functools.partial(naadsm.sweep, outbreak(), grid={RATE: [0.1, 0.2, 0.3, 0.4]}, seed=1)
    assert sweep(executor=executor, workers=2).equals(sweep())
    assert executor.copies("population") == 2


def test_a_policy_that_cannot_travel_is_refused(monkeypatch):
    policy = functools.partial(print, threading.Lock())
    with pytest.raises(naadsm.InputError, match="cannot be sent to the executor's workers"):
        naadsm.run(outbreak(), policy=policy, executor=PretendWorkers(monkeypatch, count=1))


def test_a_worker_with_another_version_refuses():
    nothing = remote.Parcel("key", None)
    with pytest.raises(naadsm.InputError, match=r"this program has 0\.1, so their results could differ"):
        remote.run_part(remote.Order("0.1", nothing, nothing, range(1, 2)))


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as executor:
        yield executor


def test_other_processes_give_the_results_of_a_local_run(processes, tmp_path):
    assert_same_results(naadsm.run(outbreak(), iterations=300, seed=1, executor=processes, out=tmp_path), local())


def test_policies_and_outputs_run_in_the_workers(processes):
    run = functools.partial(naadsm.run, outbreak(), seed=1, policy=cull_on_day_five)
    there = run(executor=processes, outputs={"process": process_id}).iterations
    assert os.getpid() not in set(there.pop("process"))
    assert there.equals(run().iterations)


def test_a_failure_in_another_process_names_its_iteration(processes):
    with pytest.raises(IterationError, match="Iteration 7 failed: ZeroDivisionError"):
        naadsm.run(outbreak(), seed=1, executor=processes, policy=fail_in_iteration_seven)
