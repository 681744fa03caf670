import errno
import json
import os
import pickle
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest

from naadsm import InputError, InputWarning, Results, open_results
from naadsm.results import stored_parts
from naadsm.results.folder import ResultsFolder
from naadsm.results.parts import Recording
from tests.support.results import ITERATIONS, SEED, busy_results, busy_scenario, simulate, store

FIRST, REST = range(1, 6), range(6, 13)
QUESTIONS = {
    "iterations": lambda results: results.iterations,
    "daily": lambda results: results.daily(),
    "types": lambda results: results.daily("production_type"),
    "causes": lambda results: results.daily("cause"),
    "zones": lambda results: results.daily("zone"),
    "totals": lambda results: results.totals("production_type"),
    "units": lambda results: results.units(),
    "events": lambda results: results.events(),
    "index cases": lambda results: results.index_cases(),
    "costs": lambda results: results.costs(["item", "day"]),
    "summary": lambda results: results.summary(),
    "curve": lambda results: results.curve("new_total_cost"),
}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    return store(tmp_path_factory.mktemp("stored") / "out", exposures=True).path


@pytest.fixture
def copy(finished, tmp_path):
    return Path(shutil.copytree(finished, tmp_path / "moved"))


@pytest.fixture
def recording():
    return Recording(busy_scenario(), seed=SEED, exposures=True)


def files(path):
    return {file.relative_to(path): file.read_bytes() for file in path.rglob("*") if file.is_file()}


def resume_and_compare(path, recording, finished):
    folder = ResultsFolder.open(path)
    folder.resume(recording, wanted=ITERATIONS)
    for part in simulate(recording, *folder.missing()):
        folder.add(part)
    folder.finish()
    assert not list(path.rglob("*.partial"))
    assert (path / "iterations.csv").read_bytes() == (finished / "iterations.csv").read_bytes()
    for table in ("daily", "events", "units"):
        pd.testing.assert_frame_equal(pd.read_parquet(path / table), pd.read_parquet(finished / table))


@pytest.mark.parametrize("question", QUESTIONS)
def test_results_do_not_depend_on_parts_or_storage(finished, question):
    answers = [QUESTIONS[question](results) for results in (open_results(finished), busy_results())]
    pd.testing.assert_frame_equal(*answers, check_exact=True)


def test_other_programs_read_the_same_tables(copy):
    results = open_results(copy)
    assert (results.seed, results.scenario, results.finished, len(results)) == (SEED, busy_scenario(), True, 12)
    loosely = {"check_dtype": False, "check_categorical": False, "rtol": 1e-14}
    table = results.iterations
    pd.testing.assert_frame_equal(pd.read_parquet(copy / "iterations"), table, **loosely)
    from_csv = pd.read_csv(copy / "iterations.csv")
    pd.testing.assert_frame_equal(from_csv, table.astype({"stop_reason": str}), **loosely)
    shared = ["iteration", "day", "event", "detail", "unit_id", "source_id", "zone", "source_zone"]
    pd.testing.assert_frame_equal(pd.read_parquet(copy / "events")[shared], results.events()[shared], **loosely)
    stored = pd.read_parquet(copy / "units")
    units = results.units().iloc[stored.pop("unit")].reset_index(drop=True)
    pd.testing.assert_frame_equal(stored, units[stored.columns], **loosely)


def test_parts_are_pickled_and_added_from_threads(tmp_path, recording, finished):
    remote = pickle.loads(pickle.dumps(recording))
    parts = pickle.loads(pickle.dumps(simulate(remote, *(range(n, n + 1) for n in ITERATIONS))))
    folder = ResultsFolder.create(tmp_path, recording=recording, wanted=ITERATIONS)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(folder.add, reversed(parts)))
    assert folder.missing() == []
    resume_and_compare(tmp_path, recording, finished)


def test_an_unfinished_folder_says_so(tmp_path):
    folder = store(tmp_path, [FIRST], finish=False)
    with pytest.warns(InputWarning, match="is unfinished: it holds 5 of 12 iterations"):
        results = open_results(tmp_path)
    assert not results.finished
    assert "UNFINISHED, 5 of 12" in repr(results)
    assert results.units()["share_destroyed"].max() == 1
    assert (tmp_path / "UNFINISHED.txt").exists()
    assert not (tmp_path / "iterations.csv").exists()
    with pytest.raises(InputError, match="lacks iterations 6 to 12"):
        folder.finish()


def test_a_folder_without_parts_has_no_tables(tmp_path):
    with pytest.raises(InputError, match="No iteration of this run has finished"):
        store(tmp_path, [], finish=False).results().summary()


@pytest.mark.parametrize("renames", range(7))
def test_a_kill_between_renames_loses_only_that_part(tmp_path, recording, finished, monkeypatch, renames):
    folder = store(tmp_path / "out", [FIRST], finish=False, exposures=True)
    done, rename = [], os.replace

    def copy_as_a_kill_would_leave_it(source, target):
        if len(done) == renames:
            shutil.copytree(folder.path, tmp_path / "killed")
        done.append(rename(source, target))

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", copy_as_a_kill_would_leave_it)
        folder.add(*simulate(recording, range(6, 9)))
    with pytest.warns(InputWarning, match="5 of 12"):
        assert set(open_results(tmp_path / "killed").daily()["iteration"]) == set(FIRST)
    resume_and_compare(tmp_path / "killed", recording, finished)


@pytest.mark.parametrize("table", ["daily", "events", "iterations"])
def test_a_full_disk_leaves_nothing_behind(tmp_path, recording, monkeypatch, table):
    folder = store(tmp_path, [FIRST], finish=False, exposures=True)
    before, write, (part,) = files(tmp_path), stored_parts.write_parquet, simulate(recording, REST)

    def fill_up(path, *arguments, **options):
        write(path, *arguments, **options)
        if path.parent.name == table:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(stored_parts, "write_parquet", fill_up)
        with pytest.raises(OSError, match="No space"):
            folder.add(part)
    assert files(tmp_path) == before
    folder.add(part)
    assert folder.missing() == []


def test_a_damaged_or_missing_file_is_named_and_run_again(copy, recording, finished):
    first, second, _ = sorted((copy / "daily").iterdir())
    first.write_bytes(first.read_bytes()[:100])
    with pytest.raises(InputError, match=f"{first.name} cannot be read.*--resume"):
        open_results(copy).daily()
    second.unlink()
    with pytest.warns(InputWarning, match="8 of 12"):
        open_results(copy)
    resume_and_compare(copy, recording, finished)


def test_no_iteration_is_counted_twice(tmp_path, recording):
    folder = store(tmp_path, [FIRST], finish=False, exposures=True)
    parts = simulate(recording, FIRST, range(5, 8), range(12, 14))
    with pytest.raises(InputError, match="both hold iterations 1 to 5"):
        folder.add(parts[0])
    with pytest.raises(InputError, match="both hold iteration 5"):
        Results(recording, parts=parts, wanted=ITERATIONS)
    with pytest.raises(InputError, match="is for iterations 1 to 12, and cannot take iterations 12 to 13"):
        folder.add(parts[2])
    assert folder.missing() == [REST]


def test_extending_takes_away_what_would_be_out_of_date(copy, recording):
    folder = ResultsFolder.open(copy)
    with pytest.raises(InputError, match="already holds iterations 6 to 12"):
        folder.resume(recording, wanted=range(1, 10))
    folder.resume(recording, wanted=range(1, 20))
    assert ResultsFolder.open(copy).missing() == [range(13, 20)]
    assert [(copy / name).exists() for name in ("iterations.csv", "units", "UNFINISHED.txt")] == [False, False, True]


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({}, {"seed": 2}, f"the seed is 2, not {SEED}"),
        ({"run.max_days": 46}, {}, "the scenario's parameters differ"),
        ({}, {"exposures": False}, "counts only, not events and exposures"),
        ({}, {"policy": True}, "with a policy, not without"),
        ({}, {"outputs": {"mine": len}}, r"own outputs are \['mine'\], not \[\]"),
    ],
)
def test_another_run_cannot_resume(copy, changes, options, message):
    other, before = (
        Recording(busy_scenario().replace(changes), **{"seed": SEED, "exposures": True} | options),
        files(copy),
    )
    with pytest.raises(InputError, match=message):
        ResultsFolder.open(copy).resume(other, wanted=ITERATIONS)
    assert files(copy) == before


def test_parts_are_copied_between_folders_of_one_run(tmp_path, finished):
    source = ResultsFolder.open(finished)
    merged = ResultsFolder.create(tmp_path / "merged", recording=source.recording, wanted=ITERATIONS)
    for part in source.parts():
        merged.copy_part(part)
    merged.finish()
    assert files(merged.path) == files(finished)
    with pytest.raises(InputError, match="holds a different run"):
        store(tmp_path / "other", [], finish=False).copy_part(source.parts()[0])


def test_a_file_of_another_run_is_noticed(copy, tmp_path):
    other = store(tmp_path / "other", scenario=busy_scenario().replace({"run.max_days": 5})).path
    shutil.copytree(other / "daily", copy / "daily", dirs_exist_ok=True)
    with pytest.raises(InputError, match="belongs to another run"):
        open_results(copy).daily()


def test_overwriting_is_asked_for_and_spares_users_files(copy, recording):
    (copy / "notes.txt").write_text("mine")
    before, earlier = files(copy), open_results(copy)
    with pytest.raises(InputError, match=r"already holds results.*--overwrite"):
        ResultsFolder.create(copy, recording=recording, wanted=FIRST)
    assert files(copy) == before
    folder = ResultsFolder.create(copy, recording=recording, wanted=ITERATIONS, overwrite=True)
    assert folder.missing() == [ITERATIONS]
    assert (copy / "notes.txt").read_text() == "mine"
    folder.add(*simulate(recording, REST))
    with pytest.raises(InputError, match="overwritten since it was opened"):
        earlier.daily(iterations=7)


def test_only_a_results_folder_is_ever_overwritten(tmp_path, recording):
    (tmp_path / "scenario.toml").write_text("mine")
    (tmp_path / "manifest.json").write_text('{"name": "my web app"}')
    before = files(tmp_path)
    for path, message in ((tmp_path, "not a results folder"), (tmp_path / "scenario.toml", "is a file")):
        with pytest.raises(InputError, match=message):
            ResultsFolder.create(path, recording=recording, wanted=FIRST, overwrite=True)
        with pytest.raises(InputError, match=message):
            open_results(path)
    assert files(tmp_path) == before
    with pytest.raises(InputError, match="does not exist"):
        open_results(tmp_path / "nowhere")


@pytest.mark.parametrize(
    ("change", "message"),
    [({"format_version": 2}, "version 2 of the results format.*newer naadsm"), ({"wanted": None}, "is damaged")],
)
def test_an_unknown_manifest_is_refused(copy, change, message):
    manifest = copy / "manifest.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_bytes()) | change))
    with pytest.raises(InputError, match=message):
        open_results(copy)


def test_an_edited_scenario_is_never_taken_for_the_runs(copy, recording):
    scenario = copy / "scenario.toml"
    scenario.write_bytes(scenario.read_bytes().replace(b"\n", b"\r\n"))
    assert open_results(copy).scenario == busy_scenario()
    scenario.write_bytes(scenario.read_bytes().replace(b"1400", b"1"))
    assert len(open_results(copy).iterations) == 12
    with pytest.raises(InputError, match=r"scenario\.toml has changed"):
        open_results(copy).costs()
    scenario.unlink()
    ResultsFolder.open(copy).resume(recording, wanted=ITERATIONS)
    assert ResultsFolder.open(copy).recording.scenario == busy_scenario()


def test_storing_and_the_headline_import_no_slow_library(tmp_path):
    program = f"""
import sys
from naadsm.results.headline import headline
from tests.support.results import store
assert len(headline(store({str(tmp_path)!r}, exposures=True).results())) == 6
print([name for name in ("pandas", "scipy", "lxml") if name in sys.modules])
"""
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=Path(__file__).parents[2], capture_output=True, text=True
    )
    assert (done.stdout, done.stderr) == ("[]\n", "")
