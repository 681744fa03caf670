"""`naadsm export --database`."""

import sqlite3
from contextlib import closing

import pandas as pd
import pytest

import naadsm
from tests.support.cli import naadsm_command
from tests.support.legacy import adsm_tables, write_database

DAY = "iteration integer, day integer, last_day bool"
# A few of ADSM's columns. The export warns of the rest.
RESULTS_TABLES = {
    "dailybyproductiontype": f"{DAY}, production_type_id integer, infcU integer, descA integer, firstDetection integer",
    "dailycontrols": f"{DAY}, costsTotal real",
    "dailybyzone": f"{DAY}, zone_id integer, zoneArea real",
    "dailybyzoneandproductiontype": f"{DAY}, zone_id integer, production_type_id integer, unitsInZone integer",
    "unitstats": "unit_id, cumulative_infected, cumulative_zone_focus, cumulative_destroyed, cumulative_vaccinated",
    "resultsversion": "versionMajor, versionMinor, versionRelease",
}


def database(path, tables):
    with closing(sqlite3.connect(write_database(path, tables))) as connection, connection:
        for name, columns in RESULTS_TABLES.items():
            connection.execute(f"CREATE TABLE Results_{name} (id integer PRIMARY KEY, {columns})")
        connection.execute("INSERT INTO Results_dailycontrols (iteration, day, last_day) VALUES (99, 1, 1)")
    return path


@pytest.fixture
def results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return naadsm.run(naadsm.load(database(tmp_path / "old.db", adsm_tables())), seed=1, out="out")


def query(sql):
    with closing(sqlite3.connect("filled.db")) as connection:
        return pd.read_sql(sql, connection)


def test_users_sql_gives_the_results_and_the_original_is_untouched(results, tmp_path):
    before = (tmp_path / "old.db").read_bytes()
    finished = naadsm_command("export", "out", "filled.db", "--database", "old.db")
    assert (finished.status, (tmp_path / "old.db").read_bytes()) == (0, before)
    assert "have no column for" in finished.stderr

    totals, last = results.iterations, "WHERE last_day = 1"
    overall = query(f"SELECT * FROM Results_dailybyproductiontype {last} AND production_type_id IS NULL")
    ours = totals[["iteration", "days", "infected_units", "destroyed_animals"]]
    assert overall[["iteration", "day", "infcU", "descA"]].to_numpy().tolist() == ours.to_numpy().tolist()
    swine = query(f"SELECT infcU FROM Results_dailybyproductiontype {last} AND production_type_id = 2")["infcU"]
    by_type = results.totals("production_type").query("production_type == 'swine'")
    assert swine.tolist() == by_type["infected_units"].tolist()
    for sql, column in [
        (f"SELECT costsTotal FROM Results_dailycontrols {last}", "total_cost"),
        (f"SELECT zoneArea FROM Results_dailybyzone {last}", "zone_area_km2"),
        (
            f"SELECT unitsInZone FROM Results_dailybyzoneandproductiontype {last} "
            "AND zone_id = 1 AND production_type_id IS NULL",
            "zone_units",
        ),
    ]:
        assert query(sql).iloc[:, 0].tolist() == pytest.approx(totals[column].tolist())
    units = query("SELECT cumulative_destroyed FROM Results_unitstats ORDER BY unit_id")
    assert units["cumulative_destroyed"].tolist() == results.units()["times_destroyed"].tolist()
    undetected = query("SELECT * FROM Results_dailybyproductiontype WHERE production_type_id IS NULL")
    assert (undetected["firstDetection"] == -1).sum() == (totals["first_detection_day"] - 1).sum()


@pytest.mark.usefixtures("results")
def test_the_original_and_a_database_with_other_units_are_refused(tmp_path):
    before, tables = (tmp_path / "old.db").read_bytes(), adsm_tables()
    assert naadsm_command("export", "out", "old.db", "--database", "old.db", "--overwrite").status == 2
    assert (tmp_path / "old.db").read_bytes() == before
    del tables["unit"][-1]
    assert naadsm_command("export", "out", "filled.db", "--database", database(tmp_path / "b.db", tables)).status == 2
    assert not (tmp_path / "filled.db").exists()
