"""Runs for the tests of results: a real one with every mechanism at work, and records written out by hand."""

from functools import cache

import numpy as np

from naadsm import Population, Results, Scenario
from naadsm.results.folder import ResultsFolder
from naadsm.results.parts import Recording
from naadsm.results.series import totals_from_tally
from naadsm.simulation.compiling import compile_scenario
from naadsm.simulation.records import NEVER, Counter, Records, counters
from naadsm.simulation.runner import Runner

TYPES = ("Swine(L)", "Swine_L", "Cow, calf", '=1+1 "é"')
ZONES = ("direct", "Wide, <b>")  # the first is also the name of a cause
ITERATIONS = range(1, 13)
SEED = 2**64 - 3
PRICES = {
    "appraisal_per_unit": 100.1,
    "cleaning_per_unit": 2000,
    "euthanasia_per_animal": 5.3,
    "indemnification_per_animal": 900,
    "disposal_per_animal": 15,
    "vaccination_setup_per_unit": 300,
    "vaccination_per_animal": 6.1,
    "vaccination_extra_per_animal": 2,
    "vaccination_threshold_animals": 1500,
    "surveillance_per_animal_day": {ZONES[0]: 0.3, ZONES[1]: 0.07},
    "by_type": {"Cow, calf": {"indemnification_per_animal": 1400}},
}
DISEASE = {"latent_days": 2, "subclinical_days": 1, "clinical_days": 6, "immune_days": 15}


@cache
def busy_scenario():
    random, count = np.random.default_rng(1), 300
    states = ["susceptible"] * count
    states[:4] = ["clinical", "destroyed", "vaccine_immune", "naturally_immune"]
    population = Population(
        ids=[f"{number:03d}" for number in range(count - 2)] + ["@ferme-é", "TX,1001"],
        production_types=[TYPES[number % 4] for number in range(count)],
        sizes=random.integers(5, 400, count),
        lat=38 + random.random(count) * 0.25,
        lon=-98 + random.random(count) * 0.3,
        states=states,
    )
    contact = {"rate_per_day": 0.06, "distance_km": {"kind": "exponential", "mean": 6}, "infection_probability": 0.6}
    trace = {"back": True, "success_probability": 0.7, "period_days": 10, "delay_days": 1}
    return Scenario(
        population=population,
        production_types=["Goats"],
        run={"max_days": 45},
        index_cases=[{"count": 1}],
        disease=DISEASE,
        spread={
            "direct": contact,
            "indirect": contact | {"infection_probability": 0.3},
            "airborne": {"decay": "linear", "probability_at_1km": 0.03, "max_distance_km": 3},
        },
        detection={"signs": 0.3},
        tracing={"direct": trace, "indirect": trace},
        exams={},
        testing={"sensitivity": 0.8, "specificity": 0.8, "delay_days": 1},
        zones={ZONES[1]: {"radius_km": 4}, ZONES[0]: {"radius_km": 1.5}},
        destruction={"capacity_per_day": 2, "rings": [{"radius_km": 0.6}]},
        vaccination={
            "capacity_per_day": 6,
            "immune_days": 30,
            "days_to_immunity": 3,
            "rings": [{"radius_km": 2.5}],
            "triggers": [{"kind": "detections", "units": 3}],
        },
        prices=PRICES,
    )


def simulate(recording, *ranges):
    """A part for each range of iterations."""
    runner = Runner(
        compile_scenario(recording.scenario),
        seed=recording.seed,
        events=recording.events,
        exposures=recording.exposures,
    )
    return [recording.part(runner.run(iterations)) for iterations in ranges]


def in_memory(scenario, iterations=ITERATIONS, **recorded):
    recording = Recording(scenario, seed=SEED, **recorded)
    return Results(recording, parts=simulate(recording, iterations), wanted=iterations)


@cache
def busy_results():
    return in_memory(busy_scenario(), exposures=True)


def store(path, ranges=(range(6, 13), range(1, 2), range(2, 6)), *, finish=True, scenario=None, **recorded):
    """A folder of the busy run, its parts added out of order."""
    recording = Recording(scenario or busy_scenario(), seed=SEED, **recorded)
    folder = ResultsFolder.create(path, recording=recording, wanted=ITERATIONS)
    for part in simulate(recording, *ranges):
        folder.add(part)
    if finish:
        folder.finish()
    return folder


def with_infections(daily_infections):
    """Results in which each iteration has these new infections, of 10 animals each, on its days."""
    population = Population(production_types="Cattle", sizes=10, lat=[38, 38.1], lon=-98, states="latent")
    recording = Recording(Scenario(population=population, disease=DISEASE), seed=1)
    wanted = range(1, len(daily_infections) + 1)
    real = Runner(recording.compiled, seed=1).run(wanted)
    iterations = real.iterations | {"days": np.array([len(days) for days in daily_infections])}
    number, day, units = np.array(
        [(i, day, units) for i in wanted for day, units in enumerate(daily_infections[i - 1], 1)]
    ).T
    days = {name: np.zeros(len(day), values.dtype) for name, values in real.days.items()}
    days |= {"iteration": number, "day": day, "vaccination_trigger": np.full(len(day), NEVER)}
    counter = np.full(len(day), counters(0).index(Counter("infected", "direct")))
    tally = {"iteration": number, "day": day, "counter": counter, "type": 0 * day, "units": units}
    tally = {name: values[units > 0] for name, values in (tally | {"animals": 10 * units}).items()}
    totals = totals_from_tally(iterations, tally=tally, zone_count=0, type_count=1)
    records = Records(iterations, totals, tally, days, real.zones, real.units, real.index_cases, real.events)
    return Results(recording, parts=[recording.part(records)], wanted=wanted)
