"""Scenarios from ADSM's databases, of every schema generation."""

from __future__ import annotations

import os
from typing import Any

from naadsm.formats.legacy import adsm_spread, adsm_tracing, adsm_zones
from naadsm.formats.legacy.adsm_destruction import read_destruction
from naadsm.formats.legacy.adsm_prices import read_prices
from naadsm.formats.legacy.adsm_source import Source
from naadsm.formats.legacy.adsm_tables import Database, Row
from naadsm.formats.legacy.adsm_vaccination import read_vaccination
from naadsm.formats.legacy.draft import Draft, Table, listed_types
from naadsm.formats.legacy.type_names import warn_of_types_without_disease
from naadsm.formats.populations import read_population
from naadsm.formats.sqlite import open_database
from naadsm.scenario import Scenario
from naadsm.scenario.problems import shown, suggestion
from naadsm.scenario.settings import STOPPING_RULES

_OUTPUT_SWITCHES = (
    "save_daily_unit_states",
    "save_daily_events",
    "save_daily_exposures",
    "save_iteration_outputs_for_units",
    "save_map_output",
)


def read_adsm_scenario(path: str | os.PathLike[str], *, population: Any = None, rules: str | None = None) -> Scenario:
    """Read a database without changing it. `population` replaces its units; `rules` defaults to "adsm-3.5"."""
    draft = Draft(path)
    with open_database(path) as connection:
        database = Database(draft, connection)
    units = read_population(path if population is None else population)
    source = Source(database, units)
    tables: Table = {"production_types": source.types, "rules": "adsm-3.5" if rules is None else rules}

    progressions = {}
    if switches := database.needed_row("disease"):
        progressions = adsm_spread.read_progressions(source, switches)
        tables["spread"] = adsm_spread.read_spread(source, switches, progressions)
    tables["disease"] = listed_types(progressions) or {"enabled": False}
    warn_of_types_without_disease(draft, units, progressions)

    assigned = source.assigned("protocolassignment", "control_protocol_id", "controlprotocol")
    # Once vaccinationglobal exists, controlmasterplan holds nothing but a name.
    table = "vaccinationglobal" if database.has("vaccinationglobal") else "controlmasterplan"
    plan = database.needed_row(table) if assigned else None
    protocols = assigned if plan and not plan.switch("disable_all_controls") else {}
    tables["zones"], effects = adsm_zones.read_zones(source)
    tables |= {
        "detection": adsm_tracing.read_detection(source, protocols),
        "tracing": adsm_tracing.read_tracing(source, protocols),
        "exams": adsm_tracing.read_exams(source, protocols),
        "testing": adsm_tracing.read_testing(source, protocols),
        "zone_foci": adsm_zones.read_foci(protocols) if tables["zones"] else None,
        "destruction": read_destruction(source, protocols),
        "vaccination": plan and read_vaccination(source, protocols, plan),
    }

    about = database.only_row("scenario")
    tables["description"] = about and about.text("description")
    if settings := database.needed_row("outputsettings"):
        tables["run"] = _run(settings, about)
        tables["prices"] = read_prices(settings, assigned, effects)
        tables["adsm"] = {name: settings.has(name) and settings.switch(name) for name in _OUTPUT_SWITCHES}
        if adsm_tracing.any_uses(protocols, "use_testing") and not tables["testing"]:
            tables["adsm"]["output_families"] = _families_with_tests(tables)
    return draft.finish(tables, population=units)


def _run(settings: Row, about: Row | None) -> Table:
    text = settings.text("stop_criteria")
    stop = text.strip().lower()
    if stop not in (*STOPPING_RULES, "stop-days", ""):
        message = f'{shown(text)} acts as "outbreak-end", as in ADSM. {suggestion(text, STOPPING_RULES)}'
        settings.draft.warn(settings.place("stop_criteria"), message)
    seed = about.number("random_seed", blank=-1) if about else None
    return {
        "iterations": settings.number("iterations"),
        "seed": seed if seed and (seed.value or 0) >= 0 else None,
        "max_days": settings.number("days"),
        "stop": stop if stop in STOPPING_RULES else "outbreak-end",
    }


def _families_with_tests(tables: Table) -> list[str]:
    """ADSM prints the columns for tests whenever they are switched on, even if none can be ordered."""
    sections = {"detection": "detection", "exams": "exams", "vaccination": "vaccination", "costs": "prices"}
    return ["tests", *(family for family, section in sections.items() if tables[section])]
