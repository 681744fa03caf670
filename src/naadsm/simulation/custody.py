"""Keeps an engine from being used by two threads at once, or after it has failed."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from naadsm._core.engine import Engine


class Custody:
    """The only way to a simulation's engine."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._lock = threading.Lock()
        self._refusal: str | None = None

    @contextmanager
    def engine(self) -> Iterator[Engine]:
        if not self._lock.acquire(blocking=False):
            raise RuntimeError(
                "This simulation is in use by another thread. Give each thread its own, made with fork()."
            )
        try:
            if self._refusal is not None:
                raise RuntimeError(self._refusal)
            try:
                yield self._engine
            except (MemoryError, RuntimeError) as error:
                self._refusal = f"This simulation failed part-way through a day ({error}). Start a new one."
                raise
        finally:
            self._lock.release()

    def withdraw(self, reason: str) -> None:
        """Refuse all further use, once any that is under way has ended."""
        with self._lock:
            self._refusal = reason
