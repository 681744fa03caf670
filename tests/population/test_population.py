import pickle

import numpy as np
import pytest
from pyproj import Geod, Proj

from naadsm import InputError, Population
from naadsm.population.doubts import doubts
from naadsm.population.projection import project
from tests.support.farms import distances_km, scattered


def around(lat, lon, *, degrees=2, count=200):
    north, east = np.random.default_rng(1).uniform(-degrees, degrees, (2, count))
    return Population(production_types="cattle", sizes=1, lat=lat + north, lon=(lon + east + 180) % 360 - 180)


@pytest.mark.parametrize(("lat", "lon"), [(38, -98), (0, 30), (0.5, 180), (-41, 179.5), (65, -179)])
def test_distances_are_right_across_the_equator_and_the_180th_meridian(lat, lon):
    population = around(lat, lon)
    starts = np.full(200, population.lon[0]), np.full(200, population.lat[0])
    metres = Geod(ellps="WGS84").inv(*starts, population.lon, population.lat)[2]
    assert distances_km(population, 0) == pytest.approx(metres / 1000, rel=2e-3)


def test_the_plane_is_the_albers_projection_of_proj():
    population = around(40, -100, degrees=10)
    south, north = population.lat.min(), population.lat.max()
    parallels = {"lat_1": south + (north - south) / 6, "lat_2": north - (north - south) / 6}
    albers = Proj(proj="aea", ellps="WGS84", lon_0=(population.lon.min() + population.lon.max()) / 2, **parallels)
    x, y = albers(population.lon, population.lat)
    assert distances_km(population, 0) == pytest.approx(np.hypot(x - x[0], y - y[0]) / 1000, abs=1e-6)
    lat, lon = project(population).to_degrees(*project(population))
    assert (lat, lon) == (pytest.approx(population.lat), pytest.approx(population.lon))


@pytest.mark.parametrize("origin", range(5))
def test_within_and_nearest_agree_with_brute_force(origin):
    population = scattered(2000, width_km=80, seed=1, stacked=0.3)
    place, km = {"lat": population.lat[origin], "lon": population.lon[origin]}, distances_km(population, origin)
    assert population.within(**place, radius_km=7).tolist() == np.flatnonzero(km <= 7).tolist()
    assert population.nearest(**place, count=30).tolist() == np.argsort(km, kind="stable")[:30].tolist()


def test_a_synthetic_population_is_repeatable_clustered_and_of_the_wanted_mix():
    def crowding(population):
        counts = np.histogram2d(population.lat, population.lon, bins=20)[0]
        return counts.var() / counts.mean()

    population = Population.synthetic(8000, seed=2, shares={"beef": 3, "goats": 1})
    assert population == Population.synthetic(8000, seed=2, shares={"beef": 3, "goats": 1})
    assert population != Population.synthetic(8000, seed=3, shares={"beef": 3, "goats": 1})
    assert population.to_frame()["production_type"].eq("beef").mean() == pytest.approx(0.75, abs=0.02)
    assert crowding(population) > 4 > 1.3 > crowding(Population.synthetic(8000, clustered_share=0))


def test_it_copies_its_input_and_cannot_be_changed():
    sizes = np.array([1, 2])
    population = Population(production_types="cattle", sizes=sizes, lat=[38, 39], lon=-98)
    sizes[0] = 9
    with pytest.raises(ValueError, match="read-only"):
        population.sizes[0] = 9
    assert population.sizes.tolist() == [1, 2]
    assert pickle.loads(pickle.dumps(population)) == population


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"sizes": [1, 2, 3]}, "sizes"),
        ({"lat": [38, float("nan")]}, "lat"),
        ({"ids": ["a", "a"]}, "'a'"),
        ({"states": "ill"}, "'ill'"),
        ({"production_types": [f"type {n}" for n in range(501)], "lat": 38, "lon": -98}, "500"),
    ],
)
def test_bad_arguments_are_named(change, words):
    with pytest.raises(InputError, match=words):
        Population(**{"production_types": "cattle", "sizes": 1, "lat": [38, 39], "lon": [-98, -98], **change})


def test_swapped_coordinates_and_far_off_units_are_doubted():
    frame = around(40, -80).to_frame()
    assert not list(doubts(Population.from_frame(frame)))
    assert "swapped" in " ".join(doubts(Population.from_frame(frame.rename(columns={"lat": "lon", "lon": "lat"}))))
    frame.loc[16, "lon"] = 80
    assert "'17'" in " ".join(doubts(Population.from_frame(frame)))
