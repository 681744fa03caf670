"""A scenario as tables that need no knowledge of its file format."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from naadsm.report import phrases
from naadsm.report.phrases import drawn, exact, keywords, listed, over_days, percent
from naadsm.results.number_text import count_text
from naadsm.scenario import Scenario
from naadsm.scenario.resolved import AirborneRule, ContactRule, Pair, Resolved, TraceRule, TypePrices, TypeRules
from naadsm.scenario.resolving import resolve
from naadsm.simulation.records import STATES

Row = tuple[str, ...]
_Rule = TypeVar("_Rule")

_MOST_ROWS = 60
_CAPACITY = "Units a day, from the day after first detection"
_ENDS = {
    "outbreak-end": "the disease is gone and all control work is done",
    "disease-end": "the disease is gone",
    "first-detection": "the first unit is detected, or the disease is gone",
}


class Table(NamedTuple):
    title: str
    header: Row  # empty for a table of names and values
    rows: list[Row]
    rows_left_out: int = 0


def assumptions(scenario: Scenario) -> list[Table]:
    """Only mechanisms that are in use get a table."""
    rules = resolve(scenario)
    tables = [
        *_setting(scenario),
        *_disease(rules),
        *_surveillance(rules),
        *_destruction(rules),
        *_vaccination(rules),
        *_prices(rules),
    ]
    return [
        table._replace(rows=table.rows[:_MOST_ROWS], rows_left_out=len(table.rows[_MOST_ROWS:]))
        for table in tables
        if table.rows
    ]


def _by_type(rules: Resolved, cells: Iterable[Row | None]) -> list[Row]:
    """Types that agree share a row. None leaves a type out."""
    groups: dict[Row, list[str]] = defaultdict(list)
    for name, row in zip(rules.production_types, cells, strict=True):
        if row is not None:
            groups[row].append(name)
    return [(_types_text(rules, names), *row) for row, names in groups.items()]


def _types_text(rules: Resolved, names: Sequence[str]) -> str:
    return "All" if len(names) == len(rules.production_types) > 1 else listed(names)


def _by_pair(rules: Resolved, pairs: Mapping[Pair, _Rule], cells: Callable[[_Rule], Row]) -> list[Row]:
    """Sources that treat the same recipients alike share a row."""
    names = rules.production_types
    recipients: dict[tuple[int, Row], list[str]] = defaultdict(list)
    for (source, recipient), rule in sorted(pairs.items()):
        recipients[source, cells(rule)].append(names[recipient])
    sources: dict[tuple[Row, Row], list[str]] = defaultdict(list)
    for (source, row), targets in recipients.items():
        sources[tuple(targets), row].append(names[source])
    return [(_types_text(rules, these), _types_text(rules, those), *row) for (those, row), these in sources.items()]


def _setting(scenario: Scenario) -> Iterator[Table]:
    population = scenario.population
    units, animals = np.bincount(population.type_codes), np.bincount(population.type_codes, population.sizes)
    rows = zip(population.production_types, map(exact, units), map(exact, animals), strict=True)
    yield Table("Population", ("Type", "Units", "Animals"), list(rows))
    starts = [
        f"{count_text(int(count), 'unit')} of the population: {state.replace('_', ' ')}"
        for state, count in zip(STATES[1:], np.bincount(population.states, minlength=len(STATES))[1:], strict=True)
        if count
    ]
    starts += map(phrases.index_cases, scenario.index_cases)
    end = f"When {_ENDS[scenario.run.stop]}, or after day {scenario.run.max_days:,}"
    yield Table("Each outbreak", (), [*(("Starts with", s) for s in starts), ("Ends", end), ("Rules", scenario.rules)])


def _disease(rules: Resolved) -> Iterator[Table]:
    periods = (
        (*map(drawn, kind.progression[:4]), "varies" if kind.progression.prevalence else "100%")
        if kind.progression
        else None
        for kind in rules.types
    )
    header: Row = ("Type", "Days latent", "Days subclinical", "Days clinical", "Days immune", "Prevalence in a unit")
    yield Table("Disease", header, _by_type(rules, periods))
    header = ("From", "To", "Per day", "Distance (km)", "Chance of infection", "Movement left, from first detection")
    yield Table("Direct contact: shipments of animals", header, _by_pair(rules, rules.direct, _contact))
    yield Table("Indirect contact: people and vehicles", header, _by_pair(rules, rules.indirect, _contact))
    blowing = {pair: rule for pair, rule in rules.airborne.items() if rule.probability_at_1km}
    header = ("From", "To", "Daily chance at 1 km", "Falls off", "Sector (degrees)")
    yield Table("Airborne spread", header, _by_pair(rules, blowing, _airborne))


def _contact(rule: ContactRule) -> Row:
    chance = "the prevalence" if rule.infection_probability is None else percent(rule.infection_probability)
    return exact(rule.rate_per_day), drawn(rule.distance_km), chance, over_days(rule.movement)


def _airborne(rule: AirborneRule) -> Row:
    decay = "exponentially" if rule.exponential else f"evenly, to {exact(rule.reach_km)} km"
    return percent(rule.probability_at_1km), decay, f"{rule.sector_start_degrees:g} to {rule.sector_end_degrees:g}"


def _surveillance(rules: Resolved) -> Iterator[Table]:
    charts = (kind.detection and tuple(map(over_days, kind.detection)) for kind in rules.types)
    header: Row = ("Type", "Daily chance of noticing, from first signs", "Chance of reporting, from first detection")
    yield Table("Detection", header, _by_type(rules, charts))
    traces = _by_type(rules, (_trace("direct", kind.direct_tracing) for kind in rules.types))
    traces += _by_type(rules, (_trace("indirect", kind.indirect_tracing) for kind in rules.types))
    yield Table("Tracing", ("From type", "Contacts", "Days back", "Success", "Days of delay"), traces)
    header = ("Type", "Examined after traces", "Test sensitivity", "Test specificity", "Days to a result")
    yield Table("Exams and tests", header, _by_type(rules, map(_exam, rules.types)))
    zones: list[Row] = []
    for zone in rules.zones:
        effects = (
            (*(over_days(chart) if chart else "as outside" for chart in effect[:2]), exact(effect.detection_multiplier))
            for effect in zone.effects
        )
        zones += [(zone.name, exact(zone.radius_km), *row) for row in _by_type(rules, effects)]
    header = ("Zone", "Radius (km)", "Type", "Direct movement left", "Indirect movement left", "Detection multiplier")
    yield Table("Zones", header, zones)
    foci = (_occasions(kind.focus_on_detection, kind.focus_after_traces) for kind in rules.types)
    yield Table("Units that get zones around them", ("Type", "When"), _by_type(rules, foci) if zones else [])


def _trace(route: str, rule: TraceRule | None) -> Row | None:
    if rule is None or not (rule.forward or rule.back):
        return None
    contacts = f"{route}, {' and '.join(['forward'] * rule.forward + ['back'] * rule.back)}"
    return contacts, exact(rule.period_days), percent(rule.success_probability), drawn(rule.delay_days)


def _exam(kind: TypeRules) -> Row | None:
    if not kind.exam_multipliers:
        return None
    test = kind.testing
    testing = (percent(test.sensitivity), percent(test.specificity), drawn(test.delay_days)) if test else ("-",) * 3
    return keywords(kind.exam_multipliers), *testing


def _occasions(on_detection: bool, traces: frozenset[str]) -> Row | None:
    occasions = ["detected"] * on_detection + ([f"traced ({keywords(sorted(traces))})"] if traces else [])
    return (" or ".join(occasions),) if occasions else None


def _type_order(rules: Resolved, ranks: Sequence[int]) -> str:
    tiers = ([n for n, r in zip(rules.production_types, ranks, strict=True) if r == rank] for rank in sorted({*ranks}))
    return listed(map(listed, tiers), separator="; then ")


def _destruction(rules: Resolved) -> Iterator[Table]:
    culling = rules.destruction
    culled = _by_type(rules, (_occasions(kind.destroy_on_detection, kind.destroy_after_traces) for kind in rules.types))
    rings = _by_pair(rules, culling.rings_km, lambda radius: (exact(radius),))
    if culled or rings:
        facts: list[Row] = [
            ("Starts", f"{count_text(culling.delay_days + 1, 'day')} after the first detection"),
            (_CAPACITY, over_days(culling.capacity_per_day, shares=False)),
            ("Priority", keywords(culling.priority)),
            ("Order of reasons", keywords(culling.reason_order)),
            ("Order of types", _type_order(rules, [kind.destruction_rank for kind in rules.types])),
        ]
        yield Table("Destruction", (), facts)
    yield Table("Units that are destroyed", ("Type", "When"), culled)
    yield Table("Destruction rings", ("Around detected", "Destroyed", "Radius (km)"), rings)


def _vaccination(rules: Resolved) -> Iterator[Table]:
    programme = rules.vaccination
    if not programme.rings:
        return
    facts: list[Row] = []
    for rule in programme.triggers:
        uses = ["Stops"] if rule.kind == "stop" else ["Starts"] * rule.first_start + ["Restarts"] * rule.restart
        facts += [(f"{use} when", phrases.trigger(rule, types=rules.production_types)) for use in uses]
    facts += [
        (_CAPACITY, over_days(programme.capacity_per_day, shares=False)),
        ("Priority", keywords(programme.priority)),
        ("Order of types", _type_order(rules, [kind.vaccination_rank for kind in rules.types])),
    ]
    yield Table("Vaccination", (), facts)
    rings = _by_pair(rules, programme.rings, lambda ring: (phrases.vaccination_ring(ring),))
    yield Table("Vaccination rings", ("Around detected", "Vaccinated", "Where"), rings)
    vaccines = (
        (exact(kind.vaccine.days_to_immunity), drawn(kind.vaccine.immune_days))
        if kind.vaccine and kind.vaccine.immune_days
        else None
        for kind in rules.types
    )
    yield Table("Vaccine", ("Type", "Days until it protects", "Days of protection"), _by_type(rules, vaccines))


def _prices(rules: Resolved) -> Iterator[Table]:
    if rules.prices is None:
        return
    items = [name.replace("_", " ").capitalize() for name in TypePrices._fields[:-1]]
    items += [f"Surveillance per animal and day: {zone.name}" for zone in rules.zones]
    columns = zip(*((*prices[:-1], *prices.surveillance_per_animal_day) for prices in rules.prices), strict=True)
    rows: list[Row] = []
    for item, column in zip(items, columns, strict=True):
        groups = _by_type(rules, ((exact(price),) for price in column))
        if any(column):
            by_type = listed((f"{price} for {types}" for types, price in groups), separator="; ")
            rows.append((item, groups[0][1] if len(groups) == 1 else by_type))
    yield Table("Prices", (), rows)
