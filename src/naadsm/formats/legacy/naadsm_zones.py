"""Zones and their foci, from NAADSM XML."""

from __future__ import annotations

import itertools

from naadsm.formats.legacy.draft import Located, Table
from naadsm.formats.legacy.naadsm_curves import chart
from naadsm.formats.legacy.naadsm_elements import Element
from naadsm.formats.legacy.naadsm_source import Source, assign, routes_of, traces_of
from naadsm.formats.legacy.naadsm_tracing import Traces
from naadsm.formats.legacy.sections import responses, warn_of_equal_zones
from naadsm.formats.legacy.type_names import matching
from naadsm.scenario.problems import quoted, suggestion
from naadsm.scenario.values import TRACES


class Zones:
    """The zones of a file. One of radius 0 stands for all that lies outside the others."""

    def __init__(self, source: Source) -> None:
        self.tables: dict[str, Table] = {}
        self._background: list[str] = []
        levels: list[tuple[float, float, Element]] = []
        for module in source.modules("zone-model"):
            element, radius = module.child("name"), module.assumed_number("radius", 0)
            level = module.number("level", absent=0).value
            name = element.text if element else ""
            if radius.value == 0:
                self._background.append(name)
            elif not name:
                module.refuse("the zone needs a <name>.")
            elif self.tables.setdefault(name, {"radius_km": radius, "by_type": {}})["radius_km"] != radius:
                module.refuse(f"another zone is called {quoted(name)} too. Rename one of them.")
            elif level and radius.value:
                levels.append((radius.value, level, module))
        warn_of_equal_zones(source.draft, self.tables)
        for (_, inner, _), (_, outer, module) in itertools.pairwise(sorted(levels, key=lambda zone: zone[:2])):
            if outer < inner:
                module.warn("<level> is not followed: zones are ranked by radius, the smallest innermost.")

    def named_by(self, module: Element) -> str | None:
        """The zone that a module applies in. None if there is no such zone."""
        text = module.attribute("zone")
        if name := matching(text, self.tables):
            return name
        module.skip()
        if matching(text, self._background):
            module.warn(f"has no effect: {quoted(text)} has radius 0, and nothing can be set outside the zones.")
        else:
            module.refuse(f"there is no zone {quoted(text)}. {suggestion(text, self.tables)}")
        return None


def read_zones(source: Source) -> Zones:
    zones = Zones(source)
    for module in source.modules("contact-spread-model", "detection-model"):
        if not module.attribute("zone") or not (zone := zones.named_by(module)):
            continue
        value: Located
        if module.tag == "detection-model":
            types, keys = source.types_of(module), ["detection_multiplier"]
            value = module.number("zone-prob-multiplier")
        else:
            types = source.types_of(module, "from-production-type")
            keys, value = [f"{route}_movement" for route in routes_of(module)], chart(module, "movement-control")
        for name in types:
            effect = zones.tables[zone]["by_type"].setdefault(name, {})
            assign(module, effect, keys, value, what="effect for the same zone and type")
    return zones


def read_foci(source: Source, traces: Traces) -> Table:
    detected = {name: True for module in source.modules("basic-zone-focus-model") for name in source.types_of(module)}
    traced: set[tuple[str, str]] = set()
    traced_back = {route for (route, _), rule in traces.items() if rule["back"]}
    for module in source.modules("trace-zone-focus-model", "trace-back-zone-focus-model"):
        traced.update(itertools.product(source.types_of(module), traces_of(module)))
        if module.tag == "trace-back-zone-focus-model" and traced_back.intersection(routes_of(module)):
            module.warn("after a back trace the focus is the source, as in ADSM. NAADSM puts it on the recipient.")
    return responses(detected, {name: [trace for trace in TRACES if (name, trace) in traced] for name in source.types})
