"""The workers of a Dask cluster. Dask itself runs again whatever a lost worker had."""

from __future__ import annotations

import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from distributed import Client, WorkerPlugin

from naadsm.batch.remote import DELIVERED, JOBS, POPULATIONS, Consignment, RemoteWorkers
from naadsm.errors import InputWarning

_RECOUNT_SECONDS = 1.0


class Delivery(WorkerPlugin):
    """The scheduler hands a plugin once to every worker, those that join later included."""

    def __init__(self, key: str, content: bytes) -> None:
        self._key, self._content = key, content

    def setup(self, worker: object) -> None:
        DELIVERED[self._key] = self._content

    def teardown(self, worker: object) -> None:
        DELIVERED.pop(self._key, None)
        if not DELIVERED:
            POPULATIONS.clear()
            JOBS.clear()


class ClusterWorkers(RemoteWorkers):
    """As many as the cluster has threads at the moment, up to `most`."""

    def __init__(self, client: Client, most: int | None) -> None:
        super().__init__(client.get_executor(pure=False), 1)
        self._client, self._most = client, most
        self._counted_at: float | None = None
        self._plugins: list[str] = []

    def count(self) -> int:
        if self._counted_at is None or time.monotonic() - self._counted_at > _RECOUNT_SECONDS:
            threads = sum(self._client.nthreads().values())
            if not threads and self._counted_at is None:
                warnings.warn("The Dask scheduler has no workers yet. Waiting for one.", InputWarning, stacklevel=2)
            self._count, self._counted_at = max(1, min(threads, self._most or threads)), time.monotonic()
        return self._count

    def consign(self, population: bytes) -> Consignment:
        consignment = Consignment(population, copies=0)
        self._plugins.append(f"naadsm-{consignment.key}")
        # If a worker dies meanwhile, any that went without asks for the population with its first part.
        with suppress(OSError):
            self._client.register_plugin(Delivery(consignment.key, population), name=self._plugins[-1])
        return consignment

    def close(self) -> None:
        """Free the workers' memory, if the cluster is still there."""
        for name in self._plugins:
            if self._client.status == "running":
                with suppress(OSError, ValueError, KeyError):
                    self._client.unregister_worker_plugin(name)


@contextmanager
def cluster_workers(client: Client, *, most: int | None) -> Iterator[ClusterWorkers]:
    workers = ClusterWorkers(client, most)
    try:
        yield workers
    finally:
        workers.close()
