"""Vaccination, from an ADSM database."""

from __future__ import annotations

from collections.abc import Collection

from naadsm.formats.legacy.adsm_destruction import capacity, ring_rules
from naadsm.formats.legacy.adsm_orders import vaccination_orders
from naadsm.formats.legacy.adsm_source import Source
from naadsm.formats.legacy.adsm_tables import Row
from naadsm.formats.legacy.adsm_tracing import Protocols
from naadsm.formats.legacy.draft import Located, Table
from naadsm.formats.legacy.type_names import listed

# By table: the kind of trigger, and the column of each key.
_TRIGGERS = {
    "diseasedetection": ("detections", {"units": "number_of_units"}),
    "rateofnewdetections": ("detection_rate", {"units": "number_of_units", "days": "days"}),
    "disseminationrate": ("dissemination_rate", {"ratio": "ratio", "days": "days"}),
    "timefromfirstdetection": ("days_since_detection", {"days": "days"}),
    "destructionwaittime": ("destruction_wait", {"days": "days"}),
    "spreadbetweengroups": ("groups", {"group_count": "number_of_groups"}),
}


def read_vaccination(source: Source, protocols: Protocols, plan: Row) -> Table | None:
    with_vaccine = [name for name, row in protocols.items() if row.cell("vaccine_immune_period_id") is not None]
    if not with_vaccine:
        return None
    rings = _rings(source, protocols)
    targets = {name for ring in rings for name in ring.value["target_types"]}
    if without := [name for name in source.types if name in targets and name not in protocols]:
        source.draft.warn("", f"vaccination rings target {listed(without)}, but without a protocol they are left out.")
    by_type = {name: _vaccine(source, row) for name, row in protocols.items() if name in {*targets, *with_vaccine}}
    section: Table = {"only_listed": True, "by_type": by_type}
    if not rings:
        return section
    detected = [name for name, protocol in protocols.items() if protocol.switch("use_detection")]
    section |= {
        "capacity_per_day": capacity(source, plan, "vaccination_capacity_id"),
        **vaccination_orders(source, plan, protocols),
        "rings": rings,
        "triggers": _start_triggers(source, plan, detected),
        "stop": _stop_trigger(source, detected),
    }
    if plan.has("restart_vaccination_capacity_id"):
        section["restart_capacity_per_day"] = source.optional_chart(plan, "restart_vaccination_capacity_id")
    if plan.has("vaccinate_retrospective_days"):
        section["retrospective_days"] = plan.number("vaccinate_retrospective_days", blank=0)
    return section


def _vaccine(source: Source, protocol: Row) -> Table:
    period = source.distribution(protocol, "vaccine_immune_period_id", needed=False)
    if period is None:
        message = "is blank, so, as in ADSM, these units are vaccinated to no effect."
        source.draft.warn(protocol.place("vaccine_immune_period_id"), message)
    return {
        "immune_days": period or False,
        "days_to_immunity": period and protocol.number("days_to_immunity"),
        "minimum_interval_days": protocol.number("minimum_time_between_vaccinations", blank=0),
        "vaccinate_detected": protocol.switch("vaccinate_detected_units"),
    }


def _rings(source: Source, protocols: Protocols) -> list[Located]:
    rows = source.database.rows("vaccinationringrule", optional=True)
    if not rows and all(protocol.has("trigger_vaccination_ring") for protocol in protocols.values()):
        # Before ring rules, protocols held the rings, and use_vaccination marked their targets.
        targets = [name for name, protocol in protocols.items() if protocol.switch("use_vaccination")]
        rings = ring_rules(protocols, "trigger_vaccination_ring", "vaccination_ring_radius", targets=targets)
        return [Located(ring, ring["radius_km"].place) for ring in rings]
    return [
        Located(
            {
                "radius_km": row.number("outer_radius"),
                "inner_radius_km": None if row.cell("inner_radius") is None else row.number("inner_radius"),
                "trigger_types": source.linked_types(row, "trigger_group"),
                "target_types": source.linked_types(row, "target_group"),
            },
            row.place(),
        )
        for row in rows
    ]


def _start_triggers(source: Source, plan: Row, detected: Collection[str]) -> list[Table]:
    triggers = []
    for table, (kind, columns) in _TRIGGERS.items():
        for row in source.database.rows(table, optional=True):
            trigger: Table = {"kind": kind, **{key: row.number(column) for key, column in columns.items()}}
            if kind == "groups":
                trigger["groups"] = _groups(source, row)
            else:
                trigger["production_types"] = _counted_types(source, row, detected)
            restart = row.has("restart_only") and row.switch("restart_only")
            triggers.append({**trigger, "use_for": "restart" if restart else "start", "id": row.id})
    older = "units_detected_before_triggering_vaccination"
    if not triggers and plan.has(older) and (units := plan.number(older, blank=0)).value:
        triggers.append({"kind": "detections", "units": units})
    return triggers


def _groups(source: Source, trigger: Row) -> list[list[str]]:
    links = source.linked(trigger, "relevant_groups")
    groups = dict.fromkeys(link.follow("productiongroup_id", "productiongroup", needed=True) for link in links)
    return [source.linked_types(group, "group") for group in groups if group]


def _stop_trigger(source: Source, detected: Collection[str]) -> Table | None:
    row = source.database.only_row("stopvaccination") if source.database.has("stopvaccination") else None
    if row is None:
        return None
    types = _counted_types(source, row, detected)
    return {"units": row.number("number_of_units"), "days": row.number("days"), "production_types": types}


def _counted_types(source: Source, trigger: Row, detected: Collection[str]) -> list[str]:
    types = source.linked_types(trigger, "trigger_group")
    if unlisted := [name for name in detected if name not in types]:
        message = f"does not count {listed(unlisted)}. ADSM may count types that are not listed, so results can differ."
        source.draft.warn(trigger.place(), message)
    return types
