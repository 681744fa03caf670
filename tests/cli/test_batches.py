"""`naadsm run`, `merge`, `compare` and `sweep`."""

import shlex
import subprocess
import sys

import pandas as pd
import pytest

import naadsm
from naadsm.simulation import runner
from tests.support.batches import RATE, assert_same_results, contents, outbreak, saved
from tests.support.cli import naadsm_command
from tests.support.legacy import adsm_tables, write_database


@pytest.fixture(autouse=True)
def _study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(outbreak(), tmp_path / "a.toml")
    saved(outbreak().replace({"vaccination": None}), tmp_path / "b.toml")


def succeeds(line):
    finished = naadsm_command(*shlex.split(line))
    assert finished.status == 0, finished.stderr
    return finished


def test_a_run_prints_its_summary_and_stores_its_tables():
    printed = succeeds(f"run a.toml --iterations 21 --seed 1 --workers 8 --out out --set {RATE}=0.3").stdout
    expected = naadsm.run(outbreak().replace({RATE: 0.3}), iterations=21, seed=1, workers=1)
    assert_same_results(naadsm.open_results("out"), expected)
    assert pd.read_csv("out/iterations.csv")["infected_units"].equals(expected.iterations["infected_units"])
    line = next(line for line in printed.splitlines() if "infected" in line.lower())
    assert f"{expected.iterations['infected_units'].median():.0f}" in line.split()


def test_python_dash_m_is_the_same_program():
    words = ["run", "a.toml", "--seed", "1", "--quiet"]
    process = subprocess.run([sys.executable, "-m", "naadsm", *words], capture_output=True, text=True, check=True)
    assert process.stdout == naadsm_command(*words).stdout


def test_importing_and_asking_for_help_load_nothing_slow():
    script = "import sys, naadsm, naadsm.cli; naadsm.cli.build_app(); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numpy", "pandas", "pyarrow", "pydantic", "scipy", "matplotlib"} & set(modules)


def test_the_scenario_classes_need_no_import_of_their_own():
    script = "import naadsm; print(naadsm.scenario.Fixed(value=2).value)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "2.0"


def test_a_folder_is_never_overwritten_unasked(tmp_path):
    succeeds("run a.toml --seed 1 --out out")
    before = contents(tmp_path / "out")
    refused = naadsm_command("run", "a.toml", "--seed", 2, "--out", "out")
    assert (refused.status, contents(tmp_path / "out")) == (2, before)
    assert "--overwrite" in refused.stderr
    succeeds("run a.toml --seed 2 --out out --overwrite")
    assert naadsm.open_results("out").seed == 2


def test_one_bad_scenario_does_not_stop_the_rest(tmp_path):
    (tmp_path / "bad.toml").write_text("format_version = 1\ndisease = 3\n")
    finished = naadsm_command("run", "a.toml", "bad.toml", "b.toml", "--out", "out")
    assert finished.status == 2
    assert "1 of 3 scenarios failed: bad" in finished.stderr
    assert "Traceback" not in finished.stderr
    assert [len(naadsm.open_results(f"out/{name}")) for name in "ab"] == [12, 12]


def test_a_failing_iteration_is_named_with_a_command_that_repeats_it(monkeypatch):
    working = runner.Runner.run

    def fail_in_seven(self, iterations, cancelled=None):
        if 7 in iterations:
            raise naadsm.IterationError(7, "MemoryError: out of memory")
        return working(self, iterations, cancelled)

    monkeypatch.setattr(runner.Runner, "run", fail_in_seven)
    finished = naadsm_command("run", "a.toml", "--seed", 4, "--out", "out")
    repeat = "run a.toml --seed 4 --only-iteration 7"
    assert (finished.status, finished.stdout) == (1, "")
    assert f"naadsm {repeat}" in finished.stderr
    assert "Iteration 7 failed" in naadsm_command(*repeat.split()).stderr


def test_a_run_under_adsms_rules_says_how_to_turn_them_off(tmp_path):
    write_database(tmp_path / "old.db", adsm_tables())
    notes = [line for line in succeeds("run old.db --quiet").stderr.splitlines() if "adsm-3.5" in line]
    assert len(notes) == 1
    assert "--rules spec" in notes[0]
    assert "adsm-3.5" not in succeeds("run old.db --rules spec").stderr


def test_shards_merge_into_the_whole_run():
    for shard in (1, 2, 3):
        succeeds(f"run a.toml --iterations 20 --seed 1 --shard {shard}/3 --out s{shard}")
    assert naadsm_command("merge", "s1", "s3", "--out", "whole").status == 2
    succeeds("merge s3 s1 s2 --out whole")
    succeeds("merge s1 s3 --out patched --allow-missing")
    succeeds("run a.toml --out patched --resume")
    for folder in ("whole", "patched"):
        assert_same_results(naadsm.open_results(folder), naadsm.run(outbreak(), iterations=20, seed=1))


@pytest.mark.parametrize("other", ["b.toml --seed 1", "a.toml --seed 2"])
def test_shards_of_different_runs_are_not_merged(other, tmp_path):
    succeeds("run a.toml --seed 1 --shard 1/2 --out s1")
    succeeds(f"run {other} --shard 2/2 --out s2")
    assert naadsm_command("merge", "s1", "s2", "--out", "whole").status == 2
    assert not (tmp_path / "whole").exists()


def test_compare_stores_the_paired_differences():
    assert "against a" in succeeds("compare a.toml b.toml --seed 1 --out out").stdout
    expected = naadsm.compare({"a": naadsm.load("a.toml"), "b": naadsm.load("b.toml")}, seed=1).differences()
    pd.testing.assert_frame_equal(pd.read_csv("out/differences.csv"), expected, check_dtype=False)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_compare_takes_a_file_whose_name_is_not_valid_text(tmp_path):
    (tmp_path / "b.toml").rename(tmp_path / "caf\udce9.toml")
    succeeds("compare a.toml caf\udce9.toml --seed 1 --out out")
    assert set(pd.read_csv("out/differences.csv")["scenario"]) == {"caf?"}


def test_sweep_takes_a_grid_or_a_table(tmp_path):
    (tmp_path / "points.csv").write_text(f"{RATE}\n0.1\n0.3\n")
    succeeds(f"sweep a.toml --grid {RATE}=0.1,0.3 --seed 1 --out grid.csv")
    succeeds("sweep a.toml --table points.csv --seed 1 --out table.csv")
    expected = naadsm.sweep(outbreak(), grid={RATE: [0.1, 0.3]}, seed=1)[["point", RATE, "infected_units"]]
    for name in ("grid.csv", "table.csv"):
        assert pd.read_csv(name)[expected.columns].equals(expected)


def test_a_name_that_the_console_cannot_show_does_not_end_a_run(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    saved(outbreak(), tmp_path / "élevage.toml")
    words = [sys.executable, "-m", "naadsm", "run", "élevage.toml"]
    assert b"\\xe9levage.toml: 12 iterations" in subprocess.run(words, capture_output=True, check=True).stdout
