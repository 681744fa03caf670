"""The iterations still to run, handed out in parts whose size follows what earlier parts took."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterable

# A part is what an interruption loses, and each has a fixed cost of some milliseconds.
PART_SECONDS = 1.0
SHORTEST_PART_SECONDS = 0.04
PART_BYTES = 24_000_000
MOST_ITERATIONS = 1000
FIRST_ITERATIONS = 2
# A few outbreaks that died out say little about the rest, so parts outgrow the evidence only this fast.
GROWTH = 8


class Backlog:
    """How a batch is cut up changes how long it takes, and never its results."""

    def __init__(self) -> None:
        self.waiting = 0
        self.measured = 0
        self._ranges: deque[range] = deque()
        self._seconds = 0.0
        self._size_bytes = 0

    def add(self, ranges: Iterable[range]) -> None:
        for iterations in filter(None, ranges):
            self._ranges.append(iterations)
            self.waiting += len(iterations)

    def take(self, *, workers: int) -> range:
        """The next part, when this many workers share what is left."""
        first, size = self._ranges.popleft(), self._size(workers)
        if first[size:]:
            self._ranges.appendleft(first[size:])
        self.waiting -= len(first[:size])
        return first[:size]

    def measure(self, iterations: int, *, seconds: float, size_bytes: int) -> None:
        self.measured += iterations
        self._seconds += seconds
        self._size_bytes += size_bytes

    def _size(self, workers: int) -> int:
        # Parts shrink toward the end, so that the workers finish together.
        share = self.waiting if workers == 1 else math.ceil(self.waiting / (2 * workers))
        if not self.measured:
            return min(FIRST_ITERATIONS, share)
        per_second = self.measured / max(self._seconds, 1e-9)
        size = min(
            max(share, SHORTEST_PART_SECONDS * per_second),
            PART_SECONDS * per_second,
            PART_BYTES * self.measured / max(self._size_bytes, 1),
            GROWTH * self.measured,
            MOST_ITERATIONS,
        )
        return max(1, int(size))
