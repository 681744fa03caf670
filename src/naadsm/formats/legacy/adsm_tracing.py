"""Detection, traces, exams and tests, from the protocols of an ADSM database."""

from __future__ import annotations

from collections.abc import Mapping

from naadsm.formats.legacy.adsm_source import Source
from naadsm.formats.legacy.adsm_tables import Row
from naadsm.formats.legacy.draft import Table, listed_types
from naadsm.formats.legacy.sections import ROUTES, corrected, detection_section
from naadsm.scenario.values import TRACES

Protocols = Mapping[str, Row]

_SUCCESS = {"direct": "direct_trace_success_rate", "indirect": "indirect_trace_success"}
_MULTIPLIER = {trace: f"exam_{trace}_success_multiplier" for trace in TRACES}
_MULTIPLIER["indirect_back"] = "examine_indirect_back_success_multiplier"


def flagged_traces(protocol: Row, verb: str) -> list[str]:
    """The traces after which a protocol says to examine, test or destroy."""
    return [trace for trace in TRACES if protocol.switch(f"{verb}_{trace}_traces")]


def any_uses(protocols: Protocols, column: str) -> bool:
    return any(protocol.switch(column) for protocol in protocols.values())


def read_detection(source: Source, protocols: Protocols) -> Table | None:
    charts = {
        name: {
            "signs": source.chart(protocol, "detection_probability_for_observed_time_in_clinical_id"),
            "reporting": source.chart(protocol, "detection_probability_report_vs_first_detection_id"),
        }
        for name, protocol in protocols.items()
        if protocol.switch("use_detection")
    }
    return detection_section(source.draft, charts)


def read_tracing(source: Source, protocols: Protocols) -> Table | None:
    if not any_uses(protocols, "use_tracing"):
        return None
    # ADSM looks back by the longest period in any protocol, even one that no type has.
    periods = [
        row.number(f"{route}_trace_period")
        for row in source.database.rows("controlprotocol")
        for route in ROUTES
        if row.cell(f"{route}_trace_period") is not None
    ]
    tracing: Table = {}
    used = [0]
    for route in ROUTES:
        rules = {name: _trace(source, row, route, any_period=bool(periods)) for name, row in protocols.items()}
        tracing[route] = listed_types({name: rule for name, rule in rules.items() if rule})
        used += [rule["period_days"].value or 0 for rule in rules.values() if rule]
    longer = [period for period in periods if (period.value or 0) > max(used)]
    return {**tracing, "longest_period_days": max(longer, key=lambda period: period.value, default=None)}


def _trace(source: Source, protocol: Row, route: str, *, any_period: bool) -> Table | None:
    directions = {direction: protocol.switch(f"trace_{route}_{direction}") for direction in ("forward", "back")}
    if not any(directions.values()):
        return None
    period = f"{route}_trace_period"
    if protocol.cell(period) is None and any_period:
        source.draft.warn(protocol.place(period), f"is blank, so, as in ADSM, {route} contacts are not traced.")
        return None
    if protocol.cell(_SUCCESS[route]) is None:
        source.draft.warn(protocol.place(_SUCCESS[route]), "is blank, so, as in ADSM, every such trace fails.")
    _warn_if_overruled(protocol, "use_tracing", "this protocol's trace flags while another protocol has it on")
    return {
        **directions,
        "success_probability": protocol.number(_SUCCESS[route], blank=0),
        "period_days": protocol.number(period),
        "delay_days": source.distribution(protocol, "trace_result_delay_id", needed=False),
    }


def read_exams(source: Source, protocols: Protocols) -> Table | None:
    by_type = {}
    tracing = any_uses(protocols, "use_tracing")
    for name, protocol in protocols.items():
        if traces := flagged_traces(protocol, "examine"):
            if tracing:
                _warn_if_overruled(protocol, "use_exams", "the examine flags regardless")
            multipliers = {trace: protocol.number(_MULTIPLIER[trace], blank=None if tracing else 1) for trace in traces}
            by_type[name] = {
                "after_traces": traces,
                "multiplier": {trace: corrected(source.draft, value, to=1) for trace, value in multipliers.items()},
            }
    return listed_types(by_type)


def read_testing(source: Source, protocols: Protocols) -> Table | None:
    if not (any_uses(protocols, "use_testing") and any_uses(protocols, "use_tracing")):
        return None
    by_type = {}
    for name, protocol in protocols.items():
        examined = flagged_traces(protocol, "examine")
        if traces := [trace for trace in flagged_traces(protocol, "test") if trace in examined]:
            _warn_if_overruled(protocol, "use_testing", "this protocol's test flags while another protocol has it on")
            by_type[name] = {
                "after_traces": traces,
                "sensitivity": protocol.number("test_sensitivity"),
                "specificity": protocol.number("test_specificity"),
                "delay_days": source.distribution(protocol, "test_delay_id", needed=False),
            }
    return listed_types(by_type)


def _warn_if_overruled(protocol: Row, column: str, what: str) -> None:
    if not protocol.switch(column):
        protocol.draft.warn(protocol.place(column), f"is 0, but ADSM follows {what}. So they are followed here too.")
