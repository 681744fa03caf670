"""What holds in every outbreak, whatever the scenario."""

import numpy as np
import pandas as pd
from hypothesis import example, given

import naadsm
from naadsm.population.states import STATES
from naadsm.scenario.base import to_data
from tests.support.properties import seeded
from tests.support.scenarios import starter
from tests.support.strategies import scenarios

STATE_COLUMNS = [*STATES[:-1], "already_destroyed"]


def check_counts(results):
    daily, population = results.daily(), results.scenario.population
    assert (daily[[f"{state}_units" for state in STATE_COLUMNS]].sum(axis=1) == len(population)).all()
    assert (daily[[f"{state}_animals" for state in STATE_COLUMNS]].sum(axis=1) == population.sizes.sum()).all()
    assert (daily.select_dtypes("number") >= 0).all(axis=None)
    assert (daily["new_destroyed_units"] <= daily["destruction_capacity"]).all()
    assert (daily["new_vaccinated_units"] <= daily["vaccination_capacity"]).all()
    assert (daily["new_infected_units"] <= daily["new_adequate_exposures"]).all()
    assert (daily["new_adequate_exposures"] <= daily["new_exposures"]).all()


def check_quarantine(results):
    events = results.events().astype({"unit_id": object, "source_id": object})
    contacts = events[events["event"].isin(["exposure", "adequate_exposure"])]
    for event, kinds in [("quarantine", ["direct"]), ("destruction", ["direct", "indirect", "airborne"])]:
        closed_on = events[events["event"] == event].set_index(["iteration", "unit_id"])["day"]
        assert closed_on.index.is_unique
        barred = contacts[contacts["detail"].isin(kinds)]
        for end in ("source_id", "unit_id"):
            since = closed_on.reindex(pd.MultiIndex.from_frame(barred[["iteration", end]])).to_numpy(float)
            assert not np.any(barred["day"].to_numpy() > since)


def without_transit(scenario):
    """An exposure is logged on arrival, which is then the day it was made."""

    def strip(table):
        return {
            key: strip(item) if isinstance(item, dict) else item for key, item in table.items() if key != "delay_days"
        }

    return scenario.replace({"spread": strip(to_data(scenario.spread))})


@seeded
@example(starter())
@given(scenarios())
def test_counts_add_up_capacities_hold_and_closed_units_make_no_contact(scenario):
    check_counts(naadsm.run(scenario, iterations=3, seed=1, workers=1))
    check_quarantine(naadsm.run(without_transit(scenario), iterations=3, seed=1, workers=1, record="exposures"))


@seeded
@example(starter())
@given(scenarios())
def test_an_iteration_is_the_same_alone_stepped_and_with_everything_recorded(scenario):
    in_batch = naadsm.run(scenario, iterations=3, seed=1, workers=1).iteration(3).daily()
    assert naadsm.run(scenario, iterations=range(3, 4), seed=1, record="exposures").daily().equals(in_batch)
    simulation = naadsm.Simulation(scenario, seed=1, iteration=3)
    while not simulation.finished:
        simulation = simulation.fork()
        simulation.step()
    assert simulation.results().daily().equals(in_batch)
