"""Every column of the result tables."""

from __future__ import annotations

from collections.abc import Mapping

from naadsm.results import variables
from naadsm.results.variables import Variable
from naadsm.simulation.records import EVENTS, MEASURES
from tools.reference.markdown import code, table


def _variables(*groups: Mapping[str, Variable], heading: str = "Column") -> str:
    rows = (
        (code(v.name), code(v.adsm), v.meaning + " Can be missing." * v.optional)
        for group in groups
        for v in group.values()
    )
    return table((heading, "ADSM", "Meaning"), rows)


def page() -> str:
    """The page's text."""
    units = (
        (code(v.name, f"share_{name}"), code(v.adsm), f"Iterations in which the unit {v.meaning}.")
        for name, v in variables.UNIT_COUNTS.items()
    )
    events = ((code(kind), variables.EVENT_MEANINGS[kind], code(*details)) for kind, details in EVENTS.items())
    measures = (
        (code(variables.stored_measure(name)), meaning, code(*MEASURES[name]) if name in MEASURES else "The zone")
        for name, meaning in variables.MEASURE_MEANINGS.items()
    )
    return f"""\
# Outputs

Every column of the result tables, with ADSM's name for it where there is one. [Results](../results.md) shows how
to get each table. A *unit* is a herd or flock, and a count of its animals is its whole size. Something that never
happened is missing, never -1.

## Counts and costs

These are totals in `iterations` and `totals("production_type")`. In `daily` each is `new_NAME`, that day's part,
or `cumulative_NAME`. ADSM's names are the cumulative ones; its daily ones have `n` for `c`, as in `infnU`.

{_variables(variables.COUNTS, variables.COSTS)}

## Per iteration

`iterations` has the counts and costs, and these:

{_variables({"iteration": variables.ITERATION}, variables.DURATIONS, variables.RESPONSE)}

It also has these, as does `totals("production_type")`:

{_variables(variables.INITIAL_COUNTS, variables.FIRST_DAYS, variables.LAST_DAYS)}

## Per day

`daily` has the counts and costs, and how things stand that day. A change of state shows on the day after its
cause: a unit in `new_infected_units` on day 5 is in `latent_units` on day 6.

{_variables(variables.LEVELS)}

These are not split by production type:

{_variables(variables.DAY_STATUS)}

## Zones

`daily("zone")` and `totals("zone")` have these for each zone, the latter as of the last day. A unit belongs to its
innermost zone only. Area, perimeter and pieces are not split by production type.

{_variables(variables.ZONE_COUNTS, variables.ZONE_DAYS, variables.ZONE_AREA, variables.ZONE_OUTLINE)}

Summed over all zones, the first five are also in `iterations`, and `zone_units`, `zone_animals` and
`zone_area_km2` in `daily`.

## Cost items

The values of `item` in `costs`. As in ADSM, units that start destroyed or vaccine immune are charged, on day 1.

{_variables(variables.COST_ITEMS, heading="Item")}

## Per unit

`units` has each unit's `unit_id`, `production_type`, `size`, `lat` and `lon`, and these, as a number and as a
share of all iterations. ADSM's names are those of its table `Results_unitstats`.

{table(("Columns", "ADSM", "Meaning"), units)}

## Events

{_variables(variables.EVENT_COLUMNS)}

{table(("Event", "Meaning", "Detail"), events)}

The cause `ordered` is an action of a policy, or of a caller of `Simulation`.

## Measures

The values of `measure` in the stored table `daily`. Those with details, apart from the changes, are also the
measures of `daily("cause")` and `totals("cause")`, where the detail is called `cause`.

{table(("Measure", "Meaning", "Detail"), measures)}
"""
