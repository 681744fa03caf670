"""Destruction and vaccination, from NAADSM XML."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from naadsm.formats.legacy.draft import Located, Table
from naadsm.formats.legacy.naadsm_curves import chart, distribution
from naadsm.formats.legacy.naadsm_elements import Element
from naadsm.formats.legacy.naadsm_source import Source, assign, routes_of, traces_of
from naadsm.formats.legacy.orders import REASONS, read_criteria, vaccination_priority
from naadsm.formats.legacy.sections import responses
from naadsm.formats.legacy.type_names import listed
from naadsm.scenario.values import TRACES

_RESOURCES = "resources-and-implementation-of-controls-model"
_USUAL_CRITERIA = ("reason", "production_type", "time_waiting")


class _Request(NamedTuple):
    """A reason to destroy or vaccinate a type, and its number: 1 is the most urgent."""

    reason: str
    production_type: str
    priority: Located


def read_destruction(source: Source) -> Table | None:
    requests: list[_Request] = []
    for module in source.modules("basic-destruction-model"):
        requests += _requests(module, ["detected"], source.types_of(module))
    for module in source.modules("trace-destruction-model"):
        requests += _requests(module, traces_of(module), source.types_of(module))
    for module in source.modules("trace-back-destruction-model"):
        if not module.switch("quarantine-only", absent=False):
            requests += _requests(module, [f"{route}_forward" for route in routes_of(module)], source.types_of(module))
        elif unused := module.child("priority"):
            unused.skip()
    rings = [(module, _ring(source, module)) for module in source.modules("ring-destruction-model")]
    for module, ring in rings:
        requests += _requests(module, ["ring"], ring["target_types"])

    resources = source.models.child(_RESOURCES)
    programme = _programme(source, resources, "destruction", in_use=bool(requests))
    if resources:
        read = resources.assumed_number if requests else lambda tag, absent: resources.number(tag, absent=absent)
        programme["delay_days"] = read("destruction-program-delay", 0)
    if not requests:
        return None
    reasons = _ranked({reason: rank for rank, reason in enumerate(REASONS.values())}, requests, "reason")
    types = _ranked({name: rank for rank, name in enumerate(sorted(source.types))}, requests, "production_type")
    _warn_of_interleaving(source, requests, {"reason": reasons, "production_type": types}, programme["priority"])
    asked = {(request.reason, request.production_type) for request in requests}
    return {
        **responses(
            {name: ("detected", name) in asked for name in source.types},
            {name: [trace for trace in TRACES if (trace, name) in asked] for name in source.types},
        ),
        **programme,
        "reason_order": reasons,
        "type_order": types,
        "rings": _merged([ring for _, ring in rings]),
    }


def read_vaccination(source: Source) -> Table | None:
    by_type: dict[str, Table] = {}
    for module in source.modules("vaccine-model"):
        table = {"immune_days": distribution(module, "immunity-period"), "days_to_immunity": module.number("delay")}
        assign(module, by_type, source.types_of(module), table, what="vaccine for the same type")

    rings, requests = [], []
    as_target: dict[str, Table] = {}
    for module in source.modules("ring-vaccination-model"):
        rings.append(_ring(source, module))
        targets = rings[-1]["target_types"]
        requests += _requests(module, ["ring"], targets)
        what = "minimum interval or <vaccinate-detected-units> (each serves all rings of a target type)"
        assign(module, as_target, targets, _target_rules(module), what=what)
        if without := [name for name in targets if name not in by_type]:
            module.warn(f"there is no <vaccine-model> for {listed(without)}, so vaccination gives them no immunity.")

    resources = source.models.child(_RESOURCES)
    programme = _programme(source, resources, "vaccination", in_use=bool(rings))
    # Despite its name, this is a number of detected units.
    units = resources.number("vaccination-program-delay", absent=1) if resources else Located(1, "")
    by_type = {
        name: {"immune_days": False, **by_type.get(name, {}), **as_target.get(name, {})}
        for name in {**by_type, **as_target}
    }
    if not rings:
        return {"only_listed": True, "by_type": by_type} if by_type else None
    return {
        "only_listed": True,
        "by_type": by_type,
        "capacity_per_day": programme["capacity_per_day"],
        "priority": vaccination_priority(programme["priority"]),
        "type_order": _ranked(
            {name: rank for rank, name in enumerate(sorted(source.types))}, requests, "production_type"
        ),
        "rings": _merged(rings),
        "triggers": [{"kind": "detections", "units": 1 if units.value == 0 else units}],
    }


def _target_rules(module: Element) -> Table:
    if not module.child("vaccinate-detected-units"):
        module.warn(
            "<vaccinate-detected-units> is missing, so all detected units are vaccinated, as in ADSM. "
            "NAADSM spares the one at the ring's centre."
        )
    return {
        "minimum_interval_days": module.number("min-time-between-vaccinations"),
        "vaccinate_detected": module.switch("vaccinate-detected-units", absent=True),
    }


def _ring(source: Source, module: Element) -> Table:
    # The legacy form names only its targets.
    legacy = module.attributes.get("production-type", "").strip() and "to-production-type" not in module.attributes
    return {
        "radius_km": module.assumed_number("radius", 0),
        "trigger_types": source.types_of(module, "from-production-type"),
        "target_types": source.types_of(module, "production-type" if legacy else "to-production-type"),
    }


def _merged(rings: Iterable[Table]) -> list[Table]:
    """Exports have an element for each pair. Trigger types with the same radius and targets can share a ring."""
    targets: dict[tuple[Located, str], set[str]] = {}
    for ring in rings:
        for trigger in ring["trigger_types"]:
            targets.setdefault((ring["radius_km"], trigger), set()).update(ring["target_types"])
    triggers: dict[tuple[Located, tuple[str, ...]], list[str]] = {}
    for (radius, trigger), names in targets.items():
        triggers.setdefault((radius, tuple(sorted(names))), []).append(trigger)
    return [
        {"radius_km": radius, "trigger_types": names, "target_types": list(hit)}
        for (radius, hit), names in triggers.items()
    ]


def _programme(source: Source, resources: Element | None, work: str, *, in_use: bool) -> Table:
    """The capacity and the order of the criteria, for destruction or vaccination."""
    tag = f"{work}-capacity"
    capacity = chart(resources, tag) if resources and resources.child(tag) else None
    if in_use and not capacity:
        source.draft.warn(resources.place if resources else "", f"<{tag}> is missing, so the capacity is 0.")
    order = resources.child(f"{work}-priority-order") if resources else None
    if in_use and resources and not order and work == "vaccination":
        resources.warn('<vaccination-priority-order> is missing, so it is "reason,production type,time waiting".')
    criteria = read_criteria(source.draft, order.place, order.text) if order and (in_use or order.text) else None
    return {"capacity_per_day": capacity or 0, "priority": criteria or list(_USUAL_CRITERIA)}


def _requests(module: Element, reasons: Sequence[str], types: Sequence[str]) -> list[_Request]:
    priority = module.assumed_number("priority", 1)
    return [_Request(reason, name, priority) for reason, name in itertools.product(reasons, types)]


def _ranked(tie_breakers: Mapping[str, int], requests: Iterable[_Request], field: str) -> list[str]:
    """The reasons or types in use, by the smallest number that each appears with."""
    keys = sorted((request.priority.value or 0, tie_breakers[getattr(request, field)]) for request in requests)
    names = list(tie_breakers)
    return list(dict.fromkeys(names[position] for _, position in keys))


def _warn_of_interleaving(
    source: Source, requests: Iterable[_Request], orders: Mapping[str, list[str]], criteria: Sequence[str]
) -> None:
    """The file numbers each reason and type together, which two separate orders cannot always reproduce."""
    best: dict[tuple[int, ...], Located] = {}
    for request in sorted(requests, key=lambda request: request.priority.value or 0):
        key = tuple(orders[name].index(getattr(request, name)) for name in criteria if name in orders)
        best.setdefault(key, request.priority)
    for earlier, later in itertools.pairwise(best[key] for key in sorted(best)):
        if (later.value or 0) < (earlier.value or 0):
            source.draft.warn(
                later.place,
                "the priority numbers do not split into an order of reasons and an order of types. As in ADSM, each "
                "reason and each type is ranked by its smallest number, so this one is served later than it says.",
            )
