from collections import Counter

import numpy as np
import pandas as pd
import pytest

from naadsm import Population, Scenario
from tests.support.results import DISEASE, PRICES, ZONES, busy_results, busy_scenario, in_memory


def test_costs_are_the_events_priced_one_by_one():
    results, expected, vaccinated = busy_results(), Counter(), Counter()
    for event in results.events().query("event in ('destruction', 'vaccination')").itertuples():
        kind, size = event.production_type, event.size
        if event.event == "destruction":
            value = 1400 if kind == "Cow, calf" else 900
            items = {"appraisal": 100.1, "cleaning": 2000, "euthanasia": 5.3 * size, "disposal": 15 * size}
            items["indemnification"] = value * size
        else:
            before = vaccinated[event.iteration, kind]
            vaccinated[event.iteration, kind] += size
            beyond = sum(animal >= 1500 for animal in range(before, before + size))
            items = {"vaccination_setup": 300, "vaccination_doses": 6.1 * size + 2 * beyond}
        expected.update({(event.iteration, max(event.day, 1), item, kind): cost for item, cost in items.items()})
    assert max(vaccinated.values()) > 1500
    costs = results.costs(["day", "item", "production_type"]).query("cost != 0 and item != 'surveillance'")
    assert costs.set_index(["iteration", "day", "item", "production_type"])["cost"].to_dict() == pytest.approx(expected)


def test_surveillance_stops_the_day_after_a_unit_is_destroyed():
    population = Population(
        production_types="Cattle", sizes=[100, 10, 1], lat=[38, 38.005, 38.03], lon=-98, states=["clinical", "S", "S"]
    )
    scenario = Scenario(
        population=population,
        disease=DISEASE,
        detection={"signs": 1},
        zones={ZONES[0]: {"radius_km": 1}, ZONES[1]: {"radius_km": 5}},
        destruction={"capacity_per_day": 1, "delay_days": 1},
        prices={"surveillance_per_animal_day": PRICES["surveillance_per_animal_day"]},
    )
    results = in_memory(scenario, range(1, 2))
    assert results.iteration(1)["first_destruction_day"] == 3
    assert results.costs("day")["cost"][:4].tolist() == pytest.approx([0, 33.07, 33.07, 3.07])


@pytest.mark.parametrize("by", [None, "item", "production_type", "day", ("item", "production_type"), ("day", "item")])
def test_every_split_adds_up_to_the_total(by):
    results = busy_results()
    totals = results.costs(by).groupby("iteration")["cost"].sum()
    np.testing.assert_allclose(totals, results.iterations["total_cost"], rtol=1e-12)


def test_other_prices_give_what_a_new_run_would():
    prices = PRICES | {"vaccination_threshold_animals": 20, "disposal_per_animal": 1, "by_type": {}}
    dearer = busy_scenario().replace({"prices": prices})
    expected = in_memory(dearer).costs()
    assert not expected.equals(busy_results().costs())
    free = in_memory(busy_scenario().replace({"prices": None}))
    assert free.iterations["total_cost"].max() == 0
    for given in (prices, dearer.prices, dearer):
        pd.testing.assert_frame_equal(free.costs(prices=given), expected)
