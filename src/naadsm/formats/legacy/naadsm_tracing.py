"""Detection, traces, quarantine, exams and tests, from NAADSM XML."""

from __future__ import annotations

import itertools
from collections.abc import Mapping

from naadsm.formats.legacy.draft import Located, Table, listed_types
from naadsm.formats.legacy.naadsm_curves import chart, distribution
from naadsm.formats.legacy.naadsm_elements import Element
from naadsm.formats.legacy.naadsm_source import Source, assign, directions_of, routes_of, traces_of
from naadsm.formats.legacy.sections import ROUTES, corrected, detection_section
from naadsm.formats.legacy.type_names import listed
from naadsm.scenario.values import TRACES

# The tracing rule of each route and origin type.
Traces = dict[tuple[str, str], Table]

_LEGACY_PERIOD_DAYS = 7


def read_detection(source: Source) -> Table | None:
    by_type: dict[str, dict[str, Located]] = {}
    for module in source.modules("detection-model"):
        if not module.attribute("zone"):
            charts = {
                "signs": chart(module, "prob-report-vs-time-clinical"),
                "reporting": chart(module, "prob-report-vs-time-since-outbreak"),
            }
            assign(module, by_type, source.types_of(module), charts, what="detection charts for the same type")
    return detection_section(source.draft, by_type)


def read_traces(source: Source) -> Traces:
    recorded: dict[tuple[str, str], Table] = {}
    look_backs = []
    for module in source.modules("contact-recorder-model"):
        table = {
            "success_probability": module.number("trace-success"),
            "delay_days": distribution(module, "trace-delay", absent=0),
        }
        assign(module, recorded, _keys(source, module), table, what="trace success or delay for the same contacts")
        if module.child("trace-period"):
            look_backs.append(module.number("trace-period"))

    traces: Traces = {}
    periods: dict[tuple[str, str], Located] = {}
    for module in source.modules("trace-model"):
        keys = _keys(source, module)
        assign(module, periods, keys, module.number("trace-period"), what="trace period (one serves both directions)")
        for key in keys:
            if key not in recorded:
                module.warn("no <contact-recorder-model> gives these traces a chance of success, so all of them fail.")
            rule = traces.setdefault(key, {"forward": False, "back": False, "success_probability": 0})
            rule |= {**recorded.get(key, {}), **dict.fromkeys(directions_of(module), True), "period_days": periods[key]}

    longest = max(look_backs, key=lambda period: period.value or 0, default=None)
    if longest and longest.value is not None and any(period != longest for period in periods.values()):
        message = f"NAADSM looks back {longest.value:g} days. Here, as in ADSM, the periods in <trace-model> apply."
        source.draft.warn(longest.place, message)
    for route in ROUTES:
        _add_legacy_traces(source, traces, route)
    return traces


def _keys(source: Source, module: Element) -> list[tuple[str, str]]:
    return list(itertools.product(routes_of(module), source.types_of(module)))


def _add_legacy_traces(source: Source, traces: Traces, route: str) -> None:
    """Despite its name, the legacy element traces forward from every type, and names the recipients."""
    modules = [each for each in source.modules("trace-back-destruction-model") if route in routes_of(each, needed=True)]
    rules: dict[str, Table] = {}
    for module in modules:
        rule = {
            "forward": True,
            "success_probability": module.number("trace-success"),
            "period_days": module.assumed_number("trace-period", _LEGACY_PERIOD_DAYS),
        }
        assign(module, rules, [route], rule, what="trace success or period (one serves all recipient types)")
    if not modules:
        return
    named = {name for module in modules for name in source.types_of(module)}
    if others := [name for name in source.types if name not in named]:
        modules[-1].warn(f"traces cannot be limited to some recipients, so they quarantine {listed(others)} too.")
    for name in source.types:
        rule = traces.get((route, name), {"back": False})
        if any(key in rule and rule[key] != rules[route][key] for key in ("success_probability", "period_days")):
            modules[-1].warn("replaces the trace success or period that the newer tracing elements give.")
        traces[route, name] = rule | rules[route]


def tracing_section(traces: Traces) -> Table:
    return {route: listed_types({name: rule for (of, name), rule in traces.items() if of == route}) for route in ROUTES}


def check_quarantine(source: Source, traces: Traces, *, detects: bool, ships: bool) -> None:
    """Quarantine has no switch. Where it could matter, say so if the file leaves it out."""
    detected = {name for module in source.modules("quarantine-model") for name in source.types_of(module)}
    traced = {
        pair
        for module in source.modules("trace-quarantine-model")
        for pair in itertools.product(traces_of(module), source.types_of(module))
    }
    for module in source.modules("trace-back-destruction-model"):
        traced |= set(itertools.product([f"{route}_forward" for route in routes_of(module)], source.types))
    made = {f"{route}_{way}" for (route, _), rule in traces.items() for way in ("forward", "back") if rule[way]}
    if detects and ships and not detected.issuperset(source.types):
        source.draft.warn("", "every detected unit is quarantined, as in ADSM, even without a <quarantine-model>.")
    if detects and ships and not traced.issuperset(itertools.product(made, source.types)):
        source.draft.warn("", "every traced unit is quarantined, as in ADSM, even without a <trace-quarantine-model>.")


def read_exams_and_tests(source: Source) -> tuple[Table | None, Table | None]:
    tests: dict[str, Table] = {}
    for module in source.modules("test-model"):
        table = {
            "sensitivity": module.number("sensitivity"),
            "specificity": module.number("specificity"),
            "delay_days": distribution(module, "delay"),
        }
        assign(module, tests, source.types_of(module), table, what="test for the same type")

    exams: dict[str, dict[str, tuple[Located, bool]]] = {}
    for module in source.modules("trace-exam-model"):
        multiplier = corrected(source.draft, module.number("detection-multiplier"), to=1)
        tested = module.switch("test-if-no-signs", absent=False)
        for name in source.types_of(module):
            by_trace = exams.setdefault(name, {})
            assign(module, by_trace, traces_of(module), (multiplier, tested), what="exam for the same type and trace")
        if tested and (untested := [name for name in source.types_of(module) if name not in tests]):
            module.warn(f"orders tests, but there is no <test-model> for {listed(untested)}, so none are made.")

    def tested_after(name: str) -> list[str]:
        return [trace for trace in TRACES if exams.get(name, {}).get(trace, (None, False))[1]]

    return (
        listed_types({name: _exam(by_trace) for name, by_trace in exams.items()}),
        listed_types({name: {**table, "after_traces": tested_after(name)} for name, table in tests.items()}),
    )


def _exam(by_trace: Mapping[str, tuple[Located, bool]]) -> Table:
    traces = [trace for trace in TRACES if trace in by_trace]
    return {"after_traces": traces, "multiplier": {trace: by_trace[trace][0] for trace in traces}}
