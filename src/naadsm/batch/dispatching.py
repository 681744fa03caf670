"""Keeps every worker busy with one part at a time, until the batches are done or something fails."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, wait
from dataclasses import dataclass, field

from naadsm.batch.backlog import Backlog
from naadsm.batch.failures import BatchIterationError, Origin
from naadsm.batch.jobs import Job
from naadsm.batch.workers import Lacking, Pending, Store, Workers
from naadsm.errors import IterationError

# On Windows, Ctrl-C does not end a wait.
_WAIT_SECONDS = 0.1


@dataclass(eq=False)
class Batch:
    """Iterations of a job, and where their parts go."""

    job: Job
    store: Store
    origin: Origin
    backlog: Backlog = field(default_factory=Backlog)


def dispatch(batches: Iterable[Batch], *, workers: Workers, advance: Callable[[int], None]) -> None:
    """Run the batches' backlogs, and call `advance` on this thread with the size of each part once it is stored."""
    dispatcher = _Dispatcher(iter(batches), workers, advance)
    try:
        dispatcher.fill()
        while dispatcher.pending:
            dispatcher.collect()
            dispatcher.fill()
    except BaseException:
        workers.abandon(dispatcher.pending)
        raise


class _Dispatcher:
    def __init__(self, batches: Iterator[Batch], workers: Workers, advance: Callable[[int], None]) -> None:
        self.pending: dict[Pending, tuple[Batch, range]] = {}
        self._unopened, self._workers, self._advance = batches, workers, advance
        self._open: list[Batch] = []
        self._held_until = 0.0

    def fill(self) -> None:
        count = self._workers.count()
        while len(self.pending) < count and (batch := self._next_batch()):
            self._submit(batch, batch.backlog.take(workers=count))

    def collect(self) -> None:
        held = self._held_until - time.monotonic()
        for future in wait(self.pending, held if held > 0 else _WAIT_SECONDS, FIRST_COMPLETED).done:
            batch, iterations = self.pending.pop(future)
            try:
                outcome = future.result()
            except IterationError as error:
                raise BatchIterationError.of(error, job=batch.job, origin=batch.origin) from error.__cause__
            if isinstance(outcome, str):
                self._submit(batch, iterations, lacking=outcome)
                continue
            batch.backlog.measure(len(iterations), seconds=outcome.seconds, size_bytes=outcome.size_bytes)
            if outcome.part is not None:
                # The worker that it came from need not wait for the disk.
                self.fill()
                batch.store(outcome.part)
            self._advance(len(iterations))

    def _submit(self, batch: Batch, iterations: range, *, lacking: Lacking | None = None) -> None:
        future = self._workers.submit(batch.job, iterations, store=batch.store, lacking=lacking)
        self.pending[future] = batch, iterations

    def _next_batch(self) -> Batch | None:
        """The earliest whose pace is known; else a new one, so that many small batches get a worker each."""
        self._open = [batch for batch in self._open if batch.backlog.waiting]
        for batch in self._open:
            if batch.backlog.measured:
                return batch
        for batch in self._unopened:
            if batch.backlog.waiting:
                self._open.append(batch)
                self._held_until = time.monotonic() + self._workers.head_start_seconds
                return batch
        if self.pending and time.monotonic() < self._held_until:
            return None
        return max(self._open, key=lambda batch: batch.backlog.waiting, default=None)
