import pytest

import naadsm
from naadsm import InputError, InputWarning
from tests.support.legacy import adsm_tables, native, outcome, units, write_database

pytestmark = pytest.mark.filterwarnings("error::naadsm.InputWarning")


def loaded(tmp_path, tables, **options):
    return naadsm.load(write_database(tmp_path / "old.db", tables), **options)


def rename(rows, old, new):
    for row in rows:
        row[new] = row.pop(old)


def before_0047(tables):
    tables["controlmasterplan"] = tables.pop("vaccinationglobal")
    rename(tables["directspread"], "latent_units_can_infect_others", "latent_animals_can_infect_others")
    for table in ("directspread", "indirectspread"):
        rename(tables[table], "subclinical_units_can_infect_others", "subclinical_animals_can_infect_others")


def before_0027(tables):
    before_0047(tables)
    tables["controlmasterplan"][0] |= tables.pop("destructionglobal")[0]
    tables["probabilityfunction"] = tables.pop("probabilitydensityfunction")
    for unit in tables["unit"]:
        unit["user_notes"] = f"unit_id={unit.pop('unit_id')}"


def before_0005(tables):
    before_0027(tables)
    plan = tables["controlmasterplan"][0]
    del plan["vaccinate_retrospective_days"], plan["restart_vaccination_capacity_id"]
    plan["units_detected_before_triggering_vaccination"] = 2
    plan["vaccination_priority_order"] = "production type, reason, time waiting"
    for name in [
        name for name in tables if not tables[name] or name.startswith(("diseasedetection", "vaccinationring"))
    ]:
        del tables[name]
    for protocol in tables["controlprotocol"]:
        protocol |= {"trigger_vaccination_ring": 1, "vaccination_ring_radius": 2}
        protocol["vaccination_priority"] = protocol["destruction_priority"]


@pytest.mark.parametrize("age", [None, before_0047, before_0027, before_0005])
def test_every_generation_gives_the_outbreaks_of_the_same_scenario_in_python(tmp_path, age):
    tables = adsm_tables()
    if age:
        age(tables)
    scenario, expected = loaded(tmp_path, tables, rules="spec"), outcome(native())
    assert scenario.population.ids.tolist() == units().ids.tolist()
    assert outcome(scenario) == expected
    for column in ("new_tests", "new_vaccinated_units", "new_destroyed_units", "new_surveillance_cost"):
        assert sum(expected[column]) > 0


def test_the_file_is_left_untouched_and_runs_under_adsms_rules(tmp_path):
    path = write_database(tmp_path / "a #1 100%.db", adsm_tables())
    before = path.read_bytes()
    assert naadsm.load(path).rules == "adsm-3.5"
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


def test_switching_all_controls_off_leaves_zones_empty(tmp_path):
    tables = adsm_tables()
    tables["vaccinationglobal"][0]["disable_all_controls"] = 1
    totals = naadsm.run(loaded(tmp_path, tables), seed=1).iterations
    assert totals["infected_units"].sum() > 0
    assert not totals[["detected_units", "zone_area_km2", "vaccinated_units"]].any(axis=None)


@pytest.mark.parametrize(
    ("table", "column", "value", "words"),
    [
        ("destructionglobal", "destruction_reason_order", "Basic, Rnig", "Rnig"),
        ("destructionglobal", "destruction_priority_order", "reason, time wating, production type", "time wating"),
        ("controlprotocol", "test_sensitivity", None, "is blank, but is needed"),
        ("controlprotocol", "days_to_immunity", None, "is blank, but is needed"),
        ("directspread", "distance_distribution_id", 77, "row 77 .* does not exist"),
        ("directspread", "infection_probability", 50, "50"),
        ("probabilitydensityfunction", "equation_type", "Triangle", 'Did you mean "Triangular"'),
        ("unit", "latitude", 90.42, "90.42"),
    ],
)
def test_a_bad_cell_is_named(tmp_path, table, column, value, words):
    tables = adsm_tables()
    tables[table][0][column] = value
    with pytest.raises(InputError, match=words) as raised:
        loaded(tmp_path, tables)
    assert all(place in str(raised.value) for place in ("old.db", table, column))


def test_detection_charts_in_percent_mean_certainty_with_a_warning(tmp_path):
    tables = adsm_tables()
    tables["relationalfunction"].append({"id": 4, "name": "Percent"})
    tables["relationalpoint"] += [{"id": 9 + x, "relational_function_id": 4, "x": x, "y": 10 + 9 * x} for x in (0, 10)]
    for protocol in tables["controlprotocol"]:
        protocol["detection_probability_for_observed_time_in_clinical_id"] = 4
    with pytest.warns(InputWarning, match="percentages"):
        scenario = loaded(tmp_path, tables)
    assert (naadsm.run(scenario, seed=1).iterations["first_detection_day"] == 1).all()


def test_a_truncated_or_foreign_database_is_refused(tmp_path):
    whole = write_database(tmp_path / "whole.db", adsm_tables()).read_bytes()
    (tmp_path / "cut.db").write_bytes(whole[: len(whole) // 2])
    with pytest.raises(InputError, match=r"cut\.db"):
        naadsm.load(tmp_path / "cut.db")
    with pytest.raises(InputError, match="is not an ADSM scenario"):
        naadsm.load(write_database(tmp_path / "other.db", {"notes": []}))
