"""Likely mistakes in a scenario that is valid."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator

from naadsm.population.states import STATES
from naadsm.scenario.charts import Points
from naadsm.scenario.lookup import without_effect
from naadsm.scenario.problems import Problem, quoted, some_of
from naadsm.scenario.resolved import Resolved, TriggerRule
from naadsm.scenario.resolving import resolve, unused_keys
from naadsm.scenario.scenario import Scenario
from naadsm.scenario.starts import starts_of

_ACTIVE = {"latent", "subclinical", "clinical"}


def doubts(scenario: Scenario) -> list[Problem]:
    """What `naadsm check` warns of in the parameters."""
    flat = resolve(scenario)
    return [
        *_starts(scenario, flat),
        *_spread(flat),
        *_detection(flat),
        *_tracing(flat),
        *_destruction(flat),
        *_vaccination(flat),
        *_zones(flat),
        *map(without_effect, unused_keys(scenario)),
    ]


def _names(flat: Resolved, types: Iterable[int]) -> str:
    return some_of([quoted(flat.production_types[position]) for position in sorted(types)])


def _starts(scenario: Scenario, flat: Resolved) -> Iterator[Problem]:
    starts, codes = starts_of(scenario), scenario.population.type_codes
    pairs = set(zip(starts.fixed[:, 1].tolist(), codes[starts.fixed[:, 0]].tolist(), strict=True))
    pairs |= {(draw.state, code) for draw in starts.draws if draw.units for code in {*codes[draw.candidates].tolist()}}
    infected = {code for state, code in pairs if STATES[state] in _ACTIVE}
    if not infected:
        yield Problem((), "no unit starts infected, so nothing will happen. Add [[index_cases]], or a latent unit.")
    if inert := {code for code in infected if flat.types[code].progression is None}:
        yield Problem(("disease",), f"is off for {_names(flat, inert)}, so index cases there stay susceptible.")
    vaccinated = {code for state, code in pairs if STATES[state] == "vaccine_immune"}
    if bare := {code for code in vaccinated if not (vaccine := flat.types[code].vaccine) or not vaccine.immune_days}:
        yield Problem(
            ("vaccination",),
            f"gives no immune_days for {_names(flat, bare)}, so units that start vaccine immune are susceptible.",
        )
    if empty := range(len(scenario.population.production_types), len(flat.types)):
        yield Problem(("production_types",), f"there are no units of {_names(flat, empty)}. Check the spelling.")


def _spread(flat: Resolved) -> Iterator[Problem]:
    contacts = (*flat.direct.values(), *flat.indirect.values())
    by_air = any(rule.probability_at_1km for rule in flat.airborne.values())
    if flat.airborne and not by_air:
        yield Problem(
            ("spread", "airborne"),
            "infects nobody. It needs a probability above 0 (and below 1 under exponential decay), "
            "a sector other than 0 to 0, and for linear decay a max_distance_km above 1.",
        )
    elif not by_air and not any(rule.rate_per_day and rule.infection_probability != 0 for rule in contacts):
        yield Problem(("spread",), "the disease cannot spread. Give a route a rate and a probability above 0.")


def _detection(flat: Resolved) -> Iterator[Problem]:
    charts = [(*rules.detection.signs, *rules.detection.reporting) if rules.detection else () for rules in flat.types]
    if high := [position for position, points in enumerate(charts) if any(y > 1 for _, y in points)]:
        yield Problem(
            ("detection",),
            f"the charts of {_names(flat, high)} have values above 1, which look like percentages and act as "
            "certainty. If they are percentages, divide them by 100.",
        )
    responses = {
        "tracing": any(rules.direct_tracing or rules.indirect_tracing for rules in flat.types),
        "zones": flat.zones,
        "destruction": _destroys(flat),
        "vaccination": flat.vaccination.rings,
    }
    if not any(charts) and (idle := [name for name, used in responses.items() if used]):
        yield Problem(("detection",), f"is off, so these never act: {', '.join(idle)}. Add [detection].")


def _tracing(flat: Resolved) -> Iterator[Problem]:
    made = {
        f"{route}_{direction}"
        for rules in flat.types
        for route, rule in (("direct", rules.direct_tracing), ("indirect", rules.indirect_tracing))
        for direction in ("forward", "back")
        if rule and getattr(rule, direction)
    }
    awaited = {
        "exams": {trace for rules in flat.types for trace in rules.exam_multipliers},
        "destruction": {trace for rules in flat.types for trace in rules.destroy_after_traces},
        "zone_foci": {trace for rules in flat.types for trace in rules.focus_after_traces},
    }
    for section, traces in awaited.items():
        if traces and not traces & made:
            yield Problem((section, "after_traces"), "none of these traces is ever made. Add them under [tracing].")
    untested = [
        position
        for position, rules in enumerate(flat.types)
        if rules.testing
        and rules.testing.after_traces
        and not (rules.detection and rules.testing.after_traces & rules.exam_multipliers.keys())
    ]
    if untested:
        yield Problem(
            ("testing",),
            f"no unit of {_names(flat, untested)} is ever tested: a test needs [detection], "
            "and [exams] after the same trace.",
        )


def _destroys(flat: Resolved) -> bool:
    return bool(flat.destruction.rings_km) or any(
        each.destroy_on_detection or each.destroy_after_traces for each in flat.types
    )


def _never_works(capacity: Points) -> bool:
    return all(y < 0.5 for _, y in capacity)  # capacity is rounded


def _destruction(flat: Resolved) -> Iterator[Problem]:
    if _destroys(flat) and _never_works(flat.destruction.capacity_per_day):
        yield Problem(
            ("destruction", "capacity_per_day"),
            "there is no capacity, so units are quarantined and queued but never destroyed. Give at least 1.",
        )


def _never_fires(trigger: TriggerRule) -> bool:
    if trigger.kind == "groups":
        return trigger.threshold > sum(map(bool, trigger.groups))
    needs_days = trigger.kind in ("days_since_detection", "dissemination_rate")
    nothing_to_count = not trigger.groups[0] or (trigger.kind == "detections" and not trigger.threshold)
    return nothing_to_count or (needs_days and not trigger.days)


def _vaccination(flat: Resolved) -> Iterator[Problem]:
    programme = flat.vaccination
    starters = [trigger for trigger in programme.triggers if trigger.kind != "stop"]
    if starters and not programme.rings:
        yield Problem(
            ("vaccination",), "has a trigger but no ring, so nobody is vaccinated. Add [[vaccination.rings]]."
        )
    if not programme.rings:
        return
    if not any(trigger.first_start for trigger in starters):
        yield Problem(
            ("vaccination",), "has no trigger to start it, so nobody is vaccinated. Add [[vaccination.triggers]]."
        )
    if _never_works(programme.capacity_per_day):
        yield Problem(
            ("vaccination", "capacity_per_day"), "there is no capacity, so nobody is vaccinated. Give at least 1."
        )
    for index, trigger in enumerate(starters):
        path = ("vaccination", "triggers", index)
        if _never_fires(trigger):
            yield Problem(path, "can never fire: it has a count or days of 0, or too few types or groups.")
        elif not trigger.first_start and len(starters) == len(programme.triggers):
            yield Problem(path, "is for restarts, but the programme never stops. Add [vaccination.stop].")


def _zones(flat: Resolved) -> Iterator[Problem]:
    if flat.zones and not any(rules.focus_on_detection or rules.focus_after_traces for rules in flat.types):
        yield Problem(("zone_foci",), "nothing creates a focus, so the zones are never drawn.")
    for inner, outer in itertools.pairwise(flat.zones):
        if inner.radius_km == outer.radius_km:
            message = f"is the same as that of {quoted(inner.name)}, so no unit is ever in this zone."
            yield Problem(("zones", outer.name, "radius_km"), message)
