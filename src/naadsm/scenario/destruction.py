"""Destruction of detected units, traced units and those in rings."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated

from pydantic import Field

from naadsm.scenario import limits
from naadsm.scenario.base import NOTHING, Model, Table, setting
from naadsm.scenario.charts import Chart
from naadsm.scenario.layers import Layer, Section, by_name
from naadsm.scenario.problems import shown
from naadsm.scenario.values import (
    Days,
    ListOf,
    OneOf,
    Radius,
    Switch,
    Traces,
    TypeNames,
)

CRITERIA = ("reason", "time_waiting", "production_type")
REASONS = ("detected", "direct_forward", "indirect_forward", "direct_back", "indirect_back", "ring")


class DestructionRing(Model):
    """A circle around each detected unit. Where several apply to a pair of types, the largest counts."""

    radius_km: Radius = Field(description="The radius.")
    trigger_types: TypeNames | None = Field(None, description="The types whose detection starts it; all if left out.")
    target_types: TypeNames | None = Field(None, description="The types destroyed in it; all if left out.")


class _Criteria(ListOf):
    def check(self, value: object) -> tuple[str, ...]:
        criteria = super().check(value)
        if missing := [criterion for criterion in CRITERIA if criterion not in criteria]:
            raise ValueError(f"must put all three criteria in order. Add {' and '.join(map(shown, missing))}.")
        return criteria


class _DestructionKeys(Layer):
    on_detection: Switch | None = setting("Destroy units that are detected.", fallback=True)
    after_traces: Traces | None = setting("Destroy units found by these traces.", fallback=())


class Destruction(Section, _DestructionKeys):
    """Culling. Units wait in one queue, under quarantine. A type that is switched off is spared in rings too."""

    capacity_per_day: Chart | None = Field(
        None, description="Units a day, against days since the day after the first detection. Needed."
    )
    delay_days: Days = Field(
        0, description="Work starts this many days after the day that follows the first detection."
    )
    priority: Annotated[tuple[str, ...], _Criteria(OneOf(*CRITERIA), unique=True)] = Field(
        CRITERIA, description="The three criteria that order the queue, most important first."
    )
    reason_order: Annotated[tuple[str, ...], ListOf(OneOf(*REASONS), unique=True)] = Field(
        REASONS, description="Reasons, most urgent first. Those not in use may be left out."
    )
    type_order: TypeNames = Field((), description="Types, most urgent first. Those left out tie for last.")
    rings: Annotated[tuple[DestructionRing, ...], ListOf(Table(DestructionRing), most=limits.MOST_RINGS)] = ()
    by_type: Annotated[Mapping[str, _DestructionKeys], by_name(_DestructionKeys)] = NOTHING
