"""Every variable that the event log can settle, recounted from it one event at a time."""

import functools
from collections import Counter, defaultdict

import pytest

from naadsm.population.projection import project
from naadsm.simulation.records import EVENTS
from tests.support.adsm_outbreak import PRICES, TYPE_PARTS, busy_scenario
from tests.support.adsm_output import rows_of, run_logged

ITERATIONS = range(1, 5)
# Spelt out here, and not taken from the package, so that a wrong name shows.
PARTS = dict(
    pair.split("=")
    for pair in """susceptible=Susc latent=Lat subclinical=Subc clinical=Clin naturally_immune=NImm vaccine_immune=VImm
    destroyed=Dest direct=Dir indirect=Ind airborne=Air initial=Ini signs=Clin test=Test direct_forward=DirFwd
    direct_back=DirBack indirect_forward=IndFwd indirect_back=IndBack true_positive=TruePos false_positive=FalsePos
    true_negative=TrueNeg false_negative=FalseNeg detected=Det ring=Ring""".split()  # noqa: SIM905
)
STEMS = {"infection": "inf", "exam": "exm", "test": "tst", "destruction": "des", "vaccination": "vac"}
FIRSTS = {"detection": "firstDetection", "destruction": "firstDestruction", "vaccination": "firstVaccination"}


class Recount:
    def __init__(self, population):
        self.types = [TYPE_PARTS[population.production_types[code]] for code in population.type_codes]
        self.sizes = population.sizes.tolist()
        self.states = ["Susc"] * len(population)
        self.sums, self.days, self.today = Counter(), {}, Counter()
        self.detected_today = set()

    def count(self, stem, unit, *parts):
        for part in parts:
            for kind in ("", self.types[unit]):
                for size, amount in (("U", 1), ("A", self.sizes[unit])):
                    self.today[f"{stem}n{size}{part}{kind}"] += amount
                    self.sums[f"{stem}c{size}{part}{kind}"] += amount

    def take(self, day, kind, part, unit):
        with_total = [part] if part == "Ini" else [part, ""]
        if kind == "state":
            self.states[unit] = part
        elif kind in STEMS:
            self.count(STEMS[kind], unit, *with_total)
        elif kind == "test_result":
            self.count("tst", unit, part)
        elif kind in ("exposure", "adequate_exposure"):
            self.count("exp", unit, *with_total)
            if kind == "adequate_exposure":
                self.count("adq", unit, *with_total)
        elif kind in ("trace", "trace_failed"):
            self.count("tr", unit, "p", f"{part[:3]}p", *(["", part[:3]] if kind == "trace" else []))
        elif kind == "detection":
            if unit in self.detected_today:
                return
            self.detected_today.add(unit)
            self.count("det", unit, *with_total)
        if kind in FIRSTS and part != "Ini":
            self.days.setdefault(FIRSTS[kind], day)

    def close_day(self):
        for unit, state in enumerate(self.states):
            for kind in ("", self.types[unit]):
                self.today[f"tsdU{state}{kind}"] += 1
                self.today[f"tsdA{state}{kind}"] += self.sizes[unit]
        row = {**self.today, **self.sums, **self.days}
        self.today, self.detected_today = Counter(), set()
        return row


def events_by_day(records, iteration):
    days = defaultdict(list)
    columns = (records.events[name].tolist() for name in ("iteration", "day", "kind", "detail", "unit"))
    for number, day, code, detail, unit in zip(*columns, strict=True):
        if number == iteration:
            kind = list(EVENTS)[code]
            days[max(day, 1)].append((day, kind, PARTS[EVENTS[kind][detail]] if EVENTS[kind] else None, unit))
    return days


@functools.cache
def outbreaks(**changes):
    """For each iteration, a list of (the table's row, the recount, the day's events, each unit's state)."""
    scenario = busy_scenario().replace({path.replace("__", "."): value for path, value in changes.items()})
    records = run_logged(scenario, iterations=ITERATIONS)
    rows, found = rows_of(records, scenario), []
    for iteration in ITERATIONS:
        recount, events, days = Recount(scenario.population), events_by_day(records, iteration), []
        for row in (row for row in rows if row["Run"] == iteration):
            for event in events[row["Day"]]:
                recount.take(*event)
            days.append((row, recount.close_day(), events[row["Day"]], list(recount.states)))
        found.append(days)
    return found


def every_day(**changes):
    return [day for days in outbreaks(**changes) for day in days]


def names_from(*stems):
    return [
        name for name in every_day()[0][0] if name.startswith(stems) and not name.endswith(("Occurred", "Triggered"))
    ]


@pytest.mark.parametrize("stem", ["tsd", "adq", "inf", "tr", "exm", "tst", "desn", "desc", "vacn", "vaccU", "vaccA"])
def test_counters(stem):
    names = names_from(stem)
    for row, recount, *_ in every_day():
        assert {name: row[name] for name in names} == {name: recount.get(name, 0) for name in names}
    # Each was put to the test, other than those that are always 0.
    for_all_types = [name for name in names if not name.endswith(tuple(TYPE_PARTS.values()))]
    never = {name for name in for_all_types if not any(row[name] for row, *_ in every_day())}
    assert all(name.startswith("exm") and name[5:].startswith(("Ring", "Det")) for name in never), never


def test_exposures_include_the_inadequate_airborne_ones_which_are_not_logged():
    for row, recount, *_ in every_day():
        for name in names_from("exp"):
            route, kind = name[5:8], name[5:]
            if route in ("Dir", "Ind"):
                assert row[name] == recount.get(name, 0)
            elif route != "Air":
                assert row[name] == sum(row[name[:5] + route + kind] for route in ("Dir", "Ind", "Air"))
    assert all(days[-1][0]["expcUAir"] > 5 * days[-1][0]["adqcUAir"] > 0 for days in outbreaks())


def test_detections_count_once_per_unit_and_day():
    names = [name for name in names_from("det") if not name[5:].startswith(("Clin", "Test"))]
    repeats = 0
    for row, recount, events, _ in every_day():
        assert [row[name] for name in names] == [recount.get(name, 0) for name in names]
        assert row["detnU"] == row["detnUClin"] + row["detnUTest"]
        repeats += sum(kind == "detection" for _, kind, _, _ in events) - row["detnU"]
    assert repeats


def test_detections_by_means():
    """A unit detected twice in a day gets one of the means at random, so such days are left out."""
    names = [name for name in names_from("detn") if name[5:].startswith(("Clin", "Test"))]
    for row, recount, events, _ in every_day():
        if sum(kind == "detection" for _, kind, _, _ in events) == row["detnU"]:
            assert [row[name] for name in names] == [recount.get(name, 0) for name in names]


def test_first_and_last_days_follow_the_counters():
    stems = {"Detection": "detnU", "Destruction": "desnU", "Vaccination": "vacnU"}
    for days in outbreaks():
        for name in names_from("firstDetection", "lastDetection", "firstDestruction", "firstVaccination"):
            word = next(word for word in stems if word in name)
            seen = []
            for row, *_ in days:
                seen += [row["Day"]] * bool(row[stems[word] + name.partition(word)[2]])
                assert row[name] == (min if name.startswith("first") else max)(seen, default=None)


def test_flags_and_infections_at_first_detection():
    for days in outbreaks():
        at_detection = None, None
        for row, recount, *_ in days:
            if recount.get("firstDetection") == row["Day"]:
                at_detection = recount.get("infcU", 0), recount.get("infcA", 0)
            assert (row["firstDetUInf"], row["firstDetAInf"]) == at_detection
            assert row["detOccurred"] == ("firstDetection" in recount)
            assert row["destrOccurred"] == ("firstDestruction" in recount)
            assert row["vaccOccurred"] == ("firstVaccination" in recount)


def test_the_trigger_shows_from_the_third_unit_detected():
    for days in outbreaks():
        detected = set()
        for row, _, events, _ in days:
            detected |= {unit for _, kind, _, unit in events if kind == "detection"}
            assert row["vaccTriggered"] == (12 if len(detected) >= 3 else None)


def test_destruction_queue():
    """Only detected units are destroyed here, so a unit's first detection is its request."""
    sizes = busy_scenario().population.sizes.tolist()
    for days in outbreaks(destruction__rings=None, destruction__after_traces=None, destruction__capacity_per_day=2):
        waiting, waits, gone, levels = {}, [], set(), {"U": [], "A": []}
        for row, _, events, _ in days:
            for day, kind, _, unit in events:
                if kind == "destruction":
                    gone.add(unit)
                    waits += [day - waiting.pop(unit)] if day else []
                elif kind == "detection" and unit not in gone:
                    waiting.setdefault(unit, day)
            for size, level in (("U", len(waiting)), ("A", sum(sizes[unit] for unit in waiting))):
                assert row[f"desw{size}DaysInQueue"] == sum(levels[size])
                levels[size].append(level)
                peak = max(levels[size])
                assert row[f"desw{size}"] == level == row[f"desw{size}Swine"] + row[f"desw{size}BeefCattle"]
                assert row[f"desw{size}Max"] == peak
                assert row[f"desw{size}MaxDay"] == (levels[size].index(peak) + 1 if peak else None)
            assert row["deswUTimeMax"] == max(waits, default=None)
            assert row["deswUTimeAvg"] == (sum(waits) / len(waits) if waits else None)
        assert max(waits) > 2


def test_zone_contents_and_surveillance():
    """The radii are small for the spacing, so no unit is merely enclosed by a zone."""
    population = busy_scenario().population
    places = [complex(x, y) for x, y in zip(*project(population), strict=True)]
    units = Recount(population)
    radii = {"zones__buffer__radius_km": 1.3, "zones__high risk__radius_km": 0.7}
    names = names_from("unitsInZone", "unitDaysInZone", "animalDaysInZone")
    for days in outbreaks(**radii):
        nearest, sums = [float("inf")] * len(places), Counter()
        for row, _, events, states in days:
            inside = Counter()
            for unit, distance in enumerate(nearest):
                zone = "HighRisk" if distance <= 0.71 else "Buffer" if distance <= 1.31 else "Background"
                for part in (zone, zone + units.types[unit]):
                    inside[f"unitsInZone{part}"] += 1
                    sums[f"unitDaysInZone{part}"] += states[unit] != "Dest"
                    sums[f"animalDaysInZone{part}"] += (states[unit] != "Dest") * units.sizes[unit]
            assert {name: row[name] for name in names} == {name: (inside + sums)[name] for name in names}
            assert row["costSurveillance"] == sums["animalDaysInZoneHighRisk"] / 4 + sums["animalDaysInZoneBuffer"] / 8
            for focus in (unit for _, kind, _, unit in events if kind == "zone_focus"):
                nearest = [min(old, abs(place - places[focus])) for old, place in zip(nearest, places, strict=True)]
        assert row["unitDaysInZoneBuffer"] > 0


def test_costs_are_charged_event_by_event():
    units = Recount(busy_scenario().population)
    for days in outbreaks():
        cost, doses = Counter(), Counter()
        for row, _, events, _ in days:
            for _, kind, _, unit in events:
                size, swine = units.sizes[unit], units.types[unit] == "Swine"
                if kind == "destruction":
                    cost["destrAppraisal"] += PRICES["appraisal_per_unit"]
                    cost["destrCleaning"] += PRICES["cleaning_per_unit"]
                    cost["destrEuthanasia"] += size * PRICES["euthanasia_per_animal"]
                    cost["destrIndemnification"] += size * (150 if swine else 907)
                    cost["destrDisposal"] += size * PRICES["disposal_per_animal"]
                elif kind == "vaccination":
                    doses[swine] += size
                    cost["vaccSetup"] += PRICES["vaccination_setup_per_unit"]
                    cost["vaccVaccination"] += size * 6 + min(size, max(doses[swine] - 4000, 0)) * 2.5
            assert {name: row[name] for name in cost} == cost
            assert row["destrSubtotal"] == sum(amount for name, amount in cost.items() if name.startswith("destr"))
            assert row["vaccSubtotal"] == cost["vaccSetup"] + cost["vaccVaccination"]
            assert row["costsTotal"] == cost.total() + row["costSurveillance"]
        assert max(doses.values()) > 4000
