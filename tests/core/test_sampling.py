"""The core's samplers against SciPy's distributions."""

import numpy as np
import pytest
from scipy import stats

import naadsm
from naadsm._core import probes
from naadsm._core.engine import Engine
from naadsm.simulation.compiling import compile_scenario
from tests.support.distributions import MOMENTS
from tests.support.scenarios import DISEASE, minimal

DRAWS = 40_000
# Parameters that take the samplers' other branches.
EXTREMES = [
    {"kind": "gamma", "shape": 0.3, "scale": 2},
    {"kind": "gamma", "shape": 400, "scale": 0.1},
    {"kind": "beta", "alpha": 0.5, "beta": 0.7, "min": 0, "max": 1},
    {"kind": "triangular", "min": 0, "mode": 0, "max": 3},
    {"kind": "poisson", "mean": 250},
    {"kind": "binomial", "trials": 5000, "probability": 0.8},
    {"kind": "hypergeometric", "total": 900, "marked": 300, "drawn": 200},
    {"kind": "piecewise", "points": [[0, 0], [0.1, 7], [0.5, 0]]},
    {"kind": "histogram", "edges": [0, 1, 2, 9], "weights": [1, 0, 2]},
]


def drawn(table, **how):
    scenario = minimal(disease=DISEASE | {"latent_days": table})
    engine = Engine(compile_scenario(scenario).model)
    # The model's first distribution is "no delay", and the latent period comes next.
    return probes.draws(engine, 1, DRAWS, seed=1, **how), scenario.disease.latent_days


@pytest.mark.parametrize(
    "table", [*({"kind": kind, **keys} for kind, (keys, _, _) in MOMENTS.items()), *EXTREMES], ids=lambda t: t["kind"]
)
def test_draws_follow_the_distribution(table):
    values, distribution = drawn(table)
    if table["kind"] == "fixed":
        assert (values == table["value"]).all()
        return
    places = np.quantile(values, np.linspace(0.001, 0.999, 200), method="nearest")
    observed = np.searchsorted(np.sort(values), places, side="right") / DRAWS
    assert np.abs(observed - distribution.to_scipy().cdf(places)).max() < stats.kstwo(DRAWS).isf(1e-4)


@pytest.mark.parametrize(("value", "days"), [(2.5, 3), (2.49, 2), (0.5, 1), (-3, 0)])
def test_periods_are_rounded_with_halves_up_and_negatives_at_zero(value, days):
    values, _ = drawn({"kind": "uniform", "min": value, "max": value + 0.001}, whole_days=True)
    assert (values == days).all()


def test_iterations_and_seeds_do_not_share_their_luck():
    scenario = minimal(disease=DISEASE | {"latent_days": {"kind": "uniform", "min": 1, "max": 100}})
    one, two = (naadsm.run(scenario, iterations=1000, seed=seed).iterations["days"].to_numpy() for seed in (1, 2))
    for first, second in [(one, two), (one[1:], one[:-1]), (one[1:], two[:-1]), (one[:-1], two[1:])]:
        assert abs(np.corrcoef(first, second)[0, 1]) < 0.12
