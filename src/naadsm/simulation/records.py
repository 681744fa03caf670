"""What the core records: the arrays that every output is derived from.

Units are positions in the population, types positions in `Scenario.production_types`, and zones are
ranked by radius, smallest first. `NEVER` (-1) stands for "none" in any integer column.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

NEVER = -1

Columns = dict[str, NDArray[Any]]

STATES = ("susceptible", "latent", "subclinical", "clinical", "naturally_immune", "vaccine_immune", "destroyed")
ROUTES = ("direct", "indirect", "airborne")
# "ordered" is an action of a caller or policy between days.
INFECTION_CAUSES = (*ROUTES, "initial", "ordered")
DETECTION_MEANS = ("signs", "test")
TRACES = ("direct_forward", "direct_back", "indirect_forward", "indirect_back")
TEST_RESULTS = ("true_positive", "false_positive", "true_negative", "false_negative")
DESTRUCTION_REASONS = (*TRACES, "detected", "ring", "initial", "ordered")
VACCINATION_REASONS = ("ring", "initial", "ordered")
STOP_REASONS = ("running", "outbreak-end", "disease-end", "first-detection", "day-limit")

# Each measure with its details, in the core's order. A "net" measure is the day's change in a level.
MEASURES: dict[str, tuple[str, ...]] = {
    "state": STATES,  # net, from an all-susceptible population; initial states are changes of day 1
    "exposed": ROUTES,  # on arrival, under the recipient
    "adequately_exposed": ROUTES,
    "infected": INFECTION_CAUSES,
    "detected": DETECTION_MEANS,  # once per unit and day
    "first_detected": (),  # once per unit and iteration
    "traced": TRACES,  # successes, under the unit found, on the day of the result
    "trace_failed": TRACES,  # on the day of the attempt
    "examined": TRACES,
    "tested": TRACES,  # on the day of the order
    "test_result": TEST_RESULTS,  # on the day of the result
    "quarantined": (),  # once per unit, on the day of the order
    "destroyed": DESTRUCTION_REASONS,
    "vaccinated": VACCINATION_REASONS,
    "zone_focus": (),  # requests, repeats included
    "destruction_queue": (),  # net
    "vaccination_queue": (),  # net, distinct units
    "vaccination_requests": (),  # net; a unit queued twice counts twice
}
# These follow for each zone in turn. Both are net; a unit belongs to its innermost zone only.
ZONE_MEASURES = ("in_zone", "destroyed_in_zone")

# Each kind of event with the names of its `detail` codes, in the core's order.
EVENTS: dict[str, tuple[str, ...]] = {
    "state": STATES,  # dated the first day in the state; a unit without one is susceptible
    "exposure": ROUTES,  # an inadequate contact, on arrival; `other` is the source. Only with exposures on
    "adequate_exposure": ROUTES,  # likewise; airborne exposures are logged only when adequate
    "infection": INFECTION_CAUSES,  # `other` is the source, if there is one
    "detection": DETECTION_MEANS,  # same-day repeats included
    "trace_started": TRACES,
    "trace": TRACES,  # `unit` was found from `other`
    "trace_failed": TRACES,
    "exam": TRACES,
    "test": TRACES,
    "test_result": TEST_RESULTS,
    "quarantine": (),  # in force from the next day
    "destruction": DESTRUCTION_REASONS,
    "vaccination": VACCINATION_REASONS,
    "zone_focus": (),  # drawn overnight; repeats included
}

# The last axis of `Records.totals`.
TOTALS = (
    "units",  # summed over all days, day 0 included
    "animals",
    "unit_days",  # the running sum of "units", summed over days 1 to last: unit-days of a net measure
    "animal_days",
    "first_day",  # of any tally row, or NEVER
    "last_day",
)


class Counter(NamedTuple):
    """What one value of the tally's `counter` column counts."""

    measure: str
    detail: str | None = None
    zone: int | None = None


def counters(zone_count: int) -> tuple[Counter, ...]:
    """Every counter of a scenario with this many zones, indexed by its code."""
    fixed = [Counter(measure, detail) for measure, details in MEASURES.items() for detail in details or [None]]
    return (*fixed, *(Counter(measure, None, zone) for zone in range(zone_count) for measure in ZONE_MEASURES))


@dataclass(frozen=True)
class Records:
    """The records of one or more iterations. Rows are in the order the iterations ran, then by day.

    Attributes:
        iterations: A row each. `iteration`; `days`, the last day; `stop_reason`, a position in `STOP_REASONS`;
            `disease_days`, the day before the latest stretch without an active unit began, or NEVER;
            `infected_units_at_detection` and `infected_animals_at_detection`, at the end of the day of first
            detection and without initial infections, or NEVER; `vaccination_start_day`, of the first
            programme, or NEVER; `destruction_queue_peak` and `vaccination_queue_peak`, in distinct units
            at the end of a day.
        totals: int64, [iteration, counter, type, TOTALS].
        tally: The non-zero cells of each day, from day 0: `iteration`, `day` (int32), `counter`, `type` (int16),
            `units`, `animals` (int64). Initial infections, destructions and vaccinations are on day 0.
        days: A row per day from day 1. `iteration`, `day`; `prevalence`, the size-weighted mean over active
            units; `destruction_capacity` and `vaccination_capacity`, 0 when the teams do not work;
            `destruction_wait_sum`, `destruction_wait_max`, `vaccination_wait_sum`, `vaccination_wait_max`,
            in days, over the units served that day (0 if none); `vaccination_peak_requests` and
            `vaccination_peak_animals`, the highest level after any of the day's additions (0 if none);
            `vaccination_trigger`, the position of the trigger that last started a programme, or NEVER;
            `vaccinating`, 1 if a programme is running at the end of the day.
        zones: A row per zone on each day that the zones were redrawn: `iteration`, `day`, `zone`, `area_km2`
            (of the whole filled shape, smaller zones included), `perimeter_km`, `pieces`.
        units: A row for each unit that anything happened to: `unit`, and in how many of these iterations it was
            `infected` (left susceptible for an active state, or started in one), `detected`, `destroyed`,
            `vaccinated` (both including initial ones), `in_zone` and a `zone_focus`.
        index_cases: The units drawn as index cases: `iteration`, `unit`, `state`.
        events: Empty unless asked for. `iteration`, `day`, `kind` (a position in `EVENTS`), `detail`, `unit`,
            `other`, and the innermost `zone` and `other_zone` of those two on that day.
    """

    iterations: Columns
    totals: NDArray[np.int64]
    tally: Columns
    days: Columns
    zones: Columns
    units: Columns
    index_cases: Columns
    events: Columns


def join_records(parts: Sequence[Records]) -> Records:
    """The records of several runs, as if they had been one."""

    def joined(table: str) -> Columns:
        tables: list[Columns] = [getattr(part, table) for part in parts]
        return {name: np.concatenate([columns[name] for columns in tables]) for name in tables[0]}

    repeated = joined("units")
    units, rows = np.unique(repeated.pop("unit"), return_inverse=True)
    sums = {name: np.bincount(rows, counts, len(units)).astype(np.int32) for name, counts in repeated.items()}
    return Records(
        totals=np.concatenate([part.totals for part in parts]),
        units={"unit": units, **sums},
        **{table: joined(table) for table in ("iterations", "tally", "days", "zones", "index_cases", "events")},
    )
