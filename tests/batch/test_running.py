import functools
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import naadsm
from naadsm.errors import IterationError
from tests.support.batches import (
    assert_same_results,
    cull_on_day_five,
    doubled,
    fail_in_iteration_seven,
    outbreak,
)


@functools.cache
def on_one_worker():
    return naadsm.run(outbreak(), iterations=500, seed=1, workers=1)


def test_the_outbreaks_of_these_tests_vary_and_meet_every_control():
    table = on_one_worker().iterations
    assert table["infected_units"].nunique() > 20
    assert (table[["detected_units", "destroyed_units", "vaccinated_units", "total_cost"]].sum() > 0).all()


@pytest.mark.parametrize("workers", [2, 8, 64])
def test_500_iterations_on_any_number_of_workers_are_those_of_one(workers):
    results = naadsm.run(outbreak(), iterations=500, seed=1, workers=workers)
    assert results.iterations["iteration"].tolist() == list(range(1, 501))
    assert_same_results(results, on_one_worker())


def test_a_folder_written_by_64_workers_holds_the_results_of_one_in_memory(tmp_path):
    assert naadsm.run(outbreak(), iterations=500, seed=1, workers=64, out=tmp_path).path == tmp_path
    assert_same_results(naadsm.open_results(tmp_path), on_one_worker())


def test_workers_really_run_side_by_side():
    together, met = threading.Barrier(3, timeout=60), set()

    def meet(iteration):
        if threading.get_ident() not in met:
            met.add(threading.get_ident())
            together.wait()
        return 0

    naadsm.run(outbreak(), iterations=30, seed=1, workers=3, outputs={"met": meet})
    assert len(met) == 3


def test_iteration_seven_is_the_same_alone():
    alone = naadsm.run(outbreak(), iterations=range(7, 8), seed=1).iterations
    pd.testing.assert_frame_equal(alone, on_one_worker().iterations[6:7].reset_index(drop=True))


def test_an_unseeded_run_draws_a_seed_that_repeats_it():
    first, second = naadsm.run(outbreak()), naadsm.run(outbreak())
    assert first.seed != second.seed
    assert_same_results(first, naadsm.run(outbreak(), seed=first.seed))


def test_arguments_come_before_the_scenario_even_when_the_seed_is_zero():
    scenario = outbreak().replace({"run.seed": 9})
    default, given = naadsm.run(scenario), naadsm.run(scenario, seed=0, iterations=np.int64(3))
    assert (default.seed, len(default), given.seed, len(given)) == (9, 12, 0, 3)


@pytest.mark.parametrize("record", ["events", ["events", "exposures"]])
def test_what_is_recorded_changes_nothing(record, tmp_path):
    results = naadsm.run(outbreak(), seed=1, record=record, out=tmp_path)
    assert_same_results(results, naadsm.run(outbreak(), seed=1))
    assert ("exposure" in set(pd.read_parquet(tmp_path / "events")["event"])) == ("exposures" in record)


def test_outputs_become_columns():
    table = naadsm.run(outbreak(), seed=1, outputs={"twice": doubled}).iterations
    assert table["twice"].tolist() == (2 * table["infected_units"]).tolist()


def test_a_policy_sees_every_day_on_the_calling_thread_and_changes_nothing_by_looking():
    seen = []
    results = naadsm.run(
        outbreak(), seed=1, policy=lambda sim: seen.append((sim.iteration, sim.day, threading.get_ident()))
    )
    days = results.iterations.set_index("iteration")["days"]
    assert seen == [(number, day, threading.get_ident()) for number, last in days.items() for day in range(last)]
    assert_same_results(results, naadsm.run(outbreak(), seed=1))


def test_a_policy_acts_alike_on_any_number_of_workers():
    one, many = (naadsm.run(outbreak(), iterations=60, seed=1, policy=cull_on_day_five, workers=n) for n in (1, 4))
    assert_same_results(one, many)
    assert one.iterations["infected_units"].sum() < on_one_worker().iterations["infected_units"][:60].sum() * 0.75


@pytest.mark.parametrize("workers", [1, 4])
def test_a_failing_iteration_is_named_with_the_call_that_repeats_it(workers):
    with pytest.raises(IterationError) as raised:
        naadsm.run(outbreak(), iterations=10, seed=4, workers=workers, policy=fail_in_iteration_seven)
    assert raised.value.iteration == 7
    assert isinstance(raised.value.__cause__, ZeroDivisionError)
    assert str(raised.value) == (
        "Iteration 7 failed: ZeroDivisionError: no luck\n"
        "To repeat it alone: naadsm.run(scenario, seed=4, iterations=range(7, 8), policy=...)"
    )
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("naadsm")]


def test_a_failing_output_names_its_iteration():
    with pytest.raises(IterationError, match=r"Iteration 5 failed(.|\n)*range\(5, 6\), outputs=\.\.\."):
        naadsm.run(outbreak(), seed=1, outputs={"bad": lambda iteration: 1 / (int(iteration["iteration"]) - 5)})


def test_the_callers_threads_are_used_and_left_open():
    names = set()
    with ThreadPoolExecutor(3, thread_name_prefix="mine") as pool:
        outputs = {"zero": lambda iteration: names.add(threading.current_thread().name[:4]) or 0}
        naadsm.run(outbreak(), executor=pool, outputs=outputs)
        assert names == {"mine"}
        assert_same_results(naadsm.run(outbreak(), iterations=500, seed=1, executor=pool), on_one_worker())


def test_progress_rises_to_the_total_and_is_silent_by_default(capsys):
    calls = []
    naadsm.run(outbreak(), iterations=100, workers=3, progress=lambda *call: calls.append(call))
    naadsm.run(outbreak())
    assert (calls[0], calls[-1], calls) == ((0, 100), (100, 100), sorted(set(calls)))
    assert tuple(capsys.readouterr()) == ("", "")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"iterations": 0}, "iterations is 0. Give a whole number from 1"),
        ({"iterations": 2.5}, "iterations is 2.5"),
        ({"iterations": True}, "iterations is True"),
        ({"iterations": range(10)}, "numbered from 1"),
        ({"iterations": range(1, 10, 2)}, "consecutive"),
        ({"seed": -1}, "seed is -1"),
        ({"seed": 2**64}, "seed is 18446744073709551616"),
        ({"workers": 0}, "workers is 0"),
        ({"executor": "cluster"}, "Give a concurrent.futures executor or a Dask Client"),
        ({"record": "evnts"}, "record is 'evnts'. Give 'events' or 'exposures'"),
        ({"record": True}, "record is True"),
        ({"policy": "cull"}, "policy is 'cull'. Give a function"),
        ({"progress": "yes"}, "progress is 'yes'"),
        ({"shard": (1, 2)}, "must share a seed"),
        ({"shard": (0, 2), "seed": 1}, "The shard's number is 0. Give a whole number from 1 to 2"),
        ({"shard": (1, 13), "seed": 1}, "The number of shards is 13. Give a whole number from 1 to 12"),
        ({"shard": "1/2", "seed": 1}, r"such as \(3, 10\)"),
        ({"until_precision": 0.05}, "Give outputs and their relative errors"),
        ({"until_precision": {"days": 5}}, "such as 0.05 for 5%"),
        ({"until_precision": {"dayz": 0.05}}, "no output 'dayz'. Choose from: days"),
        ({"until_precision": {"days": 0.05}, "shard": (1, 2), "seed": 1}, "cannot run a shard"),
        ({"resume": True, "overwrite": True}, "Choose one"),
        ({"resume": True, "out": None}, "nothing to resume without a folder"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_written(arguments, message, tmp_path):
    with pytest.raises(naadsm.InputError, match=message):
        naadsm.run(outbreak(), **{"out": tmp_path / "out", **arguments})
    assert not (tmp_path / "out").exists()


def test_a_path_is_not_a_scenario():
    with pytest.raises(naadsm.InputError, match=r"naadsm\.load\(path\)"):
        naadsm.run("scenario.toml")
