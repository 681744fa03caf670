"""Where parts are run: the calling thread, a pool of threads, or an executor that the caller gives."""

from __future__ import annotations

import os
import sys
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TYPE_CHECKING, Literal, TypeAlias

from naadsm.batch.jobs import Job, Outcome
from naadsm.errors import InputError
from naadsm.results.parts import Part
from naadsm.simulation.arguments import whole_number

if TYPE_CHECKING:
    from distributed import Client

AnyExecutor: TypeAlias = "Executor | Client"
Store = Callable[[Part], None]
# What a worker did not have, so that the part must be sent again with it.
Lacking: TypeAlias = Literal["population", "job"]
Pending: TypeAlias = "Future[Outcome | Lacking]"

MOST_WORKERS = 100_000


class Workers(ABC):
    """Runs parts of any jobs, `count` at a time."""

    # How long a batch's first part runs alone, unless it ends sooner and so shows how much work there is.
    head_start_seconds = 0.0

    def __init__(self, count: int) -> None:
        self._count = count

    def count(self) -> int:
        return self._count

    @abstractmethod
    def submit(self, job: Job, iterations: range, *, store: Store, lacking: Lacking | None = None) -> Pending:
        """Start a part. A worker that can reach `store` calls it; any other leaves the part in its outcome."""

    def abandon(self, pending: Collection[Pending]) -> None:
        """Call these parts off. Nothing is stored after this returns."""
        for future in pending:
            future.cancel()


def _run_and_store(
    job: Job, iterations: range, store: Store, cancelled: Callable[[], bool] | None
) -> Outcome | Lacking:
    outcome = job.run(iterations, cancelled)
    assert outcome.part is not None
    store(outcome.part)
    return outcome._replace(part=None)


class CallingThread(Workers):
    """Runs each part at once, so that debuggers and profilers see a policy where they expect it."""

    def submit(self, job: Job, iterations: range, *, store: Store, lacking: Lacking | None = None) -> Pending:
        future: Pending = Future()
        try:
            future.set_result(_run_and_store(job, iterations, store, None))
        except Exception as error:
            future.set_exception(error)
        return future


class Threads(Workers):
    """Threads of this process. They share the compiled scenario, and each writes its own parts."""

    # A small run is over before other threads could set up their engines.
    head_start_seconds = 0.02

    def __init__(self, pool: ThreadPoolExecutor, count: int) -> None:
        super().__init__(count)
        self._pool = pool
        self._called_off = threading.Event()

    def submit(self, job: Job, iterations: range, *, store: Store, lacking: Lacking | None = None) -> Pending:
        job.prepare()
        return self._pool.submit(_run_and_store, job, iterations, store, self._called_off.is_set)

    def abandon(self, pending: Collection[Pending]) -> None:
        self._called_off.set()
        wait([future for future in pending if not future.cancel()])


def available_cores() -> int:
    """The cores that this process may use, which under a batch system are fewer than the machine's."""
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def open_workers(workers: int | None, *, executor: AnyExecutor | None, serial: bool) -> Iterator[Workers]:
    """The workers that the arguments of `run` ask for. The caller's executor is left running.

    `serial` makes the calling thread the default. That suits a single iteration, and a policy, which holds the
    interpreter's lock and may not be written to be called from several threads.
    """
    if workers is not None:
        workers = whole_number(workers, "workers", least=1, most=MOST_WORKERS)
    if executor is None:
        count = workers or (1 if serial else available_cores())
        if count == 1:
            yield CallingThread(1)
        else:
            with ThreadPoolExecutor(count, thread_name_prefix="naadsm") as pool:
                yield Threads(pool, count)
    elif isinstance(executor, Executor):
        # Executors have no public way to tell their size.
        count = workers or getattr(executor, "_max_workers", None) or available_cores()
        if type(executor) is ThreadPoolExecutor:
            yield Threads(executor, count)
        else:
            from naadsm.batch.remote import RemoteWorkers

            yield RemoteWorkers(executor, count)
    elif "distributed" in sys.modules and isinstance(executor, sys.modules["distributed"].Client):
        from naadsm.batch.cluster import cluster_workers

        with cluster_workers(executor, most=workers) as cluster:
            yield cluster
    else:
        raise InputError(f"executor is {executor!r}. Give a concurrent.futures executor or a Dask Client.")
