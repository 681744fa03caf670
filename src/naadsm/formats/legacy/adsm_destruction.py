"""Destruction, from an ADSM database."""

from __future__ import annotations

from naadsm.formats.legacy.adsm_orders import destruction_orders
from naadsm.formats.legacy.adsm_source import Source
from naadsm.formats.legacy.adsm_tables import Row
from naadsm.formats.legacy.adsm_tracing import Protocols, any_uses, flagged_traces
from naadsm.formats.legacy.draft import Located, Table
from naadsm.formats.legacy.sections import responses


def read_destruction(source: Source, protocols: Protocols) -> Table | None:
    on_detection = {name: protocol.switch("use_destruction") for name, protocol in protocols.items()}
    after_traces = {}
    if any_uses(protocols, "use_tracing"):
        after_traces = {name: flagged_traces(protocol, "destroy") for name, protocol in protocols.items()}
    targets = [name for name, protocol in protocols.items() if protocol.switch("destruction_is_a_ring_target")]
    rings = ring_rules(protocols, "destruction_is_a_ring_trigger", "destruction_ring_radius", targets=targets)
    reasons = [trace for traces in after_traces.values() for trace in traces]
    reasons += ["detected"] * any(on_detection.values()) + ["ring"] * bool(rings)
    if not reasons:
        return None
    database = source.database
    row = database.needed_row("destructionglobal" if database.has("destructionglobal") else "controlmasterplan")
    if row is None:
        return None
    return {
        **responses(on_detection, after_traces),
        "capacity_per_day": capacity(source, row, "destruction_capacity_id"),
        "delay_days": row.number("destruction_program_delay", blank=0),
        **destruction_orders(source, row, protocols, reasons),
        "rings": rings,
    }


def ring_rules(protocols: Protocols, flag: str, radius: str, *, targets: list[str]) -> list[Table]:
    """A ring for each distinct radius of the types that start one. Each takes all the targets."""
    triggers: dict[Located, list[str]] = {}
    for name, protocol in protocols.items():
        if targets and protocol.switch(flag):
            triggers.setdefault(protocol.number(radius), []).append(name)
    return [{"radius_km": size, "trigger_types": names, "target_types": targets} for size, names in triggers.items()]


def capacity(source: Source, row: Row, column: str) -> Located | float:
    if row.cell(column) is None:
        source.draft.warn(row.place(column), "is blank, which, as in ADSM, means a capacity of 0: no unit is served.")
    return source.optional_chart(row, column) or 0
