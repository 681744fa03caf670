import csv
import json
import re

import pandas as pd
import pytest

from naadsm import open_results
from naadsm.results.exporting import TABLES
from tests.support.cli import naadsm_command
from tests.support.results import store


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    return store(tmp_path_factory.mktemp("export") / "out", events=True).path


@pytest.fixture(scope="module")
def exported(stored):
    done = naadsm_command("export", stored, stored / "csv", "--iteration", 7)
    assert (done.status, done.stderr) == (0, "")
    assert sorted(done.stdout.splitlines()) == sorted(map(str, (stored / "csv").iterdir()))
    return stored / "csv"


def test_every_table_is_written(exported):
    assert {file.stem for file in exported.iterdir()} == {*TABLES, "events_7", "zones_7"}
    assert len(json.loads((exported / "zones_7.geojson").read_bytes())["features"]) == 2


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("iterations", lambda results: results.iterations),
        ("summary", lambda results: results.summary().reset_index()),
        ("daily_by_production_type", lambda results: results.daily("production_type")),
        ("totals_by_zone", lambda results: results.totals("zone")),
        ("costs", lambda results: results.costs(["item", "production_type"])),
        ("units", lambda results: results.units()),
        ("events_7", lambda results: results.events(7)),
    ],
)
def test_files_hold_the_tables_exactly(stored, exported, name, table):
    expected = table(open_results(stored))
    texts = [column for column in expected if not pd.api.types.is_numeric_dtype(expected[column])]
    read = pd.read_csv(exported / f"{name}.csv", dtype=dict.fromkeys(texts, str))
    for column in texts:
        assert read.pop(column).fillna("").str.removeprefix("'").tolist() == [
            "" if pd.isna(text) else text for text in expected.pop(column)
        ]
    pd.testing.assert_frame_equal(read, expected, check_dtype=False, rtol=1e-14)


def test_no_cell_is_a_formula(exported):
    cells = set()
    for file in exported.glob("*.csv"):
        with file.open(encoding="utf-8", newline="") as text:
            cells.update(cell for row in csv.reader(text) for cell in row)
    assert {'\'=1+1 "é"', "'@ferme-é", "007", "Cow, calf"} <= cells
    assert not [cell for cell in cells if re.match(r"[=@+]|-[^0-9]", cell)]


def test_files_are_replaced_only_when_asked(stored, tmp_path):
    (tmp_path / "units.csv").write_text("mine")
    done = naadsm_command("export", stored, tmp_path)
    assert (done.status, [file.name for file in tmp_path.iterdir()]) == (2, ["units.csv"])
    assert "already has units.csv" in done.stderr
    assert naadsm_command("export", stored, tmp_path, "--table", "units", "--overwrite").status == 0
    assert len(pd.read_csv(tmp_path / "units.csv")) == 300


def test_an_unfinished_run_says_so_beside_its_files(tmp_path):
    store(tmp_path / "out", [range(1, 4)], finish=False)
    done = naadsm_command("export", tmp_path / "out", tmp_path / "csv", "--table", "summary")
    assert "unfinished: it holds 3 of 12" in done.stderr
    assert "only 3 of its iterations" in (tmp_path / "csv" / "UNFINISHED.txt").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["{new}", "--table", "dayly"], "Did you mean 'daily'"),
        (["{new}", "--iteration", "99"], "no iteration 99"),
        (["{new}.db"], "name the ADSM database that was run, with --database"),
        (["{stored}", "--overwrite"], "is a results folder"),
        (["{file}"], "is a file"),
        (["{file}", "--database", "{file}", "--overwrite"], "is the database that was run"),
        (["{file}", "--database", "{new}.db"], "exists. Choose another name"),
        (["{new}.db", "--database", "{file}", "--table", "units"], "are for CSV"),
    ],
)
def test_mistakes_are_explained_and_write_nothing(stored, tmp_path, arguments, message):
    (tmp_path / "file").write_text("mine")
    places = {"new": tmp_path / "new", "stored": stored, "file": tmp_path / "file"}
    done = naadsm_command("export", stored, *(argument.format(**places) for argument in arguments))
    assert done.status == 2
    assert message in done.stderr
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]
