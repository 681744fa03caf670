"""Whether an ADSM database is the one that some results came from."""

from __future__ import annotations

import warnings
from pathlib import Path

import numpy as np

from naadsm.errors import InputError, InputWarning
from naadsm.formats.loading import load
from naadsm.population import Population
from naadsm.scenario import Scenario
from naadsm.scenario.resolving import resolve
from naadsm.scenario.starts import starts_of
from naadsm.simulation.records import Columns

# What a user would call each part of the resolved form.
_PARAMETERS = {
    "rules": "the rule set",
    "max_days": "the day limit",
    "stop": "the stopping rule",
    "types": "disease or control by production type",
    "direct": "direct contact",
    "indirect": "indirect contact",
    "airborne": "airborne spread",
    "longest_trace_period_days": "the tracing period",
    "destruction": "destruction",
    "vaccination": "vaccination",
    "zones": "the zones' radii or effects",
    "prices": "prices",
}


def matching_scenario(database: Path, simulated: Scenario) -> Scenario:
    """The database's scenario. Other units or zones than were simulated are refused; other parameters are warned of."""
    with warnings.catch_warnings():
        # Its doubts were shown when it was run.
        warnings.simplefilter("ignore", InputWarning)
        stored = load(database)
    difference = _unit_difference(stored.population, simulated.population)
    if not difference and set(stored.zones) != set(simulated.zones):
        difference = f"its zones are {sorted(stored.zones)}, and theirs are {sorted(simulated.zones)}"
    if difference:
        raise InputError(f"{database} does not match these results: {difference}. Name the database that was run.")
    ours, theirs = resolve(simulated), resolve(stored)
    changed = [label for part, label in _PARAMETERS.items() if getattr(ours, part) != getattr(theirs, part)]
    starts = starts_of(simulated)
    if starts.draws or not np.array_equal(starts.fixed, starts_of(stored).fixed):
        changed.append("the initial states")
    if changed:
        warnings.warn(
            f"These results come from other settings than those in {database}, which the copy keeps. "
            f"They differ in: {'; '.join(changed)}.",
            InputWarning,
            stacklevel=3,
        )
    return stored


def _unit_difference(stored: Population, simulated: Population) -> str | None:
    if len(stored) != len(simulated):
        return f"it has {len(stored):,} units, and they have {len(simulated):,}"
    theirs = _columns(simulated)
    for label, in_database in _columns(stored).items():
        in_results = theirs[label]
        for unit in np.flatnonzero(in_database != in_results)[:1].tolist():
            return (
                f"the {label} of unit number {unit + 1:,} is {in_database.item(unit)!r} there, "
                f"and {in_results.item(unit)!r} in the results"
            )
    return None


def _columns(population: Population) -> Columns:
    return {
        "ID": population.ids,
        "production type": np.array(population.production_types, object)[population.type_codes],
        "size": population.sizes,
        "latitude": population.lat,
        "longitude": population.lon,
    }
