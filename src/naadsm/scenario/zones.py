"""Zones of control around foci, and what creates a focus."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated

from pydantic import Field

from naadsm.scenario import limits
from naadsm.scenario.base import NOTHING, setting
from naadsm.scenario.charts import ChartOrFalse
from naadsm.scenario.layers import Layer, Section, by_name
from naadsm.scenario.values import (
    Multiplier,
    Number,
    Switch,
    Traces,
)


class _ZoneKeys(Layer):
    direct_movement: ChartOrFalse | None = setting(
        "Replaces the movement chart of direct contact from sources in the zone.", fallback=False
    )
    indirect_movement: ChartOrFalse | None = setting("The same for indirect contact.", fallback=False)
    detection_multiplier: Multiplier | None = setting("Multiplies the chance that signs are noticed.", fallback=1.0)


class Zone(Section, _ZoneKeys):
    """A circle around every focus. No contact leaves it. A type that is switched off just has none of these effects."""

    radius_km: Annotated[float, Number(limits.SMALLEST_ZONE_RADIUS_KM, limits.LARGEST_RADIUS_KM)] = Field(
        description="The radius. A unit belongs to the smallest zone that covers it."
    )
    by_type: Annotated[Mapping[str, _ZoneKeys], by_name(_ZoneKeys)] = NOTHING


class _FocusKeys(Layer):
    on_detection: Switch | None = setting("A detected unit becomes a focus.", fallback=True)
    after_traces: Traces | None = setting("Units found by these traces become foci.", fallback=())


class ZoneFoci(Section, _FocusKeys):
    """Which units get zones drawn around them. Left out, every detected unit does."""

    by_type: Annotated[Mapping[str, _FocusKeys], by_name(_FocusKeys)] = NOTHING
