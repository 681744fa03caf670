"""Clocks for calls and for whole processes. The latter need Linux."""

from __future__ import annotations

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

Rows = Iterator[tuple[str, ...]]

# A child's peak memory starts at its parent's, so a small go-between starts it.
_GO_BETWEEN = """
import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0)
print(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
sys.exit(status != 0)
"""


class Usage(NamedTuple):
    wall_seconds: float
    cpu_seconds: float
    peak_megabytes: float


def best_seconds(call: Callable[[], object], *, repeats: int = 3) -> float:
    """The least of several, since noise only ever adds time."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def seconds_in_turn(calls: Sequence[Callable[[], object]], *, repeats: int = 8) -> list[float]:
    """Mean times that are to be compared, after a round to warm up.

    Taking turns, the calls meet the same slow spells of a shared machine. The best of each would come from different
    spells.
    """
    _, *rounds = ([best_seconds(call, repeats=1) for call in calls] for _ in range(1 + repeats))
    return [sum(times) / repeats for times in zip(*rounds, strict=True)]


def python_process(*words: object, repeats: int = 1) -> Usage:
    command = [sys.executable, "-c", _GO_BETWEEN, sys.executable, *map(str, words)]
    # An installed package has its bytecode cached.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    outputs = (subprocess.check_output(command, env=environment) for _ in range(repeats))
    return min(Usage(*map(float, output.split())) for output in outputs)
