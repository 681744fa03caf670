import copy
import pickle
import threading

import numpy as np
import pytest

import naadsm
from naadsm import InputError, Simulation
from tests.support.farms import CERTAIN_DETECTION, daily_contact, farm, farms, happened, scenario_of
from tests.support.scenarios import starter


def under_way():
    """A large outbreak of the starter scenario, on day 25."""
    totals = naadsm.run(starter(), iterations=10, seed=1).iterations
    simulation = Simulation(starter(), seed=1, iteration=int(totals["infected_units"].idxmax()) + 1)
    simulation.run(until=25)
    assert simulation.known.detected_units > 0
    return simulation


def ending(simulation):
    simulation.run()
    return simulation.results().events()


def row_of_farms(**tables):
    population = farms(a=farm(state="clinical", size=10), b=farm(1, size=20), c=farm(2, size=30), d=farm(9, size=40))
    return Simulation(scenario_of(population, days=10, **tables), seed=1)


def test_stepping_gives_the_very_results_of_a_batch():
    batch, simulation = naadsm.run(starter(), iterations=8, seed=1), Simulation(starter(), seed=1, iteration=7)
    while not simulation.finished:
        simulation.step()
    assert simulation.results().iterations.equals(batch.iterations.iloc[[6]].reset_index(drop=True))
    assert simulation.results().events().equals(batch.events(7))
    assert (simulation.day, simulation.stop_reason) == (batch.iteration(7)["days"], "outbreak-end")


def test_the_arrays_agree_with_the_counts_and_the_results():
    simulation = under_way()
    known, truth, today = simulation.known, simulation.truth, simulation.results().daily(cumulative=True).iloc[-1]
    assert known.detected.sum() == known.detected_units == today["cumulative_detected_units"]
    assert known.destroyed.sum() == known.destroyed_units == today["cumulative_destroyed_units"]
    assert known.vaccinated.sum() == known.vaccinated_units == today["cumulative_vaccinated_units"]
    assert known.quarantined.sum() == today["cumulative_quarantined_units"]
    assert known.awaiting_destruction.sum() == known.destruction_queue_units == today["destruction_queue_units"]
    assert known.awaiting_vaccination.sum() == known.vaccination_queue_units == today["vaccination_queue_units"]
    assert known.in_zone.sum() == (known.zones < len(known.zone_names)).sum() == today["zone_units"]
    assert np.nanmin(known.detection_day) == known.first_detection_day
    assert truth.in_state("latent").sum() == today["latent_units"]
    assert truth.active.sum() == truth.active_units
    assert truth.infected_units == today["cumulative_infected_units"]


def test_the_authorities_do_not_know_of_undetected_units():
    simulation = row_of_farms()
    simulation.step()
    assert simulation.truth.active.tolist() == [True, False, False, False]
    assert not simulation.known.detected.any()
    assert simulation.known.first_detection_day is None


def test_arrays_are_read_only_and_keep_their_day():
    simulation = row_of_farms(spread={"direct": daily_contact(1)})
    simulation.step()
    states = simulation.truth.states
    with pytest.raises(ValueError, match="read-only"):
        states[0] = 0
    simulation.step()
    assert (states[1], simulation.truth.states[1]) == (0, 1)


@pytest.mark.parametrize("units", [[1, 2], ["b", "c"], np.array([False, True, True, False]), range(1, 3)])
def test_units_are_given_by_position_id_or_mask(units):
    simulation = row_of_farms()
    simulation.quarantine(units)
    assert simulation.known.quarantined.tolist() == [False, True, True, False]


def test_a_quarantine_diverts_shipments():
    simulation = row_of_farms(spread={"direct": daily_contact(1, latent_can_infect=False)})
    simulation.quarantine(["b"])
    simulation.run()
    assert happened(simulation.results(), "infection") == [(0, "a"), (1, "c")]


def test_orders_wait_for_capacity_and_are_counted_and_priced():
    simulation = row_of_farms(
        destruction={"capacity_per_day": 1},
        vaccination={"immune_days": 9, "days_to_immunity": 0, "capacity_per_day": 1},
        prices={"disposal_per_animal": 2, "vaccination_per_animal": 1},
    )
    simulation.destroy(["c", "b"])
    simulation.vaccinate(["d"])
    assert (simulation.known.destruction_queue_units, simulation.known.vaccination_queue_units) == (2, 1)
    simulation.run()
    results = simulation.results()
    assert happened(results, "destruction", "detail") == [(1, "c", "ordered"), (2, "b", "ordered")]
    assert happened(results, "vaccination", "detail") == [(1, "d", "ordered")]
    assert results.iteration(1)["total_cost"] == 2 * (30 + 20) + 40


def test_capacity_can_be_replaced_and_restored():
    simulation = row_of_farms(destruction={"capacity_per_day": 1})
    simulation.destroy(["b", "c", "d"])
    for capacity in (0, 2, None):
        simulation.set_destruction_capacity(capacity)
        simulation.step()
    assert simulation.results().daily()["new_destroyed_units"].tolist() == [0, 2, 1]


def test_vaccination_capacity_applies_to_the_models_own_rings():
    vaccination = {"immune_days": 9, "days_to_immunity": 0, "capacity_per_day": 0, "rings": [{"radius_km": 20}]}
    vaccination["triggers"] = [{"kind": "detections", "units": 1}]
    simulation = row_of_farms(detection=CERTAIN_DETECTION, vaccination=vaccination)
    simulation.run(until=3)
    simulation.set_vaccination_capacity(2)
    simulation.run(until=5)
    assert simulation.results().daily()["new_vaccinated_units"].tolist() == [0, 0, 0, 2, 1]


def test_movement_can_be_scaled_by_kind_of_contact():
    contact = daily_contact(1, rate_per_day=4, infection_probability=0)
    simulation = row_of_farms(spread={"direct": contact, "indirect": contact})
    for multiplier, kind in [(0.5, "direct"), (0, None), (1, None)]:
        simulation.set_movement_multiplier(multiplier, contact=kind, production_type="cattle")
        simulation.step()
    assert simulation.results().daily()["new_exposures"].tolist() == [6, 0, 8]


@pytest.mark.parametrize(
    "duplicate", [Simulation.fork, copy.copy, copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))]
)
def test_a_copy_is_exact_and_independent(duplicate):
    simulation = under_way().fork(seed=5)
    simulation.vaccinate(range(40))
    simulation.run(until=28)
    twin, meddled_with = duplicate(simulation), duplicate(simulation)
    meddled_with.destroy(meddled_with.truth.active)
    assert simulation.day == twin.day == 28
    other, expected = ending(meddled_with), ending(simulation)
    assert ending(twin).equals(expected)
    assert not other.equals(expected)


def test_a_seeded_fork_has_the_same_past_and_a_future_of_its_own():
    simulation = under_way()
    one, again, two = (ending(simulation.fork(seed=seed)) for seed in (1, 1, 2))
    own = ending(simulation)
    assert one.equals(again)
    assert not one.equals(two)
    assert not one.equals(own)
    assert one.query("day <= 25").equals(own.query("day <= 25"))


@pytest.mark.parametrize(
    ("misuse", "error", "words"),
    [
        (lambda each: each.destroy([4]), IndexError, "4"),
        (lambda each: each.infect([-1]), IndexError, "-1"),
        (lambda each: each.infect([2**40]), IndexError, "1099511627776|1,099,511,627,776"),
        (lambda each: each.quarantine(["z"]), InputError, "No unit has the ID 'z'"),
        (lambda each: each.quarantine([True, False]), InputError, "4"),
        (lambda each: each.quarantine([0.5]), InputError, "positions"),
        (lambda each: each.add_zone_focus([0]), InputError, "no zones"),
        (lambda each: each.set_destruction_capacity(-1), InputError, "units_per_day is -1"),
        (lambda each: each.set_movement_multiplier(float("nan")), InputError, "multiplier is nan"),
        (lambda each: each.set_movement_multiplier(1, production_type="cows"), InputError, "Choose from 'cattle'"),
        (lambda each: each.truth.in_state("ill"), InputError, "no state 'ill'"),
        (lambda each: each.run(until=-1), InputError, "until is -1"),
        (lambda each: each.results(), RuntimeError, "before the first day"),
        (lambda each: (each.run(), each.step()), RuntimeError, "stopped on day 10"),
        (lambda each: (each.run(), each.destroy([0])), RuntimeError, "stopped on day 10"),
        (lambda each: Simulation(each.scenario, iteration=0), InputError, "iteration is 0"),
        (lambda each: Simulation("scenario.toml"), InputError, "Give a Scenario"),
    ],
)
def test_wrong_use_raises(misuse, error, words):
    with pytest.raises(error, match=words):
        misuse(row_of_farms())


def test_a_second_thread_is_turned_away():
    simulation, errors = row_of_farms(), []

    def intrude():
        with pytest.raises(RuntimeError, match="thread") as raised:
            simulation.step()
        errors.append(raised.value)

    with simulation._custody.engine():
        thread = threading.Thread(target=intrude)
        thread.start()
        thread.join()
    assert len(errors) == 1
    simulation.step()
    assert simulation.day == 1


def test_a_policy_is_called_before_each_day_and_cannot_keep_or_run_its_simulation():
    seen = []
    scenario = row_of_farms().scenario
    naadsm.run(scenario, iterations=2, seed=1, policy=lambda each: seen.append((each.iteration, each.day, each)))
    assert [entry[:2] for entry in seen] == [(iteration, day) for iteration in (1, 2) for day in range(10)]
    with pytest.raises(RuntimeError, match="Iteration 1 is over"):
        seen[0][2].fork()
    with pytest.raises(RuntimeError, match="cannot run the simulation"):
        naadsm.run(scenario, iterations=1, seed=1, policy=Simulation.step)
