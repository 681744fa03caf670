"""Small outbreaks laid out by hand, in km from one place."""

import numpy as np
from pyproj import Geod

import naadsm
from naadsm.population.projection import project

# Clinical from the day after the latent period, for longer than any test runs.
LINGERING = {"latent_days": 1000, "subclinical_days": 0, "clinical_days": 1000, "immune_days": 1000}
CERTAIN_DETECTION = {"signs": 1}


def farm(east=0.0, north=0.0, *, kind="cattle", size=100, state="susceptible", days_left=0, clinical_on=None):
    if clinical_on is not None:
        state, days_left = ("latent", clinical_on - 1) if clinical_on > 1 else ("clinical", 0)
    return east, north, kind, size, state, days_left


def farms(**by_id):
    east, north, kinds, sizes, states, days_left = map(np.array, zip(*by_id.values(), strict=True))
    bearings, metres = np.degrees(np.arctan2(east, north)), np.hypot(east, north) * 1000
    lon, lat, _ = Geod(ellps="WGS84").fwd(np.full(len(east), -98.0), np.full(len(east), 38.0), bearings, metres)
    return naadsm.Population(
        ids=list(by_id),
        production_types=kinds,
        sizes=sizes,
        lat=lat,
        lon=lon,
        states=states,
        days_left_in_state=days_left,
    )


def scattered(count, *, width_km, seed, kinds=("cattle", "swine"), stacked=0.0, states="susceptible"):
    """Units all over a square, of different sizes. The share `stacked` stand at the address of another."""
    random = np.random.default_rng(seed)
    north, east = random.uniform(-width_km / 2, width_km / 2, (2, count))
    place = np.where(random.random(count) < stacked, random.integers(0, 1 + count // 20, count), np.arange(count))
    return naadsm.Population(
        production_types=np.resize(kinds, count),
        sizes=random.permutation(count) + 1,
        lat=38 + north[place] / 111,
        lon=-98 + east[place] / 88,
        states=states,
    )


def offsets_km(population, origin, *, rules="spec"):
    """East and north of one unit, as the rule set measures them."""
    if rules == "naadsm-3.0":
        km_per_degree = 2 * np.pi * 6378.137 / 360
        east = (population.lon - population.lon[origin]) * np.cos(np.radians(population.lat[origin]))
        return east * km_per_degree, (population.lat - population.lat[origin]) * km_per_degree
    x, y = project(population)
    return x - x[origin], y - y[origin]


def distances_km(population, origin, *, rules="spec"):
    return np.hypot(*offsets_km(population, origin, rules=rules))


def scenario_of(population, *, days, **tables):
    return naadsm.Scenario(population=population, run={"max_days": days}, **{"disease": LINGERING, **tables})


def daily_contact(km, **keys):
    return {"rate_per_day": 1, "fixed_rate": True, "distance_km": km, "infection_probability": 1, **keys}


def outbreaks(scenario, iterations=1):
    return naadsm.run(scenario, iterations=iterations, seed=1, workers=1, record="exposures")


def happened(results, event, *columns):
    """The day and unit of each event of one kind, and any further columns."""
    events = results.events()
    return list(events.loc[events["event"] == event, ["day", "unit_id", *columns]].itertuples(index=False, name=None))


def assert_share(count, trials, probability):
    """Within 4.5 standard deviations. Seeds are fixed, so a pass is for good."""
    expected = np.asarray(trials * probability)
    assert np.all(np.abs(count - expected) <= 4.5 * np.sqrt(expected * (1 - probability)) + 1e-9), (count, expected)
