"""What a worker does: turn some iterations of one scenario into a part of the results."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any, NamedTuple

from naadsm.errors import InputError
from naadsm.results.parts import MemoryPart, Part, Recording
from naadsm.simulation.records import Records
from naadsm.simulation.runner import Runner
from naadsm.simulation.stepping import Simulation

Policy = Callable[[Simulation], Any]


class Outcome(NamedTuple):
    """A finished part and what it took. `part` is None once it has been stored."""

    part: Part | None
    seconds: float
    size_bytes: int


class Job:
    """One scenario and seed, which any number of threads can run iterations of. It can be pickled.

    With `totals_only`, parts keep nothing but their table of iterations.
    """

    def __init__(self, recording: Recording, *, policy: Policy | None = None, totals_only: bool = False) -> None:
        if policy is not None and not callable(policy):
            raise InputError(f"policy is {policy!r}. Give a function that takes a Simulation.")
        self.recording, self.policy, self.totals_only = recording, policy, totals_only
        self._idle_runners: list[Runner] = []

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_idle_runners": []}

    def prepare(self) -> None:
        """Compile the scenario, once."""
        _ = self.recording.compiled

    def run(self, iterations: range, cancelled: Callable[[], bool] | None = None) -> Outcome:
        runner = self._take_runner()
        start = time.perf_counter()
        records = runner.run(iterations, cancelled)
        self._idle_runners.append(runner)
        part = self.recording.part(records)
        if self.totals_only:
            part = MemoryPart(iterations, {"iterations": part.read("iterations")})
        return Outcome(part, time.perf_counter() - start, _size_bytes(records))

    def _take_runner(self) -> Runner:
        try:
            return self._idle_runners.pop()
        except IndexError:
            recording = self.recording
            return Runner(
                recording.compiled,
                seed=recording.seed,
                events=recording.events,
                exposures=recording.exposures,
                policy=self.policy,
            )


def _size_bytes(records: Records) -> int:
    """Of the tables that grow with the number of iterations."""
    tables = (records.iterations, records.tally, records.days, records.zones, records.index_cases, records.events)
    return records.totals.nbytes + sum(column.nbytes for table in tables for column in table.values())
