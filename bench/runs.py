"""Whole `naadsm run` processes, with loading and the default outputs."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd

import naadsm
from bench.timing import Rows, Usage, best_seconds, python_process, seconds_in_turn
from bench.workloads import WORKLOADS, nation, region, sample
from naadsm.simulation.compiling import compile_scenario
from naadsm.simulation.runner import Runner


def run(folder: Path, make: Callable[[], naadsm.Scenario], *, iterations: int, workers: int = 1) -> Usage:
    path = folder / f"{make.__name__}.toml"
    if not path.exists():
        make().save(path)
    options = ["--iterations", iterations, "--workers", workers, "--seed", 1, "--out", folder / "out", "--overwrite"]
    return python_process("-m", "naadsm", "run", path, *options, "--quiet")


def core_seconds(*runs: tuple[naadsm.Scenario, int]) -> list[float]:
    """Per iteration, in the engine alone, for scenarios and their numbers of iterations."""
    calls = [partial(Runner(compile_scenario(each), seed=1).run, range(1, count + 1)) for each, count in runs]
    return [seconds / count for seconds, (_, count) in zip(seconds_in_turn(calls), runs, strict=True)]


def workloads(folder: Path) -> Rows:
    yield "Workload", "Units", "Mean infected", "Iterations", "ms each", "Peak MB"
    for name, (make, iterations) in WORKLOADS.items():
        usage, scenario = run(folder, make, iterations=iterations), make()
        infected = pd.read_csv(folder / "out" / "iterations.csv")["infected_units"].mean()
        counts = (f"{count:,.0f}" for count in (len(scenario.population), infected, iterations))
        yield name, *counts, f"{usage.cpu_seconds / iterations * 1e3:.1f}", f"{usage.peak_megabytes:.0f}"


def scale(folder: Path) -> Rows:
    yield "Measure", "Result"
    regional, national = region(), nation()
    inside, alone = core_seconds((national, 40), (regional, 40))
    ratio = inside / alone
    yield f"An iteration of the region inside {len(national.population):,} units, against alone", f"{ratio:.2f} times"
    usage = run(folder, nation, iterations=100, workers=2)
    cost = f"{usage.wall_seconds:.1f} s, {usage.peak_megabytes:.0f} MB"
    yield "Loading those from CSV and 100 iterations, 2 workers", cost
    ratios = ", ".join(f"{speed_up(folder, iterations=2000):.2f}" for _ in range(2))
    yield "2,000 iterations of the region, 2 workers against 1", f"{ratios} times as fast"
    few, many = (run(folder, sample, iterations=count, workers=2).peak_megabytes for count in (10_000, 100_000))
    yield "Peak memory of the sample at 10,000 and 100,000 iterations", f"{few:.0f} and {many:.0f} MB"
    yield "What `replace` and `run` add to an iteration of the region", f"{rerun_seconds(regional) * 1e3:.1f} ms"
    yield "What empty caches add to a run's first iteration there", f"{warm_up_seconds(regional) * 1e3:.1f} ms"
    for name, words in [("import naadsm", ["-c", "import naadsm"]), ("naadsm --help", ["-m", "naadsm", "--help"])]:
        yield f"`{name}`", f"{python_process(*words, repeats=5).wall_seconds:.2f} s"


def speed_up(folder: Path, *, iterations: int) -> float:
    """Of the whole command. One worker's turn lies between those of two, so that a drift in the machine cancels."""
    before, one, after = (run(folder, region, iterations=iterations, workers=count).wall_seconds for count in (2, 1, 2))
    return 2 * one / (before + after)


def warm_up_seconds(scenario: naadsm.Scenario) -> float:
    compiled, iterations = compile_scenario(scenario), range(1, 21)
    warm = Runner(compiled, seed=1)
    cold_seconds, warm_seconds = seconds_in_turn(
        [
            lambda: [Runner(compiled, seed=1).run([number]) for number in iterations],
            lambda: [warm.run([number]) for number in iterations],
        ]
    )
    return (cold_seconds - warm_seconds) / len(iterations)


def rerun_seconds(scenario: naadsm.Scenario) -> float:
    # With one day simulated, all the time is overhead.
    brief, rates = scenario.replace({"run.max_days": 1}), itertools.count(1)

    def rerun() -> object:
        changed = brief.replace({"spread.indirect.rate_per_day": next(rates) / 100})
        return naadsm.run(changed, iterations=1, seed=1)

    return best_seconds(rerun, repeats=20)
