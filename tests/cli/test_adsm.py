"""`naadsm adsm`, as ADSM's front end and a person at a shell call it."""

import os
import subprocess
import sys

import pytest

from naadsm.cli import adsm
from naadsm.simulation.runner import IterationError, Runner
from tests.support.adsm_outbreak import busy_scenario
from tests.support.adsm_output import read_csv
from tests.support.cli import naadsm_command
from tests.support.scenarios import minimal


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    """Three iterations with seed 1, of eight days each."""
    path = tmp_path_factory.mktemp("scenario") / "my scenario.toml"
    busy_scenario().replace({"run.max_days": 8}).save(path)
    return path


def printed(*words):
    done = naadsm_command("adsm", *words)
    assert (done.status, done.stderr) == (0, "")
    return done.stdout


def runs(*words):
    return [int(row["Run"]) for row in read_csv(printed(*words, "--last-day"))]


@pytest.mark.parametrize("words", [["--version"], ["--version --silent"], ["--version", "--silent"]])
def test_version(words):
    assert printed(*words) == "3.5.0\n"


def test_help():
    assert "--fixed-random-value X" in printed("-h")


def test_which_iterations_run(scenario):
    assert runs(scenario) == runs(scenario, "-i", "0") == runs(scenario, "-i", "-2") == [1, 2, 3]
    assert runs(scenario, "--iterations", "12") == list(range(1, 13))
    assert runs(scenario, "--iteration-number=70") == runs(scenario, "-i70", "--iterations", "2") == [70]


def test_an_iteration_alone_is_the_same_as_in_a_batch(scenario):
    batch = read_csv(printed(scenario))
    assert read_csv(printed(scenario, "-i", "3")) == batch[16:]
    assert read_csv(printed(scenario, "--last-day")) == batch[7::8]


def test_seeds(scenario):
    own = printed(scenario, "-i", "1")
    assert own == printed(scenario, "-i", "1", "-s", "1") == printed(scenario, "-i", "1", "--rng-seed", "-1")
    assert own != printed(scenario, "-i", "1", "-s", "0")
    busy_scenario().replace({"run.seed": None, "run.max_days": 8}).save("unseeded.toml")
    assert printed("unseeded.toml", "-i", "1") != printed("unseeded.toml", "-i", "1")


def test_a_fixed_random_value_takes_the_place_of_the_seed(scenario):
    assert printed(scenario, "-i1", "-r", "0.5", "-s", "1") == printed(scenario, "-i1", "-r", "0.5", "-s", "2")
    random = printed(scenario, "-i1")
    assert printed(scenario, "-i1", "-r", "0") != random
    assert {printed(scenario, "-i1", "-r", ignored) for ignored in ("1", "-0.5", "nan")} == {random}


def test_options_go_anywhere_and_further_arguments_are_ignored(scenario):
    assert printed("-V", "1", "-i", "2", scenario, "more", "-s", "4", "words") == printed(scenario, "-s4", "-i2")


def test_population_and_rules(scenario):
    minimal().population.save("six.csv")
    minimal(population=busy_scenario().population).save("plain.toml")
    assert read_csv(printed("plain.toml", "-i1", "--population", "six.csv"))[0]["unitsInZoneBackground"] == "6"
    assert printed(scenario, "--rules", "adsm-3.5") != printed(scenario, "--rules", "spec")


def test_folders_are_made_even_in_a_dry_run_and_files_are_replaced(scenario, tmp_path):
    folder = tmp_path / "a study" / "Supplemental Output Files"
    assert printed(scenario, "--output-dir", folder, "--dry-run") == ""
    assert list(folder.rglob("*")) == [folder / "Map"]
    if os.name == "posix":
        assert {path.stat().st_mode & 0o777 for path in (folder.parent, folder, folder / "Map")} == {0o700}
    (folder / "states_2.csv").write_text("old")
    printed(scenario, "-o", folder, "-i", "2", "--save-states")
    assert {path.name for path in folder.iterdir()} == {"Map", "states_2.csv"}
    assert (folder / "states_2.csv").read_text().startswith("run,day,ID,status,Lat,Lon\n2,1,120,")


def test_last_day_prints_no_unit_table():
    minimal(adsm={"save_iteration_outputs_for_units": True}).save("s.toml")
    assert printed("s.toml", "-i1").endswith("\n\nunit,infected,zone_focus,vaccinated,destroyed\n1,1,0,0,0\n")
    assert len(printed("s.toml", "-i1", "--last-day").splitlines()) == 2


def test_warnings_show_only_in_a_dry_run(monkeypatch):
    monkeypatch.setitem(sys.modules, "shapely", None)
    minimal(zones={"near": {"radius_km": 1}}, adsm={"save_map_output": True}).save("s.toml")
    assert printed("s.toml", "-i1")
    done = naadsm_command("adsm", "s.toml", "-n")
    assert (done.status, done.stdout) == (0, "")
    assert done.stderr.startswith("warning: The weekly maps will show units but no zones.")


def test_departures_are_shown_without_failing_the_front_ends_validation(scenario):
    assert "contacts into the outermost zone are blocked" in printed(scenario, "--rules", "adsm-3.5", "--dry-run")
    minimal(rules="adsm-3.5").save("unaffected.toml")
    assert printed("unaffected.toml", "--dry-run") == ""


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--bogus"], "unrecognized arguments: --bogus"),
        (["--last"], "unrecognized arguments: --last"),
        (["-i", "two"], "invalid int value: 'two'"),
        (["-i", "3000000000"], "--iteration-number is 3000000000. Give a whole number"),
        (["-s", str(2**64)], "--rng-seed is 18446744073709551616. Give a whole number"),
        (["--iterations", "0"], "--iterations is 0. Give a whole number from 1"),
        (["--rules", "adsm"], "There is no rule set"),
        (["--population", "absent.csv"], "absent.csv"),
        (["-o", "a file"], "a file"),
    ],
)
def test_bad_options_give_status_1(scenario, tmp_path, words, message):
    (tmp_path / "a file").touch()
    done = naadsm_command("adsm", scenario, *words)
    assert (done.status, done.stdout) == (1, "")
    assert message in done.stderr


@pytest.mark.parametrize(("words", "message"), [([], "required: SCENARIO"), (["absent.db"], "absent.db")])
def test_no_scenario_gives_status_1(words, message):
    done = naadsm_command("adsm", *words)
    assert (done.status, done.stdout) == (1, "")
    assert message in done.stderr


@pytest.mark.parametrize("mode", ["--dry-run", "-i1"])
def test_clashing_names_are_refused_before_anything_is_printed(mode):
    minimal(zones={"Background": {"radius_km": 1}}).save("s.toml")
    done = naadsm_command("adsm", "s.toml", mode)
    assert (done.status, done.stdout) == (1, "")
    assert "two columns called unitsInZoneBackground" in done.stderr


def test_a_failed_iteration_is_named_with_its_seed(scenario, monkeypatch):
    def fail(self, iterations):
        raise IterationError(iterations[0], "it broke")

    monkeypatch.setattr(Runner, "run", fail)
    done = naadsm_command("adsm", scenario, "-i", "5", "-s", "9")
    assert done.status == 1
    assert done.stderr == (
        "error: Iteration 5 failed: it broke\nTo run it alone, add: --rng-seed 9 --iteration-number 5\n"
    )


def test_the_entry_point_of_its_own_reads_the_process_arguments(scenario, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["adsm_simulation", str(scenario), "-i", "2"])
    adsm.main()
    assert capsys.readouterr().out == printed(scenario, "-i", "2")


def test_output_is_utf8_in_any_locale_and_a_closed_pipe_ends_the_run_quietly():
    minimal(zones={"зона": {"radius_km": 1}}).save("s.toml")
    command = [sys.executable, "-m", "naadsm", "adsm", "s.toml", "--iterations", "1000000"]
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=environment) as process:
        assert ",zoneAreaзона," in process.stdout.readline().decode()  # noqa: RUF001
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141
