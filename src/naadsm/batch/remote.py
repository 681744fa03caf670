"""Runs parts in other processes, which share neither memory nor a disk with this one.

A job travels as two parcels, the population and all the rest, so that the scenarios of a sweep or comparison
share one population. Executors cannot address a worker: a parcel's content goes with the first part for each
worker, and later parts carry only its key. A worker that lacks the content says so, and is sent the part again.
"""

from __future__ import annotations

import importlib
import importlib.util
import io
import pickle
import threading
import uuid
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from naadsm._version import __version__
from naadsm.batch.jobs import Job, Outcome
from naadsm.batch.workers import Lacking, Pending, Store, Workers
from naadsm.errors import InputError
from naadsm.population import Population


class Parcel(NamedTuple):
    key: str
    content: bytes | None


@dataclass
class Consignment:
    """Something pickled, and how many more parts are to carry it."""

    content: bytes
    copies: int
    key: str = field(default_factory=lambda: uuid.uuid4().hex)

    def parcel(self, *, again: bool) -> Parcel:
        self.copies -= 1
        return Parcel(self.key, self.content if again or self.copies >= 0 else None)


class RemoteWorkers(Workers):
    """The workers of any executor."""

    def __init__(self, executor: Executor, count: int) -> None:
        super().__init__(count)
        self._executor = executor
        self._populations: dict[Population, Consignment] = {}
        self._jobs: WeakKeyDictionary[Job, Consignment] = WeakKeyDictionary()

    def submit(self, job: Job, iterations: range, *, store: Store, lacking: Lacking | None = None) -> Pending:
        population = job.recording.scenario.population
        if job not in self._jobs:
            self._jobs[job] = Consignment(_pickle_job(job), self.count())
        if population not in self._populations:
            self._populations[population] = self.consign(pickle.dumps(population, pickle.HIGHEST_PROTOCOL))
        parcels = (
            self._populations[population].parcel(again=lacking == "population"),
            self._jobs[job].parcel(again=lacking is not None),
        )
        return self._executor.submit(run_part, Order(__version__, *parcels, iterations))

    def consign(self, population: bytes) -> Consignment:
        return Consignment(population, self.count())


def _pickle_job(job: Job) -> bytes:
    """Without its population."""
    # cloudpickle, which comes with Dask, also takes lambdas and functions defined in a notebook.
    module = importlib.import_module("cloudpickle" if importlib.util.find_spec("cloudpickle") else "pickle")
    population = job.recording.scenario.population

    class Pickler(module.Pickler):  # type: ignore[name-defined,misc]
        def persistent_id(self, value: object) -> str | None:
            return "population" if value is population else None

    file = io.BytesIO()
    try:
        Pickler(file, pickle.HIGHEST_PROTOCOL).dump(job)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(
            f"The policy or outputs cannot be sent to the executor's workers: {error}. "
            "Define them at the top level of a module, or run on threads with workers=."
        ) from error
    return file.getvalue()


# What follows runs in the workers.


@dataclass(frozen=True)
class Order:
    """A part to run."""

    version: str
    population: Parcel
    job: Parcel
    iterations: range


class Shelf:
    """The parcels that this process unpacked last."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._items: dict[str, Any] = {}
        self._lock = threading.Lock()

    def get(self, parcel: Parcel, unpack: Callable[[bytes], Any]) -> Any:
        """The parcel's content, or None if it has not been here."""
        with self._lock:
            item = self._items.pop(parcel.key, None)
            if item is None and parcel.content is not None:
                item = unpack(parcel.content)
            if item is not None:
                self._items[parcel.key] = item
            if len(self._items) > self._size:
                del self._items[next(iter(self._items))]
            return item

    def clear(self) -> None:
        with self._lock:
            self._items.clear()


POPULATIONS = Shelf(2)
JOBS = Shelf(4)
# Populations that came ahead of their parts, still pickled.
DELIVERED: dict[str, bytes] = {}


def run_part(order: Order) -> Outcome | Lacking:
    if order.version != __version__:
        raise InputError(
            f"A worker has naadsm {__version__} and this program has {order.version}, so their results could differ. "
            "Install the same version on both."
        )
    key, content = order.population
    population = POPULATIONS.get(Parcel(key, content or DELIVERED.get(key)), pickle.loads)
    if population is None:
        return "population"

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, name: str) -> Any:
            return population

    def unpack_job(content: bytes) -> Job:
        job: Job = Unpickler(io.BytesIO(content)).load()
        job.prepare()
        return job

    job: Job | None = JOBS.get(order.job, unpack_job)
    return "job" if job is None else job.run(order.iterations)
