"""Scenarios from NAADSM's XML."""

from __future__ import annotations

import os
from typing import Any

from naadsm.errors import InputError
from naadsm.formats.legacy import naadsm_control, naadsm_spread, naadsm_tracing, naadsm_zones
from naadsm.formats.legacy.draft import Draft, Located, Table, listed_types
from naadsm.formats.legacy.naadsm_elements import Element
from naadsm.formats.legacy.naadsm_prices import read_prices
from naadsm.formats.legacy.naadsm_source import Source, type_keys
from naadsm.formats.legacy.naadsm_unread import refuse_other_models, warn_of_unread
from naadsm.formats.legacy.type_names import warn_of_types_without_disease
from naadsm.formats.populations import read_population
from naadsm.formats.xml import local_name, parse_xml
from naadsm.population import Population
from naadsm.scenario import Scenario

_WRITERS = {
    "save_daily_unit_states": ("state-table-writer",),
    "save_daily_events": ("apparent-events-table-writer",),
    "save_daily_exposures": ("exposures-table-writer",),
    "save_map_output": ("weekly-gis-writer", "summary-gis-writer"),
}
_DRAWN_STATES = ("latent", "subclinical", "clinical", "naturally_immune", "vaccine_immune")
_RANDOMIZE = "randomize-initially-infected-herds"
_ELIGIBLE = "may-be-initially-infected"


def read_naadsm_scenario(path: str | os.PathLike[str], *, population: Any, rules: str | None = None) -> Scenario:
    """Read a scenario file of NAADSM 3. It holds no units, so `population` is needed. `rules` defaults to "spec"."""
    draft = Draft(path)
    root, models = _parse(draft)
    refuse_other_models(root)
    if population is None:
        raise InputError(
            f"{draft.path} is a NAADSM scenario, which holds no units. "
            "Give its population file too: --population FILE, or population=... in Python."
        )
    units = read_population(population, type_names=type_keys(root))
    source = Source(models, units)

    progressions = naadsm_spread.read_progressions(source)
    warn_of_types_without_disease(draft, units, progressions)
    spread = naadsm_spread.read_spread(source, progressions)
    detection = naadsm_tracing.read_detection(source)
    traces = naadsm_tracing.read_traces(source)
    naadsm_tracing.check_quarantine(source, traces, detects=bool(detection), ships=bool(spread["direct"]))
    exams, testing = naadsm_tracing.read_exams_and_tests(source)
    zones = naadsm_zones.read_zones(source)
    foci = naadsm_zones.read_foci(source, traces)
    description = root.child("description")
    tables = {
        "description": description and description.text,
        "production_types": source.types,
        "rules": "spec" if rules is None else rules,
        "run": _run(root),
        "index_cases": _index_cases(root, units),
        "disease": listed_types(progressions) or {"enabled": False},
        "spread": spread,
        "detection": detection,
        "tracing": naadsm_tracing.tracing_section(traces),
        "exams": exams,
        "testing": testing,
        "zones": zones.tables,
        "zone_foci": foci if zones.tables else None,
        "destruction": naadsm_control.read_destruction(source),
        "vaccination": naadsm_control.read_vaccination(source),
        "prices": read_prices(source, zones),
        "adsm": {switch: bool(source.modules(*tags)) for switch, tags in _WRITERS.items()},
    }
    warn_of_unread(root)
    return draft.finish(tables, population=units)


def _parse(draft: Draft) -> tuple[Element, Element]:
    """The root, and the element that holds the modules."""
    tree = parse_xml(draft.path)
    tag = local_name(tree)
    if tag.lower() != "disease-simulation":
        remedy = "This is a population: give it as that." if tag == "herds" else "Export the scenario from NAADSM."
        raise InputError(
            f"{draft.path} is not a NAADSM scenario: its root is <{tag}>, not <naadsm:disease-simulation>. {remedy}"
        )
    root = Element(draft, tree)
    models = root.child("models")
    if models is None:
        raise InputError(f"{draft.path}, {root.place}: <models> is missing. Export the scenario from NAADSM again.")
    return root, models


def _run(root: Element) -> Table:
    stop = "outbreak-end"
    if condition := root.child("exit-condition"):
        given = [tag for tag in ("first-detection", "disease-end") if condition.child(tag)]
        if condition.text:
            condition.refuse("must hold <disease-end/> or <first-detection/> as an element, not as text.")
        stop = given[0] if given else stop
    return {"iterations": root.number("num-runs"), "max_days": root.number("num-days"), "stop": stop}


def _index_cases(root: Element, population: Population) -> list[Located]:
    """The units that each iteration draws anew."""
    counts = {state: root.number(f"num-initially-{state.replace('_', '-')}-units", absent=0) for state in _DRAWN_STATES}
    counts = {state: count for state, count in counts.items() if count.value}
    switch = root.child(_RANDOMIZE)
    if switch is None or (switch.text and not root.switch(_RANDOMIZE, absent=False)):
        for count in counts.values():
            root.draft.warn(count.place, f"has no effect, since <{_RANDOMIZE}> is not true.")
        return []
    if not counts:
        switch.warn("has no effect, since no element such as <num-initially-latent-units> gives a number to draw.")
    if counts and _ELIGIBLE not in population.extra:
        switch.warn(f"no unit of the population has <{_ELIGIBLE}>, so any susceptible unit may be drawn.")
    if counts and population.states.any():
        switch.warn("the units that are not susceptible in the population keep their states, beside the drawn ones.")
    column = _ELIGIBLE if _ELIGIBLE in population.extra else None
    return [Located({"count": count, "state": state, "column": column}, count.place) for state, count in counts.items()]
