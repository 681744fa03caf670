"""Runs in folders: resuming, extending, refusing, and surviving."""

import errno
import functools
import os
import signal
import subprocess
import sys

import pytest

import naadsm
from naadsm.batch.locking import locked
from naadsm.errors import IterationError
from naadsm.results import folder as folder_module
from tests.support.batches import (
    RATE,
    assert_same_results,
    contents,
    cull_on_day_five,
    doubled,
    fail_in_iteration_seven,
    outbreak,
    saved,
    start_python,
    wait_until,
)


@functools.cache
def uninterrupted(iterations=200):
    return naadsm.run(outbreak(), iterations=iterations, seed=1, workers=1)


def interrupt(done, total):
    if done >= 10:
        raise KeyboardInterrupt


def unfinished(folder):
    with pytest.warns(naadsm.InputWarning, match="(?i)unfinished|not finished"):
        results = naadsm.open_results(folder)
    assert not results.finished
    assert not (folder / "iterations.csv").exists()
    return results


@pytest.mark.parametrize("workers", [1, 4])
def test_resuming_keeps_the_finished_parts_and_ends_as_an_uninterrupted_run(workers, tmp_path):
    with pytest.raises(KeyboardInterrupt, match="Continue with --resume"):
        naadsm.run(outbreak(), iterations=200, seed=1, workers=workers, out=tmp_path / "a", progress=interrupt)
    kept, parts, calls = len(unfinished(tmp_path / "a")), contents(tmp_path / "a" / "daily"), []
    resumed = naadsm.run(outbreak(), out=tmp_path / "a", resume=True, progress=lambda *call: calls.append(call))
    assert kept >= 10
    assert calls[0] == (kept, 200)
    assert parts.items() <= contents(tmp_path / "a" / "daily").items()
    assert_same_results(resumed, uninterrupted())
    naadsm.run(outbreak(), iterations=200, seed=1, out=tmp_path / "b")
    assert (tmp_path / "a" / "iterations.csv").read_bytes() == (tmp_path / "b" / "iterations.csv").read_bytes()


def test_resume_starts_a_run_and_extends_it_with_its_drawn_seed_and_records(tmp_path):
    first = naadsm.run(outbreak(), iterations=20, record="events", out=tmp_path / "new", resume=True)
    longer = naadsm.run(outbreak(), iterations=45, out=tmp_path / "new", resume=True)
    whole = naadsm.run(outbreak(), iterations=45, seed=first.seed, record="events")
    assert_same_results(longer, whole)
    assert longer.events().equals(whole.events())
    assert len(naadsm.run(outbreak(), out=tmp_path / "new", resume=True)) == 45


def test_run_settings_edited_in_the_scenario_are_not_ignored(tmp_path):
    scenario = outbreak().replace({"run.seed": 1})
    naadsm.run(scenario, out=tmp_path)
    assert len(naadsm.run(scenario.replace({"run.iterations": 15}), out=tmp_path, resume=True)) == 15
    with pytest.raises(naadsm.InputError, match="the seed is 2, not 1"):
        naadsm.run(scenario.replace({"run.seed": 2, "run.iterations": 15}), out=tmp_path, resume=True)


@pytest.mark.parametrize(
    ("changes", "arguments", "message"),
    [
        ({RATE: 0.3}, {}, "the scenario's parameters differ"),
        ({"rules": "adsm-3.5"}, {}, "the scenario's parameters differ"),
        ({}, {"seed": 2}, "the seed is 2, not 1"),
        ({}, {"iterations": 5}, "already holds"),
        ({}, {"record": "events"}, "what is recorded"),
        ({}, {"policy": cull_on_day_five}, "with a policy"),
        ({}, {"outputs": {"twice": doubled}}, "your own outputs"),
        ({}, {"resume": False}, "already holds results"),
        ({}, {"resume": False, "overwrite": True, "workers": 0}, "workers is 0"),
    ],
)
def test_a_different_run_is_refused_and_the_folder_left_as_it_was(changes, arguments, message, tmp_path):
    naadsm.run(outbreak(), seed=1, out=tmp_path)
    before = contents(tmp_path)
    with pytest.raises(naadsm.InputError, match=message):
        naadsm.run(outbreak().replace(changes), **{"out": tmp_path, "resume": True, **arguments})
    assert contents(tmp_path) == before


def test_a_failed_run_is_unfinished_and_takes_no_other_policy(tmp_path):
    with pytest.raises(IterationError, match="Iteration 7"):
        naadsm.run(outbreak(), iterations=10, seed=1, out=tmp_path, policy=fail_in_iteration_seven)
    assert len(unfinished(tmp_path)) < 7
    with pytest.raises(naadsm.InputError, match="the policy is cull_on_day_five, not fail_in_iteration_seven"):
        naadsm.run(outbreak(), out=tmp_path, resume=True, policy=cull_on_day_five)


def test_overwriting_replaces_a_run_but_never_other_files(tmp_path):
    naadsm.run(outbreak(), iterations=300, seed=2, out=tmp_path / "out")
    naadsm.run(outbreak(), iterations=200, seed=1, out=tmp_path / "out", overwrite=True)
    assert_same_results(naadsm.open_results(tmp_path / "out"), uninterrupted())
    for arguments in ({"overwrite": True}, {"resume": True}):
        with pytest.raises(naadsm.InputError, match="not a results folder"):
            naadsm.run(outbreak(), out=tmp_path, **arguments)
    assert os.listdir(tmp_path) == ["out"]


@pytest.mark.parametrize(("workers", "files"), [(1, 0), (1, 9), (3, 15)])
def test_a_full_disk_loses_no_finished_part(workers, files, tmp_path, monkeypatch):
    write_table, room = folder_module.write_table, iter(range(files))

    def write_until_full(path, *arguments, **keywords):
        if next(room, None) is None:
            path.write_bytes(b"PAR1 half a file")
            raise OSError(errno.ENOSPC, "No space left on device")
        write_table(path, *arguments, **keywords)

    with monkeypatch.context() as patch:
        patch.setattr(folder_module, "write_table", write_until_full)
        with pytest.raises(OSError, match=r"(?s)No space left.*finished parts are safe"):
            naadsm.run(outbreak(), iterations=200, seed=1, workers=workers, out=tmp_path)
    assert not list(tmp_path.rglob("*.partial"))
    assert len(unfinished(tmp_path)) < 200
    assert_same_results(naadsm.run(outbreak(), out=tmp_path, resume=True), uninterrupted())


@pytest.mark.parametrize("arguments", [{"resume": True}, {"overwrite": True}])
def test_a_folder_that_this_process_is_writing_is_refused(arguments, tmp_path):
    naadsm.run(outbreak(), out=tmp_path)
    with locked(tmp_path), pytest.raises(naadsm.InputError, match="Another run is writing"):
        naadsm.run(outbreak(), out=tmp_path, **arguments)
    assert naadsm.run(outbreak(), out=tmp_path, **arguments).finished


@pytest.mark.parametrize("ending", ["kill", "interrupt"])
def test_another_process_holds_its_folder_until_it_is_stopped(ending, tmp_path):
    if ending == "interrupt" and sys.platform == "win32":
        pytest.skip("Ctrl-C cannot be sent to one process")
    path, out = saved(outbreak(), tmp_path / "scenario.toml"), tmp_path / "out"
    words = ["-m", "naadsm", "run", path, "--iterations", 10**8, "--seed", 1, "--workers", 2, "--out", out]
    # A shell that runs the tests in the background leaves them deaf to Ctrl-C, and their children too.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = start_python(*words, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    signal.signal(signal.SIGINT, handler)
    try:
        wait_until(lambda: len(list(out.glob("iterations/part-*"))) >= 3, process=process)
        with pytest.raises(naadsm.InputError, match="Another run is writing"):
            naadsm.run(outbreak(), out=out, resume=True)
        if ending == "interrupt":
            process.send_signal(signal.SIGINT)
            printed, errors = process.communicate(timeout=60)
            assert (process.returncode, printed) == (130, "")
            assert "Continue with --resume" in errors
            assert "Traceback" not in errors
    finally:
        process.kill()
        process.communicate()
    count = int(unfinished(out).iterations["iteration"].max()) + 30
    assert_same_results(naadsm.run(naadsm.load(path), iterations=count, out=out, resume=True), uninterrupted(count))
    assert not list(out.rglob("*.partial"))
