"""The daily table's layout, and variables worked out by hand."""

import math

import numpy as np
import pytest

from naadsm.adsm.names import header
from naadsm.adsm.outline import outline_of
from naadsm.adsm.table import daily_table, table_columns
from naadsm.population import Population
from tests.support.adsm_outbreak import busy_scenario
from tests.support.adsm_output import adsm_rows, run_logged
from tests.support.scenarios import minimal, six_units

BRIEF = {"latent_days": 1, "subclinical_days": 0, "clinical_days": 2, "immune_days": 100}
CERTAIN = {"signs": 1}


def names(scenario):
    return header(table_columns(outline_of(scenario)))


def by_day(scenario, *variables):
    rows = adsm_rows(scenario, fixed_random=0.5)
    columns = [[row[variable] for row in rows] for variable in variables]
    return columns if len(variables) > 1 else columns[0]


def test_the_width_is_adsms_plus_prevalence():
    types = zones = 2
    assert len(names(busy_scenario())) == 248 + 200 * types + 3 * zones + 3 * (zones + 1) * (types + 1) + 1


def test_the_first_columns():
    row = adsm_rows(minimal(), iterations=[7])[0]
    assert list(row.items())[:6] == [
        *(("Run", 7), ("Day", 1), ("outbreakDuration", None)),
        *(("versionMajor", 3), ("versionMinor", 5), ("versionRelease", 0)),
    ]


def test_forms_that_adsm_has_and_lacks():
    found = set(names(busy_scenario()))
    assert found >= {"descADirFwdSwine", "trcUpSwine", "trnADirpBeefCattle", "tstcAIndBack", "exmnURing", "vaccU"}
    assert found >= {"unitsInZoneHighRiskSwine", "animalDaysInZoneBackgroundSwine", "firstVaccinationRingSwine"}
    lacking = {"tstnA", "tstcATruePos", "adqcA", "adqcUSwine", "deswUMaxSwine", "deswATimeMax", "vacwATimeAvg"}
    lacking |= {"zoneAreaBackground", "firstDestructionIni", "lastDestruction", "costsTotalSwine", "tsdUSuscGoats"}
    assert not found & lacking


@pytest.mark.parametrize(
    ("tables", "present"),
    [
        ({}, set()),
        ({"detection": CERTAIN}, {"detcU", "trcU", "lastDetection"}),
        ({"prices": {}}, {"costsTotal"}),
        ({"adsm": {"output_families": ["exams"]}}, {"exmcU"}),
        ({"adsm": {"output_families": ["tests", "vaccination"]}}, {"tstcU", "vaccU", "vacwU", "vaccTriggered"}),
    ],
)
def test_families(tables, present):
    optional = {"detcU", "trcU", "lastDetection", "exmcU", "tstcU", "vaccU", "vacwU", "vaccTriggered", "costsTotal"}
    found = set(names(minimal(**tables)))
    assert found & optional == present
    assert found >= {"descU", "deswU", "firstDetUInf", "unitsInZoneBackground", "averagePrevalence"}


def test_iterations_do_not_leak_into_each_other_and_last_days_are_the_same_rows():
    scenario = busy_scenario()
    outline, records = outline_of(scenario), run_logged(scenario, iterations=range(1, 4))
    together = daily_table(records, outline=outline)
    alone = [daily_table(run_logged(scenario, iterations=[number]), outline=outline).values for number in (1, 2, 3)]
    np.testing.assert_array_equal(together.values, np.concatenate(alone))
    last_days = daily_table(records, outline=outline, last_day_only=True).values
    np.testing.assert_array_equal(last_days, [values[-1] for values in alone])
    assert together.columns == table_columns(outline)


@pytest.mark.parametrize(
    ("tables", "disease", "outbreak"),
    [
        ({}, [None, None, None, 3], [None, None, None, 3]),
        ({"run": {"stop": "disease-end"}}, [None, None, None, 3], [None] * 4),
        ({"run": {"max_days": 3}}, [None] * 3, [None] * 3),
        ({"run": {"stop": "first-detection"}, "detection": CERTAIN}, [None] * 2, [None] * 2),
        ({"run": {"stop": "first-detection"}}, [None, None, None, 3], [None, None, None, 3]),
        ({"population": six_units().with_states("susceptible")}, [0, 0], [None, 1]),
    ],
)
def test_durations(tables, disease, outbreak):
    assert by_day(minimal(disease=BRIEF, **tables), "diseaseDuration", "outbreakDuration") == [disease, outbreak]


def test_disease_duration_stands_while_a_delayed_exposure_brings_the_disease_back():
    contact = {"rate_per_day": 1, "fixed_rate": True, "distance_km": 1, "infection_probability": 1, "delay_days": 4}
    scenario = minimal(
        disease={**BRIEF, "latent_days": 0, "clinical_days": 1},
        spread={"direct": {**contact, "only_listed": True, "by_pair": {"cattle": {"swine": {}}}}},
    )
    clinical, duration = by_day(scenario, "tsdUClin", "diseaseDuration")
    assert clinical == [1, 0, 0, 0, 0, 1, 0]
    assert duration == [None, 1, 1, 1, 1, 1, 6]


def test_prevalence_is_weighted_by_size():
    population = six_units().with_states({"1": "latent", "2": "latent"})
    disease = {**BRIEF, "by_type": {"swine": {"prevalence": [[0, 0], [1, 0.6]]}}}
    expected = [(10 + 20 * prevalence) / 30 for prevalence in (0.1, 0.3, 0.5)]
    assert by_day(minimal(population=population, disease=disease), "averagePrevalence") == pytest.approx([*expected, 0])


def test_a_zones_area_leaves_out_the_next_smaller_one():
    zones = {"far": {"radius_km": 4}, "near": {"radius_km": 1.5}, "middle": {"radius_km": 2.5}}
    rows = adsm_rows(minimal(disease=BRIEF, detection=CERTAIN, zones=zones))
    parts = ("Near", "Middle", "Far")
    assert [row["numSeparateAreasFar"] for row in rows] == [0, 0, 1, 1]
    assert [rows[1][f"zoneArea{part}"] for part in parts] == [0, 0, 0]
    assert [rows[-1][f"zoneArea{part}"] / math.pi for part in parts] == pytest.approx([2.25, 4, 9.75])
    assert [rows[-1][f"zonePerimeter{part}"] / math.pi for part in parts] == pytest.approx([3, 5, 8])
    assert [rows[-1][f"unitsInZone{part}"] for part in (*parts, "Background")] == [2, 1, 1, 2]


def test_the_vaccination_queue_counts_requests_but_its_days_count_units():
    # Units 1 and 2 are detected on days 1 and 2. Each time, units 3 and 4 are requested. Work starts on day 4.
    population = Population(
        production_types=["cattle", "cattle", "swine", "swine"],
        sizes=[10, 20, 30, 40],
        lat=[38, 38.001, 38.002, 38.003],
        lon=-98,
        states=["clinical", "latent", "susceptible", "susceptible"],
    )
    vaccination = {
        "capacity_per_day": [[0, 0], [1, 0], [2, 1]],
        "priority": ["oldest", "largest"],
        "immune_days": 100,
        "days_to_immunity": 1,
        "minimum_interval_days": 0,
        "rings": [{"radius_km": 5, "target_types": ["swine"]}],
        "triggers": [{"kind": "detections", "units": 1}],
    }
    scenario = minimal(population=population, disease=BRIEF, detection=CERTAIN, vaccination=vaccination)
    expected = {
        "vacnA": [0, 0, 0, 40, 30, 40, 30, 0],
        "vacwU": [2, 4, 4, 3, 2, 1, 0, 0],
        "vacwASwine": [70, 140, 140, 100, 70, 30, 0, 0],
        "vacwUMax": [2, 4, 4, 4, 4, 4, 4, 4],
        "vacwAMax": [70, 140, 140, 140, 140, 140, 140, 140],
        "vacwAMaxDay": [1, 2, 2, 2, 2, 2, 2, 2],
        "vacwUDaysInQueue": [0, 2, 4, 6, 8, 10, 11, 11],
        "vacwADaysInQueue": [0, 70, 140, 210, 280, 350, 380, 380],
        "vacwUTimeMax": [None, None, None, 3, 4, 4, 5, 5],
        "vacwUTimeAvg": [None, None, None, 3, 3.5, 11 / 3, 4, 4],
        "vaccTriggered": [1] * 8,
    }
    assert dict(zip(expected, by_day(scenario, *expected), strict=True)) == expected
