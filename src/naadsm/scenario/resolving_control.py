"""The flat form of zones, destruction and vaccination."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from naadsm.scenario import limits
from naadsm.scenario import resolved as flat
from naadsm.scenario.charts import Points
from naadsm.scenario.destruction import CRITERIA, REASONS, Destruction, DestructionRing
from naadsm.scenario.lookup import Lookup, View
from naadsm.scenario.problems import KeyPath, quoted
from naadsm.scenario.vaccination import Vaccination, VaccinationRing

if TYPE_CHECKING:
    from naadsm.scenario.scenario import Scenario

# Whether a type is acted on when detected, and after which traces.
Response = tuple[bool, frozenset[str]]

_NO_RESPONSE: Response = (False, frozenset())
_NO_CAPACITY: Points = ((0.0, 0.0),)
_NO_EFFECT = flat.ZoneEffect(None, None, 1.0)


def _response(view: View) -> Response:
    return view.value("on_detection"), frozenset(view.value("after_traces"))


def resolve_zones(lookup: Lookup, scenario: Scenario) -> tuple[tuple[flat.ZoneRules, ...], list[Response]]:
    """The zones that are on, smallest first, and what makes each type a focus."""
    if len(scenario.zones) > limits.MOST_ZONES:
        lookup.complain(("zones",), f"there are {len(scenario.zones):,} zones; the limit is {limits.MOST_ZONES}.")
        return (), []
    zones = []
    for name, zone in scenario.zones.items():
        effects = lookup.per_type(("zones", name), zone, _zone_effect)
        if zone.enabled is not False:
            zones.append(flat.ZoneRules(name, zone.radius_km, tuple(effect or _NO_EFFECT for effect in effects)))
    if zones and scenario.rules == "naadsm-3.0":
        lookup.complain(("zones",), 'the rule set "naadsm-3.0" has no zones. Remove them, or choose other rules.')
    foci = lookup.per_type(("zone_foci",), scenario.zone_foci, _response)
    zones.sort(key=lambda zone: zone.radius_km)
    return tuple(zones), [focus if focus and zones else _NO_RESPONSE for focus in foci]


def _zone_effect(view: View) -> flat.ZoneEffect:
    return flat.ZoneEffect(
        direct_movement=view.optional_chart("direct_movement", highest=limits.LARGEST_MULTIPLIER),
        indirect_movement=view.optional_chart("indirect_movement", highest=limits.LARGEST_MULTIPLIER),
        detection_multiplier=view.value("detection_multiplier"),
    )


def _ring_pairs(
    lookup: Lookup, path: KeyPath, ring: DestructionRing | VaccinationRing, rules: Sequence[object]
) -> Iterator[flat.Pair]:
    """The (trigger, target) pairs of a ring, without the targets that are switched off."""
    targets = lookup.types((*path, "target_types"), ring.target_types)
    triggers = lookup.types((*path, "trigger_types"), ring.trigger_types)
    return itertools.product(triggers, [target for target in targets if rules[target] is not None])


def _capacity(lookup: Lookup, name: str, chart: Points | float | str | None, *, needed: bool) -> Points:
    key = "capacity_per_day"
    if chart is None and needed:
        lookup.complain((name,), f"{key} is missing. Give the number of units that the teams serve a day.", missing=key)
    return _NO_CAPACITY if chart is None else lookup.chart((name, key), chart, highest=limits.MOST_UNITS)


def resolve_destruction(
    lookup: Lookup, section: Destruction | None
) -> tuple[flat.DestructionRules, list[Response], list[int]]:
    """The programme, what gets each type destroyed, and the types' ranks."""
    rules = lookup.per_type(("destruction",), section, _response)
    responses = [rule or _NO_RESPONSE for rule in rules]
    if section is None or section.enabled is False:
        return flat.DestructionRules(0, _NO_CAPACITY, CRITERIA, REASONS, {}), responses, [0] * len(rules)
    rings: dict[flat.Pair, float] = {}
    for index, ring in enumerate(section.rings):
        for pair in _ring_pairs(lookup, ("destruction", "rings", index), ring, rules):
            rings[pair] = max(rings.get(pair, 0.0), ring.radius_km)
    used = {trace for _, traces in responses for trace in traces}
    used |= {reason for reason, on in [("ring", rings), ("detected", any(on for on, _ in responses))] if on}
    unlisted = tuple(reason for reason in REASONS if reason not in section.reason_order)
    if forgotten := [quoted(reason) for reason in unlisted if reason in used]:
        message = f"must rank every reason that is in use. Add {' and '.join(forgotten)}."
        lookup.complain(("destruction", "reason_order"), message)
    capacity = _capacity(lookup, "destruction", section.capacity_per_day, needed=True)
    programme = flat.DestructionRules(
        section.delay_days, capacity, section.priority, section.reason_order + unlisted, rings
    )
    return programme, responses, lookup.ranks(("destruction", "type_order"), section.type_order)


def resolve_vaccination(
    lookup: Lookup, section: Vaccination | None
) -> tuple[flat.VaccinationRules, list[flat.VaccineRule | None], list[int]]:
    """The programme, each type's vaccine, and the types' ranks."""
    vaccines = lookup.per_type(("vaccination",), section, _vaccine)
    if section is None or section.enabled is False:
        return flat.VaccinationRules(_NO_CAPACITY, _NO_CAPACITY, 0, (), {}, ()), vaccines, [0] * len(vaccines)
    rings: dict[flat.Pair, flat.RingRule] = {}
    for index, ring in enumerate(section.rings):
        for pair in _ring_pairs(lookup, ("vaccination", "rings", index), ring, vaccines):
            rings[pair] = _widened(rings.get(pair, flat.RingRule(None, None)), ring)
    capacity = restart = _capacity(lookup, "vaccination", section.capacity_per_day, needed=bool(section.rings))
    if section.restart_capacity_per_day is not None:
        path = ("vaccination", "restart_capacity_per_day")
        restart = lookup.chart(path, section.restart_capacity_per_day, highest=limits.MOST_UNITS)
    triggers = tuple(_triggers(lookup, section))
    programme = flat.VaccinationRules(capacity, restart, section.retrospective_days, section.priority, rings, triggers)
    return programme, vaccines, lookup.ranks(("vaccination", "type_order"), section.type_order)


def _vaccine(view: View) -> flat.VaccineRule:
    path, period = view.find("immune_days")
    works = period is not False
    return flat.VaccineRule(
        immune_days=view.lookup.distribution(path, period) if works else None,
        days_to_immunity=view.value("days_to_immunity", needed=works) or 0,
        minimum_interval_days=view.value("minimum_interval_days"),
        vaccinate_detected=view.value("vaccinate_detected"),
    )


def _widened(rule: flat.RingRule, ring: VaccinationRing) -> flat.RingRule:
    if ring.inner_radius_km is None:
        return flat.RingRule(max(rule.circle_km or 0.0, ring.radius_km), rule.annulus_km)
    inner, outer = rule.annulus_km or (ring.inner_radius_km, ring.radius_km)
    return flat.RingRule(rule.circle_km, (min(inner, ring.inner_radius_km), max(outer, ring.radius_km)))


def _triggers(lookup: Lookup, section: Vaccination) -> Iterator[flat.TriggerRule]:
    for index, trigger in enumerate(section.triggers):
        path = ("vaccination", "triggers", index)
        if trigger.groups is None:
            groups = [lookup.types((*path, "production_types"), trigger.production_types)]
        else:
            groups = [lookup.types((*path, "groups", at), group) for at, group in enumerate(trigger.groups)]
        yield flat.TriggerRule(
            kind=trigger.kind,
            threshold=float(trigger.units or trigger.ratio or trigger.group_count or 0),
            days=trigger.days or 0,
            first_start=trigger.use_for != "restart",
            restart=trigger.use_for != "start",
            groups=tuple(groups),
            id=index + 1 if trigger.id is None else trigger.id,
        )
    if stop := section.stop:
        types = lookup.types(("vaccination", "stop", "production_types"), stop.production_types)
        yield flat.TriggerRule("stop", float(stop.units), stop.days, False, False, (types,), 0)
