"""The core's own arctangent, sort and grid, against NumPy and brute force."""

import numpy as np
import pytest

from naadsm._core import probes, rtree
from naadsm.simulation.compiling import compile_scenario
from naadsm.simulation.runner import Runner
from tests.support.scenarios import starter


def test_angles_are_those_of_the_arctangent_to_rounding():
    random = np.random.default_rng(1)
    joins = np.arange(16)[:, None] * np.pi / 8 + [1e-15, 1e-9, 1e-4, np.pi / 8 - 1e-9]
    turns = np.concatenate([random.uniform(0, 2 * np.pi, 20_000), joins.ravel()])
    lengths = 10 ** random.uniform(-8, 8, len(turns))
    x, y = lengths * np.cos(turns), lengths * np.sin(turns)
    assert probes.angles(x, y) == pytest.approx(np.arctan2(y, x) % (2 * np.pi), rel=1e-15, abs=0)


def test_angles_on_the_axes():
    angles = probes.angles(np.array([2.0, 0, -2, 0]), np.array([0.0, 2, 0, -2]))
    assert angles.tolist() == [0, np.pi / 2, np.pi, 3 * np.pi / 2]


@pytest.mark.parametrize("count", [0, 1, 2, 16, 17, 100, 5000])
@pytest.mark.parametrize("spread", ["random", "repeated", "small", "bunched", "largest"])
def test_ranks_sort_stably_however_they_are_spread(count, spread):
    random = np.random.default_rng(count)
    bits = random.integers(0, 2**64, count, np.uint64)
    ranks = {
        "random": bits,
        "repeated": bits[np.arange(count) % (1 + count // 3)],
        "small": bits % np.uint64(3),
        "bunched": bits >> (bits % np.uint64(60)),
        "largest": ~(bits % np.uint64(2)),
    }[spread]
    assert probes.rank_order(ranks) == np.argsort(ranks, kind="stable").tolist()


@pytest.mark.usefixtures("_either_instructions")
@pytest.mark.parametrize(("width", "offset"), [(1, 0), (12, 0), (200, -100), (12, 9000)])
def test_the_grid_finds_the_discs_that_brute_force_does_as_they_come_and_go(width, offset):
    random, count = np.random.default_rng(width), 1500
    centres, radii = offset + random.uniform(0, width, (count, 2)), random.uniform(0, 3, count)
    grid, present = probes.DiscGrid(3, 100), np.zeros(count, bool)
    for disc in range(count):
        grid.add(*centres[disc], radii[disc])
        present[disc] = True
        for gone in np.flatnonzero(present & (random.random(count) < (0.8 if disc % 500 == 499 else 0.005))):
            grid.remove(gone)
            present[gone] = False
        # On the very edge of a disc, where rounding would lose it.
        point = centres[disc] + radii[disc] * np.array([0.6, -0.8])
        beyond = np.where(present, np.hypot(*(centres - point).T) - radii, np.inf)
        found = grid.holding(*point)
        assert len(found) == len(set(found))
        assert set(np.flatnonzero(beyond <= 1e-9)) <= set(found) <= set(np.flatnonzero(beyond < 0.03))


def test_vector_instructions_change_no_outbreak():
    compiled = compile_scenario(starter())
    try:
        rtree.use_vector_instructions(False)
        portable = Runner(compiled, seed=1, exposures=True).run(range(1, 21))
    finally:
        rtree.use_vector_instructions(True)
    wide = Runner(compiled, seed=1, exposures=True).run(range(1, 21))
    assert wide.units["vaccinated"].any()
    np.testing.assert_equal(vars(portable), vars(wide))
