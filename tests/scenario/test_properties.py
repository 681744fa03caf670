"""What holds for any accepted scenario."""

import pickle

import numpy as np
import tomli
from hypothesis import given

from naadsm.formats.toml_writing import parameters_digest, scenario_toml
from naadsm.scenario import Scenario
from naadsm.scenario.doubts import doubts
from naadsm.scenario.resolving import resolve
from naadsm.scenario.tidying import tidied
from naadsm.simulation.compiling import compile_scenario
from naadsm.simulation.records import STOP_REASONS
from naadsm.simulation.runner import Runner
from tests.support.properties import seeded
from tests.support.strategies import scenarios


def through_toml(scenario):
    tables = tomli.loads(scenario_toml(scenario, population="units.csv"))
    assert (tables.pop("format_version"), tables.pop("population")) == (1, "units.csv")
    return Scenario(population=scenario.population, **tables)


@seeded
@given(scenarios())
def test_it_survives_toml_pickling_and_tidying(scenario):
    for copy in (through_toml(scenario), pickle.loads(pickle.dumps(scenario))):
        assert copy == scenario
        assert hash(copy) == hash(scenario)
        assert parameters_digest(copy) == parameters_digest(scenario)
        assert resolve(copy) == resolve(scenario)
    assert resolve(through_toml(tidied(scenario))) == resolve(scenario)
    assert all(str(doubt).endswith(".") for doubt in doubts(scenario))


@seeded
@given(scenarios())
def test_it_runs_to_an_end(scenario):
    records = Runner(compile_scenario(scenario), seed=1, events=True, exposures=True).run([1, 2, 3])
    assert records.iterations["iteration"].tolist() == [1, 2, 3]
    assert (records.iterations["days"] <= scenario.run.max_days).all()
    assert (records.iterations["stop_reason"] != STOP_REASONS.index("running")).all()
    assert all(np.isfinite(column).all() for table in (records.days, records.zones) for column in table.values())
