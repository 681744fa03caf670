"""Runs whole iterations on one thread."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from naadsm._core.engine import Engine
from naadsm.errors import IterationError
from naadsm.simulation.compiling import CompiledScenario
from naadsm.simulation.records import Records, join_records
from naadsm.simulation.stepping import Simulation, run_under_policy


class Cancelled(Exception):
    """The run was called off."""


class Runner:
    """One thread's engine. Keep it from one batch of iterations to the next: it holds warm memory and caches."""

    def __init__(
        self,
        compiled: CompiledScenario,
        *,
        seed: int,
        events: bool = False,
        exposures: bool = False,
        policy: Callable[[Simulation], Any] | None = None,
    ) -> None:
        self._compiled = compiled
        self._seed = seed
        self._events = events
        self._exposures = exposures
        self._policy = policy
        self._engine: Engine | None = None

    def run(self, iterations: Sequence[int], cancelled: Callable[[], bool] | None = None) -> Records:
        """Run these iterations, raising `Cancelled` soon after `cancelled()` turns true."""

        def pause() -> None:
            if cancelled is not None and cancelled():
                raise Cancelled

        # An engine that was interrupted is in no known state, so it is put back only after success.
        engine = self._engine or Engine(self._compiled.model, events=self._events, exposures=self._exposures)
        self._engine = None
        try:
            if self._policy is None or len(iterations) == 0:
                engine.run(self._seed, np.asarray(iterations, np.int32), pause)
                records = Records(**engine.collect())
            else:
                records = join_records(
                    [
                        run_under_policy(self._compiled, engine, self._seed, iteration, self._policy, pause)
                        for iteration in iterations
                    ]
                )
        except Cancelled:
            raise
        except Exception as error:
            raise IterationError(engine.iteration, f"{type(error).__name__}: {error}") from error
        self._engine = engine
        return records
