"""Faults in results that users of NAADSM and ADSM met."""

import pandas as pd
import pytest

from naadsm import Population, Scenario
from naadsm.results.headline import headline
from tests.support.results import DISEASE, TYPES, busy_results, busy_scenario, in_memory, store, with_infections


def test_durations_have_one_median_and_deviation_everywhere():
    results = with_infections([[0] * days for days in (70, 72, 76, 80)])
    row = results.summary().loc["days"]
    assert (row["p50"], round(row["sd"], 3)) == (74, 4.435)
    assert results.convergence("days")["sd"].iloc[-1] == pytest.approx(row["sd"])
    assert headline(results)[0][2:] == (row["mean"], 74, row["p5"], row["p95"])


def test_a_finished_iteration_counts_as_zero_in_the_curve():
    results = with_infections([[1, 2, 0], [1, 0], [1, 4, 3]])
    assert results.curve()["p50"].tolist() == [1, 2, 0]
    assert results.curve(count="animals")["p50"].tolist() == [10, 20, 0]
    assert results.curve(cumulative=True)["p50"].tolist() == [1, 3, 3]
    assert results.curve(interval_days=2)[["day", "p50", "mean"]].to_numpy().tolist() == [[2, 3, 3], [3, 0, 1]]


def test_repeated_and_wasted_contacts_are_exposures_but_not_infections():
    population = Population(
        ids=["A", "B", "C"],
        production_types=["a", "b", "c"],
        sizes=10,
        lat=[38, 38.01, 38.02],
        lon=-98,
        states=["clinical", "susceptible", "vaccine_immune"],
    )
    contact = {"only_listed": True, "fixed_rate": True, "distance_km": 1, "infection_probability": 1}
    scenario = Scenario(
        population=population,
        run={"max_days": 1},
        disease=DISEASE,
        spread={"direct": contact | {"by_pair": {"a": {"b": {"rate_per_day": 2}, "c": {"rate_per_day": 1}}}}},
        vaccination={"immune_days": 100, "days_to_immunity": 0},
    )
    results = in_memory(scenario, range(1, 2))
    row = results.iteration(1)
    assert (row["initially_infected_units"], row["infected_units"], row["adequate_exposures"]) == (1, 1, 3)
    events = results.events(1, exposures=True)
    assert sorted(events.query("event == 'adequate_exposure'")["unit_id"]) == ["B", "B", "C"]
    infections = events.query("event == 'infection'")[["day", "detail", "unit_id", "source_id"]].fillna(
        {"source_id": ""}
    )
    assert infections.to_numpy().tolist() == [[0, "initial", "A", ""], [1, "direct", "B", "A"]]


def test_herds_under_overlapping_circles_count_once():
    population = Population(
        ids=["007", "TX1001", "9", "far"],
        production_types="Cattle",
        sizes=[100, 200, 300, 400],
        lat=[38, 38.01, 38.02, 39],
        lon=-98,
        states=["clinical", "susceptible", "clinical", "susceptible"],
    )
    scenario = Scenario(population=population, disease=DISEASE, detection={"signs": 1}, zones={"Z": {"radius_km": 3}})
    results = in_memory(scenario, range(1, 3))
    zone = results.totals("zone").iloc[0]
    assert (zone["zone_units"], zone["zone_animals"], zone["zone_pieces"]) == (3, 600, 1)
    assert results.units(2).query("times_in_zone == 1")["unit_id"].tolist() == ["007", "TX1001", "9"]


def test_each_table_is_one_call_and_follows_the_events(tmp_path):
    def rows(name, far_units):
        states = ["latent"] + ["susceptible"] * far_units
        population = Population(production_types="Cattle", sizes=10, lat=[38] * len(states), lon=-98, states=states)
        path = store(tmp_path / name, scenario=Scenario(population=population, disease=DISEASE), events=True).path
        return {table.name: len(pd.read_parquet(table)) for table in path.iterdir() if table.is_dir()}

    small = rows("small", 5)
    assert small == rows("large", 5000)
    assert (small["iterations"], small["units"]) == (12, 1)


def test_a_random_index_case_is_recorded():
    population = Population(production_types=["dairy"] * 10 + ["beef"] * 90, sizes=10, lat=[38] * 100, lon=-98)
    scenario = Scenario(
        population=population, disease=DISEASE, index_cases=[{"count": 1, "production_types": ["dairy"]}]
    )
    results = in_memory(scenario, range(1, 1001))
    drawn = results.index_cases()
    assert drawn["iteration"].tolist() == list(range(1, 1001))
    assert set(drawn["production_type"]) == {"dairy"}
    times = drawn["unit_id"].value_counts()
    assert len(times) == 10
    assert times.between(60, 140).all()
    assert results.units().query("times_infected > 0").set_index("unit_id")["times_infected"].to_dict() == dict(times)


def test_similar_type_names_stay_apart(tmp_path):
    by_type = busy_results().totals("production_type")
    assert tuple(by_type["production_type"][:5]) == (*TYPES, "Goats") == busy_scenario().production_types
    assert by_type.query("production_type == 'Goats'")["infected_units"].sum() == 0
    stored = pd.read_parquet(store(tmp_path / "out").path / "daily").query("measure == 'infected' and day > 0")
    expected = by_type.groupby("production_type", observed=True)["infected_units"].sum().drop("Goats")
    assert stored.groupby("production_type", observed=True)["units"].sum().to_dict() == expected.to_dict()
    assert expected.min() > 0
