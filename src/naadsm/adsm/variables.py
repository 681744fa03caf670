"""The value of each of ADSM's variables on each day, derived from the core's records."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from naadsm.adsm.names import ENGINE_VERSION, VERSION_NAMES
from naadsm.adsm.outline import Outline
from naadsm.results.costs import Quantities, add_up, subtotals
from naadsm.results.series import Counts, Series
from naadsm.results.variables import ADSM_PARTS, COST_ITEMS, COSTS
from naadsm.simulation.records import MEASURES, NEVER, STATES, STOP_REASONS, Records

_SIZES = (("U", False), ("A", True))
_ACTIVE = ("latent", "subclinical", "clinical")


class Variable(NamedTuple):
    """`values` has a row per day, NaN for "not yet". Those with forms per type are [row, type].

    `zone` is a zone's rank, or the number of zones for the background. `over_types` gives the form for all types.
    """

    name: str
    values: NDArray[Any]
    zone: int | None = None
    over_types: np.ufunc = np.add


class DailyVariables:
    """Iterating gives every variable that the scenario has, in an order that depends on the scenario alone."""

    def __init__(self, records: Records, *, outline: Outline) -> None:
        self._records, self._outline = records, outline
        self._series = Series(
            records.iterations,
            tally=records.tally,
            zone_count=len(outline.zones),
            type_count=len(outline.production_types),
        )
        self._lengths = records.iterations["days"]
        self._day = self._series.day
        self.is_last_day: NDArray[np.bool_] = self._day == self._of_iteration("days")

    def __iter__(self) -> Iterator[Variable]:
        families = self._outline.families
        yield from self._course()
        yield from self._states()
        yield from self._spread()
        if "detection" in families:
            yield from self._detection()
            yield from self._traces()
        if "exams" in families:
            yield from self._exams()
        if "tests" in families:
            yield from self._tests()
        yield from self._destruction()
        if "vaccination" in families:
            yield from self._vaccination()
        yield from self._zone_outlines()
        yield from self._zone_contents()
        if "costs" in families:
            yield from self._costs()

    def _course(self) -> Iterator[Variable]:
        day = self._day
        ended = self.is_last_day & (self._of_iteration("stop_reason") == STOP_REASONS.index("outbreak-end"))
        yield Variable("Run", self._series.iteration)
        yield Variable("Day", day)
        yield Variable("outbreakDuration", _when(ended, day - 1))
        for name, number in zip(VERSION_NAMES, ENGINE_VERSION, strict=True):
            yield Variable(name, np.full(len(day), number))
        clear = self._so_far("state", _ACTIVE).sum(axis=1) == 0
        turned_clear = clear & ((day == 1) | ~np.roll(clear, 1))
        yield Variable("diseaseDuration", self._latest_day(turned_clear) - 1)
        yield Variable("averagePrevalence", self._records.days["prevalence"])

    def _states(self) -> Iterator[Variable]:
        for size, animals in _SIZES:
            for state in STATES:
                at_start = self._outline.whole(animals) if state == "susceptible" else 0
                yield Variable(f"tsd{size}{ADSM_PARTS[state]}", at_start + self._so_far("state", [state], animals))

    def _spread(self) -> Iterator[Variable]:
        yield from self._counters("exp", "exposed")
        for variable in self._counters("adq", "adequately_exposed", sizes=_SIZES[:1]):
            yield variable._replace(values=variable.values.sum(axis=1))
        yield from self._counters("inf", "infected")
        detected = self._has_happened("detected")
        yield Variable("firstDetUInf", _when(detected, self._of_iteration("infected_units_at_detection")))
        yield Variable("firstDetAInf", _when(detected, self._of_iteration("infected_animals_at_detection")))

    def _detection(self) -> Iterator[Variable]:
        yield from self._counters("det", "detected")
        yield from self._first_days("firstDetection", "detected")
        for part, details in _parts("detected"):
            happened = self._series.new("detected", details) > 0
            yield Variable(f"lastDetection{part}", self._latest_day(happened), over_types=np.fmax)
        yield Variable("detOccurred", self._has_happened("detected"))

    def _traces(self) -> Iterator[Variable]:
        for size, animals in _SIZES:
            for route in (None, "direct", "indirect"):
                details = None if route is None else (f"{route}_forward", f"{route}_back")
                suffix = size + ("" if route is None else ADSM_PARTS[route])
                found = self._series.new("traced", details, animals=animals)
                failed = self._series.new("trace_failed", details, animals=animals)
                yield from self._new_and_cumulative("tr", suffix, found)
                yield from self._new_and_cumulative("tr", f"{suffix}p", found + failed)

    def _exams(self) -> Iterator[Variable]:
        yield from self._counters("exm", "examined")
        # ADSM has columns for two reasons that never lead to an exam.
        nothing = self._series.new("examined", ())
        for suffix in ("URing", "UDet", "ARing", "ADet"):
            yield from self._new_and_cumulative("exm", suffix, nothing)

    def _tests(self) -> Iterator[Variable]:
        yield from (variable for variable in self._counters("tst", "tested") if not variable.name.startswith("tstnA"))
        for part, details in _parts("test_result")[1:]:
            yield from self._new_and_cumulative("tst", f"U{part}", self._series.new("test_result", details))

    def _destruction(self) -> Iterator[Variable]:
        yield from self._counters("des", "destroyed")
        yield from self._first_days("firstDestruction", "destroyed")
        yield Variable("destrOccurred", self._has_happened("destroyed"))
        for size, animals in _SIZES:
            waiting = self._so_far("destruction_queue", animals=animals)
            yield Variable(f"desw{size}", waiting)
            yield from self._queue(f"desw{size}", peaks=waiting.sum(axis=1), distinct=waiting.sum(axis=1))
        yield from self._waits("desw", "destruction", "destroyed")

    def _vaccination(self) -> Iterator[Variable]:
        days = self._records.days
        yield from self._counters("vac", "vaccinated")
        yield from self._first_days("firstVaccination", "vaccinated")
        yield Variable("vaccOccurred", self._has_happened("vaccinated"))
        trigger = days["vaccination_trigger"]
        yield Variable("vaccTriggered", _when(trigger != NEVER, np.array([*self._outline.trigger_ids, 0])[trigger]))
        for size, animals in _SIZES:
            yield Variable(f"vacw{size}", self._so_far("vaccination_requests", animals=animals))
            yield from self._queue(
                f"vacw{size}",
                peaks=days["vaccination_peak_animals" if animals else "vaccination_peak_requests"],
                distinct=self._so_far("vaccination_queue", animals=animals).sum(axis=1),
            )
        yield from self._waits("vacw", "vaccination", "vaccinated")

    def _queue(self, stem: str, *, peaks: Counts, distinct: Counts) -> Iterator[Variable]:
        highest = self._highest(peaks)
        before = np.where(self._day == 1, 0, np.roll(highest, 1))
        yield Variable(f"{stem}Max", highest)
        yield Variable(f"{stem}MaxDay", self._latest_day(highest > before))
        yield Variable(f"{stem}DaysInQueue", self._series.accumulate(distinct) - distinct)

    def _waits(self, stem: str, work: str, measure: str) -> Iterator[Variable]:
        days = self._records.days
        served = self._so_far(measure).sum(axis=1)
        waited = self._series.accumulate(days[f"{work}_wait_sum"].astype(np.int64))
        yield Variable(f"{stem}UTimeMax", _when(served > 0, self._highest(days[f"{work}_wait_max"])))
        yield Variable(f"{stem}UTimeAvg", _when(served > 0, waited / np.maximum(served, 1)))

    def _zone_outlines(self) -> Iterator[Variable]:
        drawn = self._records.zones
        rows = self._series.rows(drawn)
        inner_area = np.zeros(len(self._day))
        for zone in range(len(self._outline.zones)):
            own = drawn["zone"] == zone
            area, perimeter, pieces = (
                self._series.hold(rows[own], drawn[column][own]) for column in ("area_km2", "perimeter_km", "pieces")
            )
            yield Variable("zoneArea", np.maximum(area - inner_area, 0), zone)
            yield Variable("zonePerimeter", perimeter, zone)
            yield Variable("numSeparateAreas", pieces, zone)
            inner_area = area

    def _zone_contents(self) -> Iterator[Variable]:
        background = len(self._outline.zones)
        for zone in range(background):
            yield Variable("unitsInZone", self._so_far("in_zone", zone=zone), zone)
            yield Variable("unitDaysInZone", self._days_in_zone(zone, animals=False), zone)
            yield Variable("animalDaysInZone", self._days_in_zone(zone, animals=True), zone)
        yield Variable("unitsInZone", self._outline.whole(animals=False) - self._so_far("in_zone"), background)
        for name, animals in (("unitDaysInZone", False), ("animalDaysInZone", True)):
            living = self._outline.whole(animals) - self._so_far("state", ["destroyed"], animals)
            yield Variable(name, self._series.accumulate(living) - self._days_in_zone(None, animals), background)

    def _costs(self) -> Iterator[Variable]:
        bought = Quantities(
            destroyed_units=self._so_far("destroyed", MEASURES["destroyed"]),
            destroyed_animals=self._so_far("destroyed", MEASURES["destroyed"], animals=True),
            vaccinated_units=self._so_far("vaccinated", MEASURES["vaccinated"]),
            vaccinated_animals=self._so_far("vaccinated", MEASURES["vaccinated"], animals=True),
            zone_animal_days=[self._days_in_zone(zone, animals=True) for zone in range(len(self._outline.zones))],
        )
        items = self._outline.prices.charge(bought)
        # Surveillance is both an item and a subtotal, under one name.
        costs = {str((COST_ITEMS | COSTS)[name].adsm): cost for name, cost in (items | subtotals(items)).items()}
        for name, cost in costs.items():
            yield Variable(name, add_up(cost))

    def _counters(self, stem: str, measure: str, sizes: Sequence[tuple[str, bool]] = _SIZES) -> Iterator[Variable]:
        for size, animals in sizes:
            for part, details in _parts(measure):
                new = self._series.new(measure, details, animals=animals)
                yield from self._new_and_cumulative(stem, size + part, new)

    def _new_and_cumulative(self, stem: str, suffix: str, new: Counts) -> Iterator[Variable]:
        yield Variable(f"{stem}n{suffix}", new)
        yield Variable(f"{stem}c{suffix}", self._series.accumulate(new))

    def _first_days(self, stem: str, measure: str) -> Iterator[Variable]:
        for part, details in _parts(measure):
            if details != ("initial",):
                new = self._series.new(measure, details)
                is_first = (new > 0) & (self._series.accumulate(new) == new)
                yield Variable(stem + part, self._latest_day(is_first), over_types=np.fmin)

    def _so_far(
        self, measure: str, details: Sequence[str] | None = None, animals: bool = False, zone: int | None = None
    ) -> Counts:
        return self._series.accumulate(self._series.new(measure, details, zone=zone, animals=animals))

    def _has_happened(self, measure: str) -> NDArray[np.bool_]:
        return np.asarray(self._so_far(measure).any(axis=1))

    def _days_in_zone(self, zone: int | None, animals: bool) -> Counts:
        inside = self._so_far("in_zone", animals=animals, zone=zone)
        return self._series.accumulate(inside - self._so_far("destroyed_in_zone", animals=animals, zone=zone))

    def _of_iteration(self, column: str) -> NDArray[Any]:
        return np.repeat(self._records.iterations[column], self._lengths)

    def _highest(self, values: NDArray[Any]) -> Counts:
        """The running maximum, within each iteration, of whole numbers that are not negative."""
        # Each iteration is lifted above all earlier ones, so that one pass serves them all.
        lift = np.repeat(np.arange(len(self._lengths)), self._lengths) * (int(values.max()) + 1)
        highest: Counts = (np.maximum.accumulate(values.T + lift, axis=-1) - lift).T
        return highest

    def _latest_day(self, happened: NDArray[np.bool_]) -> NDArray[np.float64]:
        latest = self._highest((happened.T * self._day).T)
        return _when(latest > 0, latest)


def _parts(measure: str) -> list[tuple[str, tuple[str, ...] | None]]:
    """The total, then each detail that ADSM has a name for."""
    return [("", None), *((ADSM_PARTS[detail], (detail,)) for detail in MEASURES[measure] if detail in ADSM_PARTS)]


def _when(known: NDArray[np.bool_], values: NDArray[Any]) -> NDArray[np.float64]:
    return np.where(known, values, np.nan)
