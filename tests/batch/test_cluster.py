"""A real Dask scheduler and worker processes, on the loopback address only."""

import functools
import os
import subprocess

import pytest

import naadsm
from naadsm.batch import remote
from tests.support.batches import assert_same_results, die_once, outbreak, saved, start_python, wait_until
from tests.support.cli import naadsm_command

distributed = pytest.importorskip("distributed")

WORKER = """
import asyncio, sys, distributed, naadsm.batch.cluster

async def work():
    options = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0", "nthreads": 1}
    async with distributed.Worker(sys.argv[1], local_directory=".", death_timeout=60, **options) as worker:
        await worker.finished()

asyncio.run(work())
"""


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=0, scheduler_kwargs={"dashboard": False}, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        workers = [
            start_python(
                "-c",
                WORKER,
                cluster.scheduler_address,
                cwd=tmp_path_factory.mktemp("worker"),
                stderr=subprocess.DEVNULL,
            )
            for _ in range(2)
        ]
        try:
            wait_until(lambda: len(client.nthreads()) == 2, process=workers[0])
            yield client
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_the_command_runs_on_a_scheduler(client, tmp_path):
    path = saved(outbreak(), tmp_path / "scenario.toml")
    address = client.scheduler.address
    done = naadsm_command(
        "run", path, "--seed", 1, "--iterations", 300, "--scheduler", address, "--out", tmp_path / "o"
    )
    assert done.status == 0, done.stderr
    assert_same_results(naadsm.open_results(tmp_path / "o"), naadsm.run(outbreak(), iterations=300, seed=1))


def test_both_workers_run_lambdas_and_keep_nothing_afterwards(client, monkeypatch):
    sent, order = [], remote.Order.__init__
    monkeypatch.setattr(remote.Order, "__init__", lambda self, *values: (sent.append(values), order(self, *values))[1])
    results = naadsm.run(outbreak(), iterations=200, executor=client, outputs={"process": lambda _: os.getpid()})
    assert set(results.iterations["process"]) == set(client.run(os.getpid).values())
    assert [population.content for _, population, _, _ in sent] == [None] * len(sent)
    assert list(client.run(lambda: len(remote.DELIVERED)).values()) == [0, 0]


def test_a_worker_that_dies_in_mid_run_changes_nothing(client, tmp_path):
    marker = tmp_path / "died"
    run = functools.partial(
        naadsm.run, outbreak(), iterations=400, seed=1, outputs={"zero": functools.partial(die_once, marker)}
    )
    results = run(executor=client, out=tmp_path / "out")
    assert int(marker.read_text()) != os.getpid()
    assert len(client.nthreads()) == 1
    assert_same_results(results, run())
