"""Who receives a contact: the specification's seven examples, then brute force."""

import numpy as np
import pytest
from rtree.index import Index

import naadsm
from naadsm._core import probes
from naadsm._core.engine import Engine
from naadsm.population.projection import project
from naadsm.simulation.compiling import compile_scenario
from tests.support.farms import (
    CERTAIN_DETECTION,
    assert_share,
    daily_contact,
    distances_km,
    farm,
    farms,
    happened,
    outbreaks,
    scattered,
    scenario_of,
)

SLACK_KM = 0.01
DIRECT, INDIRECT = 0, 1
QUARANTINE = 0


def recipients_on_day_two(*, quarantine=(), zone_km=None, **units):
    """Where a beef herd's shipment over 30 km to a dairy goes, in 20 outbreaks."""
    tables = {"spread": {"direct": {"only_listed": True, "by_pair": {"beef": {"dairy": daily_contact(30)}}}}}
    if zone_km:
        tables["zones"] = {"zone": {"radius_km": zone_km}}
    scenario = scenario_of(farms(source=farm(kind="beef", state="clinical"), **units), days=2, **tables)

    def prepare(simulation):
        if simulation.day == 1:
            simulation.quarantine(list(quarantine))
            if zone_km:
                simulation.add_zone_focus(["focus"])

    results = naadsm.run(scenario, iterations=20, seed=1, policy=prepare, record="exposures")
    return {unit for day, unit in happened(results, "adequate_exposure") if day == 2}


@pytest.mark.parametrize(
    ("state", "quarantine", "expected"),
    [
        ("susceptible", [], {"near"}),
        ("clinical", [], {"near"}),
        ("destroyed", [], {"far"}),
        ("destroyed", ["far"], set()),
    ],
)
def test_examples_one_to_four(state, quarantine, expected):
    units = {
        "pigs": farm(25, kind="swine"),
        "near": farm(40, kind="dairy", state=state),
        "far": farm(300, kind="dairy"),
    }
    assert recipients_on_day_two(quarantine=quarantine, **units) == expected


@pytest.mark.parametrize(
    ("inside_km", "outside_km", "expected"), [(31, 25, {"inside"}), (25, 31, set()), (30, 30, {"inside"})]
)
def test_examples_five_to_seven(inside_km, outside_km, expected):
    units = {
        "focus": farm(15, kind="swine"),
        "quarantined": farm(24, 18, kind="dairy"),
        "inside": farm(inside_km, kind="dairy"),
        "outside": farm(-outside_km, kind="dairy"),
    }
    assert recipients_on_day_two(quarantine=["quarantined"], zone_km=22, **units) == expected


def test_units_within_ten_metres_of_the_best_share_the_contacts_by_size():
    population = farms(
        source=farm(state="clinical"),
        best=farm(5, size=100),
        tied=farm(0, 5.008, size=300),
        tied_nearer=farm(-4.993, size=100),
        beyond=farm(0, -5.013, size=5000),
    )
    contact = daily_contact(5, rate_per_day=4000, infection_probability=0)
    events = outbreaks(scenario_of(population, days=1, spread={"direct": contact})).events()
    counts = events.query("event == 'exposure'")["unit_id"].value_counts()
    assert "beyond" not in counts
    assert_share(counts[["best", "tied", "tied_nearer"]].to_numpy(), 4000, np.array([0.2, 0.6, 0.2]))


def engine_on_day_one(population, *, rules="spec", quarantined=()):
    contact = daily_contact(1, rate_per_day=0)
    scenario = scenario_of(population, days=5, rules=rules, spread={"direct": contact, "indirect": contact})
    engine = Engine(compile_scenario(scenario).model)
    engine.begin(1, 1)
    engine.order(QUARANTINE, np.asarray(quarantined, np.int32))
    engine.advance(1)
    return engine


def choose(engine, sources, km, *, route=DIRECT, kind=0, picks=None):
    picks = np.random.default_rng(0).random(len(km)) if picks is None else picks
    kinds = np.full(len(km), kind, np.int32)
    return probes.recipients(engine, sources.astype(np.int32), route=route, recipient_types=kinds, km=km, picks=picks)


def tied(population, source, km, *, candidates, rules="spec"):
    gaps = np.where(candidates, np.abs(distances_km(population, source, rules=rules) - km), np.inf)
    gaps[source] = np.inf
    return np.flatnonzero(np.isfinite(gaps) & (gaps <= gaps.min() + SLACK_KM))


@pytest.mark.usefixtures("_either_instructions")
@pytest.mark.parametrize("rules", ["spec", "naadsm-3.0"])
@pytest.mark.parametrize("route", [DIRECT, INDIRECT])
@pytest.mark.parametrize(
    ("count", "width_km", "closed", "stacked"),
    [(3, 5, 0, 0), (40, 30, 0.5, 0), (3000, 100, 0.1, 0), (3000, 900, 0.99, 0), (2000, 3, 0.3, 0.6), (500, 50, 1, 0.2)],
)
def test_recipients_are_those_of_brute_force(count, width_km, closed, stacked, route, rules):
    random = np.random.default_rng(count + route)
    destroyed = random.random(count) < closed / 2
    quarantined = ~destroyed & (random.random(count) < closed / (2 - closed))
    destroyed[:3] = quarantined[:3] = False
    states = np.where(destroyed, "destroyed", "susceptible")
    states[0] = "latent"
    population = scattered(count, width_km=width_km, seed=count, stacked=stacked, states=states)
    engine = engine_on_day_one(population, rules=rules, quarantined=np.flatnonzero(quarantined))
    shut = destroyed | quarantined if route == DIRECT else destroyed
    sources = random.choice(np.flatnonzero(~shut), 200)
    km = random.exponential(width_km / 3, 200) * random.choice([0, 0.01, 1, 1, 1, 50], 200)
    for kind in range(2):
        candidates = ~shut & (population.type_codes == kind)
        for source, wanted, chosen in zip(
            sources, km, choose(engine, sources, km, route=route, kind=kind), strict=True
        ):
            allowed = tied(population, source, wanted, candidates=candidates, rules=rules)
            assert chosen in allowed if len(allowed) else chosen == -1


@pytest.mark.usefixtures("_either_instructions")
def test_searches_of_trees_of_every_height_do_not_disturb_each_other():
    random = np.random.default_rng(5)
    kinds = random.permutation(np.repeat(["a", "b", "c", "d", "e"], [1, 16, 17, 300, 4500]))
    population = scattered(len(kinds), width_km=150, seed=5, kinds=kinds, states="latent")
    engine = engine_on_day_one(population)
    # Few sources, so that one's recipient is often another's source. The sixth type has no units.
    sources = random.choice(np.unique(kinds, return_index=True)[1], 700)
    wanted = random.integers(0, 6, 700)
    km = random.exponential(40, 700) * random.choice([0, 0.02, 1, 1, 20], 700)
    for source, kind, far, chosen in zip(sources, wanted, km, choose(engine, sources, km, kind=wanted), strict=True):
        allowed = tied(population, source, far, candidates=population.type_codes == kind)
        assert chosen in allowed if len(allowed) else chosen == -1


@pytest.mark.usefixtures("_either_instructions")
@pytest.mark.parametrize("km", [0.0, 0.3])
def test_every_tied_unit_gets_its_share_even_among_many_at_one_address(km):
    states = np.resize(["latent", "susceptible", "destroyed"], 400)
    population = scattered(400, width_km=1, seed=2, kinds=["cattle"], stacked=0.8, states=states)
    engine, steps = engine_on_day_one(population), 50_000
    for source in (0, 1, 4):
        allowed = tied(population, source, km, candidates=states != "destroyed")
        chosen = choose(engine, np.full(steps, source), np.full(steps, km), picks=(np.arange(steps) + 0.5) / steps)
        expected = np.zeros(400)
        expected[allowed] = population.sizes[allowed] / population.sizes[allowed].sum()
        assert np.bincount(chosen, minlength=400) / steps == pytest.approx(expected, abs=2 / steps)


def test_a_contact_over_no_distance_goes_to_the_neighbour_that_libspatialindex_finds():
    population = scattered(2000, width_km=2000, seed=3, kinds=["cattle"], states="latent")
    x, y = project(population)
    index = Index((unit, (x[unit], y[unit]) * 2, None) for unit in range(2000))
    sources = np.arange(300)
    neighbours = [list(index.nearest((x[unit], y[unit]) * 2, 2))[1] for unit in sources]
    assert choose(engine_on_day_one(population), sources, np.zeros(300)).tolist() == neighbours


def test_five_markets_among_200000_units():
    kinds = np.full(200_000, "cattle")
    kinds[7::40_000] = "market"
    population = scattered(200_000, width_km=900, seed=4, kinds=kinds).with_states({"1": "latent"})
    engine, sources = engine_on_day_one(population), np.arange(0, 200_000, 5000)
    for kind, km in [(1, 40.0), (0, 0.01)]:
        for source, chosen in zip(sources, choose(engine, sources, np.full(40, km), kind=kind), strict=True):
            assert chosen in tied(population, source, km, candidates=population.type_codes == kind)


@pytest.mark.parametrize(("rules", "expected"), [("spec", "south"), ("naadsm-3.0", "east")])
def test_the_flat_earth_distance_uses_the_cosine_at_the_source(rules, expected):
    # At 60 degrees north, 2 degrees east is 111.319 km by the formula, and 111.6 km on the ellipsoid.
    population = naadsm.Population(
        ids=["source", "east", "south"],
        production_types="cattle",
        sizes=10,
        lat=[60, 60, 59.001],
        lon=[0, 2, 0],
        states=["clinical", "susceptible", "susceptible"],
    )
    scenario = scenario_of(population, days=1, rules=rules, spread={"direct": daily_contact(111.319)})
    assert happened(outbreaks(scenario), "infection", "source_id")[1:] == [(1, expected, "source")]


@pytest.mark.parametrize(("rate", "expected"), [(0.5, [1, 0, 1, 0, 1, 0]), (2.25, [2, 2, 3, 2, 2, 2])])
def test_a_fixed_rate_spaces_contacts_evenly(rate, expected):
    contact = daily_contact(1, rate_per_day=rate, infection_probability=0)
    scenario = scenario_of(farms(source=farm(state="clinical"), other=farm(1)), days=6, spread={"direct": contact})
    assert outbreaks(scenario).daily()["new_exposures"].tolist() == expected


def test_poisson_contacts_follow_the_movement_chart_from_the_first_detection():
    contact = daily_contact(1, rate_per_day=4, fixed_rate=False, infection_probability=0, movement=[[0, 1], [4, 0]])
    population = farms(source=farm(state="clinical"), other=farm(1))
    scenario = scenario_of(population, days=5, spread={"indirect": contact}, detection=CERTAIN_DETECTION)
    by_day = naadsm.run(scenario, iterations=4000, seed=1).daily().groupby("day")["new_exposures"]
    assert by_day.mean().tolist() == pytest.approx([4, 3, 2, 1, 0], rel=0.06)
    assert by_day.var().tolist() == pytest.approx([4, 3, 2, 1, 0], rel=0.12)
