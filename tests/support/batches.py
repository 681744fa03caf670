"""What the tests of batches share. Functions that travel to other processes live here, where those can import them."""

import functools
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

import naadsm
from naadsm.formats.toml_writing import scenario_toml
from naadsm.population import Population

ROOT = Path(__file__).parents[2]
RATE = "spread.direct.rate_per_day"


@functools.cache
def outbreak():
    """A quick scenario with outbreaks of many sizes, every kind of control, and no seed."""
    population = Population.synthetic(300, seed=5, shares={"cattle": 2, "swine": 1}, width_km=30, height_km=30)
    return naadsm.Scenario(
        population=population,
        run={"iterations": 12, "max_days": 60},
        index_cases=[{"count": 2}],
        disease={"latent_days": 2, "subclinical_days": 2, "clinical_days": 8, "immune_days": 200},
        spread={
            "direct": {
                "rate_per_day": 0.25,
                "distance_km": {"kind": "exponential", "mean": 5},
                "infection_probability": 0.5,
            }
        },
        detection={"signs": 0.3},
        zones={"near": {"radius_km": 1}},
        destruction={"capacity_per_day": 3},
        vaccination={
            "capacity_per_day": 10,
            "immune_days": 100,
            "days_to_immunity": 2,
            "rings": [{"radius_km": 2}],
            "triggers": [{"kind": "detections", "units": 4}],
        },
        prices={"cleaning_per_unit": 1000.1, "indemnification_per_animal": 3.3, "vaccination_per_animal": 0.7},
    )


def saved(scenario, path):
    """Write a scenario, with its population beside it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scenario.population.save(path.with_name("population.csv"))
    path.write_text(scenario_toml(scenario, population="population.csv"), encoding="utf-8")
    return path


def assert_same_results(first, second):
    assert (first.finished, second.finished, first.seed) == (True, True, second.seed)
    pd.testing.assert_frame_equal(first.iterations, second.iterations, check_exact=True)
    pd.testing.assert_frame_equal(first.daily(), second.daily(), check_exact=True)
    pd.testing.assert_frame_equal(first.units(), second.units(), check_exact=True)
    pd.testing.assert_frame_equal(first.index_cases(), second.index_cases(), check_exact=True)


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def start_python(*words, **options):
    """Another Python process, which can import these helpers."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, [str(ROOT), os.getenv("PYTHONPATH")]))}
    return subprocess.Popen([sys.executable, *map(str, words)], env=environment, text=True, **options)


def wait_until(condition, *, process=None):
    """The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        assert process is None or process.poll() is None, process.communicate()
        time.sleep(0.01)


def cull_on_day_five(simulation):
    if simulation.day == 5:
        simulation.destroy(np.flatnonzero(simulation.truth.active))


def fail_in_iteration_seven(simulation):
    if simulation.iteration == 7:
        raise ZeroDivisionError("no luck")


def doubled(iteration):
    return 2 * iteration["infected_units"]


def process_id(iteration):
    return os.getpid()


def die_once(marker, iteration):
    """An output that ends its process without warning, the first time that any process reaches iteration 150."""
    if iteration["iteration"] == 150 and not marker.exists():
        marker.write_text(str(os.getpid()))
        os._exit(1)
    return 0
