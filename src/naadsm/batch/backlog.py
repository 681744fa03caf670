"""The iterations still to run, handed out in parts whose size follows what earlier parts took."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterable

# A part is what an interruption loses, and each has a fixed cost of some tens of milliseconds. So parts grow longer
# once a run has been going for a while.
PART_SECONDS = 1.0
SHORTEST_PART_SECONDS = 0.04
LONGEST_PART_SECONDS = 4.0
PART_BYTES = 36_000_000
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
        share = self.waiting if workers == 1 else math.ceil(self.waiting / (1.5 * workers))
        if not self.measured:
            return min(FIRST_ITERATIONS, share)
        per_second = self.measured / max(self._seconds, 1e-9)
        seconds = min(max(PART_SECONDS, self._seconds / workers / 2), LONGEST_PART_SECONDS)
        size = min(
            max(share, SHORTEST_PART_SECONDS * per_second),
            seconds * per_second,
            PART_BYTES * self.measured / max(self._size_bytes, 1),
            GROWTH * self.measured,
            MOST_ITERATIONS,
        )
        return max(1, int(size))
