"""What every release must keep. docs/contributing.md says when each fixture may change."""

from pathlib import Path

import pandas as pd
import pytest

import naadsm
from tools.promises import promises

FIXTURES = Path(__file__).parent / "fixtures"
VERSION_1 = FIXTURES / "version-1"

pytestmark = pytest.mark.filterwarnings("error::naadsm.InputWarning")


def test_public_names_signatures_flags_and_keys_are_those_promised():
    promised, offered = set((FIXTURES / "promises.txt").read_text(encoding="utf-8").splitlines()), set(promises())
    assert not promised - offered, "users' programs depend on these"
    assert not offered - promised, "these would be promised for good: if that is meant, add them to promises.txt"


def test_a_version_1_scenario_opens_whole():
    scenario = naadsm.load(VERSION_1 / "scenario.toml")
    assert (len(scenario.population), scenario.population.ids[0]) == (300, "001")
    assert scenario.vaccination.rings[1].inner_radius_km == 3
    assert scenario.spread.direct.by_pair["swine"]["swine"].rate_per_day == 0.25
    assert scenario == naadsm.open_results(VERSION_1 / "results").scenario


def test_a_version_1_result_folder_opens_whole():
    results = naadsm.open_results(VERSION_1 / "results")
    written = pd.read_csv(VERSION_1 / "results" / "iterations.csv")
    assert (results.finished, results.seed, len(results)) == (True, 1, 3)
    read = results.iterations[written.columns].astype({"stop_reason": str})
    pd.testing.assert_frame_equal(read, written, check_dtype=False)
    infected = written["infected_units"].sum()
    assert results.daily()["new_infected_units"].sum() == infected > 0
    assert len(results.events().query("event == 'infection' and day > 0")) == infected
    assert results.units()["times_destroyed"].sum() == written["destroyed_units"].sum() > 0
    assert results.totals("zone")["zone_area_km2"].sum() == pytest.approx(written["zone_area_km2"].sum())
    assert results.costs()["cost"].sum() == pytest.approx(written["total_cost"].sum())
    assert len(results.index_cases()) == written["initially_infected_units"].sum()


def test_a_seed_gives_the_outbreaks_of_the_baseline():
    baseline = pd.read_csv(FIXTURES / "baseline.csv")
    totals = naadsm.run(naadsm.load(VERSION_1 / "scenario.toml"), iterations=len(baseline), seed=1).iterations
    pd.testing.assert_frame_equal(totals[baseline.columns].astype({"stop_reason": str}), baseline, check_dtype=False)
