"""Zones and their foci, from an ADSM database."""

from __future__ import annotations

from naadsm.formats.legacy.adsm_source import Source
from naadsm.formats.legacy.adsm_tables import Row
from naadsm.formats.legacy.adsm_tracing import Protocols
from naadsm.formats.legacy.draft import Located, Table
from naadsm.formats.legacy.sections import ROUTES, responses, warn_of_equal_zones
from naadsm.scenario.problems import quoted
from naadsm.scenario.values import TRACES

# The row of zoneeffect for each zone and type.
Effects = dict[tuple[str, str], Row]


def read_zones(source: Source) -> tuple[dict[str, Located], Effects]:
    zones: dict[str, Located] = {}
    for row in source.database.rows("zone"):
        radius = row.number("radius")
        if radius.value == 0:
            source.draft.warn(radius.place, "a zone of radius 0 covers nothing, so it is left out, with its effects.")
        elif row.name in zones:
            source.draft.refuse(row.place("name"), "another zone has the same name. Rename one of them.")
        else:
            zones[row.name] = Located({"radius_km": radius, "by_type": {}}, row.place())
    warn_of_equal_zones(source.draft, {name: zone.value for name, zone in zones.items()})

    effects: Effects = {}
    for assignment in source.database.rows("zoneeffectassignment"):
        effect = assignment.follow("effect_id", "zoneeffect")
        zone = assignment.follow("zone_id", "zone", needed=True) if effect else None
        if not (effect and zone and zone.name in zones and (name := source.type_of(assignment))):
            continue
        if effects.setdefault((zone.name, name), effect) is not effect:
            message = f"{quoted(name)} has another effect in {quoted(zone.name)} already. Delete one of them."
            source.draft.refuse(assignment.place(), message)
        zones[zone.name].value["by_type"][name] = {
            **{f"{route}_movement": source.optional_chart(effect, f"zone_{route}_movement_id") for route in ROUTES},
            "detection_multiplier": effect.number("zone_detection_multiplier", blank=1),
        }
    return zones, effects


def read_foci(protocols: Protocols) -> Table:
    return responses(
        {name: protocol.switch("detection_is_a_zone_trigger") for name, protocol in protocols.items()},
        {
            name: [trace for trace in TRACES if protocol.switch(f"{trace.partition('_')[0]}_trace_is_a_zone_trigger")]
            for name, protocol in protocols.items()
        },
    )
