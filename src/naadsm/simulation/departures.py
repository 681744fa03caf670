"""Which of ADSM 3.5's departures from its specification can affect a scenario."""

from __future__ import annotations

from naadsm.scenario import Scenario
from naadsm.scenario.resolved import Resolved, TraceRule
from naadsm.scenario.resolving import resolve


def departures_note(scenario: Scenario) -> str | None:
    """One line for a run under adsm-3.5; None under other rules."""
    resolved = resolve(scenario)
    if resolved.rules != "adsm-3.5":
        return None
    found = departures(resolved)
    if not found:
        return "Rules adsm-3.5: none of ADSM's departures from its specification affects this scenario."
    return (
        f"Rules adsm-3.5 depart from the specification here: {'; '.join(found)}. "
        'To turn this off, use --rules spec (in Python, rules="spec").'
    )


def departures(resolved: Resolved) -> list[str]:
    if resolved.rules != "adsm-3.5":
        return []
    types = resolved.types
    traces: list[TraceRule] = [
        rule
        for rules in types
        for rule in (rules.direct_tracing, rules.indirect_tracing)
        if rule and (rule.forward or rule.back)
    ]
    trace_foci = any(rules.focus_after_traces for rules in types)
    any_foci = trace_foci or any(rules.focus_on_detection for rules in types)
    other_culls = resolved.destruction.rings_km or any(rules.destroy_after_traces for rules in types)
    waits = any(trigger.kind == "destruction_wait" for trigger in resolved.vaccination.triggers)
    longest = resolved.longest_trace_period_days
    applies = {
        "contacts into the outermost zone are blocked": any_foci and (resolved.direct or resolved.indirect),
        "failed traces create zones": trace_foci and any(rule.success_probability < 1 for rule in traces),
        f"every trace looks back {longest} days": any(rule.period_days < longest for rule in traces),
        "the destruction-wait trigger watches every queued unit": waits and other_culls,
    }
    return [departure for departure, applying in applies.items() if applying]
