"""Single mechanisms of the core."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from rtree.index import Index
from scipy.spatial import KDTree

import naadsm
from bench import scaling
from bench.timing import Rows, best_seconds
from naadsm._core import probes, rtree
from naadsm._core.engine import Engine
from naadsm.population.projection import project
from naadsm.simulation.compiling import compile_scenario

UNITS = 90_000
DISTRIBUTIONS = [
    {"kind": "triangular", "min": 1, "mode": 2, "max": 6},
    {"kind": "lognormal", "mean": 18, "standard_deviation": 15},
    {"kind": "gamma", "shape": 1.5, "scale": 5},
    {"kind": "beta_pert", "min": 7, "mode": 14, "max": 25},
]


def _engine(units: naadsm.Population, *, latent_days: object = 1) -> Engine:
    disease = {"latent_days": latent_days, "subclinical_days": 1, "clinical_days": 1, "immune_days": 1}
    scenario = naadsm.Scenario(population=units, disease=disease, spread={"direct": scaling.CONTACT})
    engine = Engine(compile_scenario(scenario).model)
    engine.begin(1, 1)
    return engine


def recipients(_folder: Path) -> Rows:
    """The libraries get the easier job: listing the units within the distance, without choosing one."""
    units = naadsm.Population.synthetic(UNITS, shares={"cattle": 1})
    engine, points = _engine(units), np.column_stack(tuple(project(units)))
    index, tree = Index((unit, (*point, *point), None) for unit, point in enumerate(points)), KDTree(points)
    sources = np.random.default_rng(1).integers(UNITS, size=100_000, dtype=np.int32)
    some: NDArray[np.float64] = points[sources[:2_000]]
    yield "Distance, km", "Core, µs", "Core without AVX2, µs", "`rtree` box, µs", "SciPy KD-tree ball, µs"
    for km in (2.0, 10.0, 35.0):
        asked = {"km": np.full(len(sources), km), "picks": np.full(len(sources), 0.5)}
        times = []
        for vectors in (True, False):
            rtree.use_vector_instructions(vectors)
            query = partial(
                probes.recipients, engine, sources, route=0, recipient_types=np.zeros_like(sources), **asked
            )
            times.append(best_seconds(query) / len(sources))
        rtree.use_vector_instructions(True)
        times.append(best_seconds(partial(index.intersection_v, some - km, some + km)) / len(some))
        times.append(best_seconds(partial(tree.query_ball_point, some, km, return_sorted=False)) / len(some))
        yield f"{km:g}", *(f"{seconds * 1e6:.2f}" for seconds in times)


def mechanisms(_folder: Path) -> Rows:
    yield "Kernel", "ns each"
    for name, make, output in [
        ("An airborne exposure", scaling.plumes, "exposures"),
        ("A unit through the vaccination queue", scaling.vaccine_queue, "vaccination_queue_peak"),
        ("A unit through the destruction queue", scaling.cull_queue, "destruction_queue_peak"),
        ("A focus of two zones", scaling.foci, "zone_foci"),
    ]:
        [(count, seconds)] = scaling.measured(output, (make(3), 10))
        yield name, f"{seconds / count * 1e9:,.1f}"
    units = naadsm.Population.synthetic(10)
    for table in DISTRIBUTIONS:
        # The latent period is the model's distribution number 1.
        seconds = best_seconds(partial(probes.draws, _engine(units, latent_days=table), 1, 1_000_000))
        yield f"A draw from `{table['kind']}`", f"{seconds * 1e3:.1f}"
