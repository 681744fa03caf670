"""Vaccination in rings around detected units."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import Field, model_validator

from naadsm.scenario import limits
from naadsm.scenario.base import NOTHING, Model, Table, setting
from naadsm.scenario.charts import Chart
from naadsm.scenario.drawn import DrawnOrFalse
from naadsm.scenario.layers import Layer, Section, by_name
from naadsm.scenario.problems import shown
from naadsm.scenario.triggers import StartTrigger, StopTrigger
from naadsm.scenario.values import (
    Days,
    ListOf,
    OneOf,
    Radius,
    Switch,
    TypeNames,
)

_OPPOSITES = (("oldest", "newest"), ("largest", "smallest"), ("outside_in", "inside_out"))
CRITERIA = ("production_type", *(word for pair in _OPPOSITES for word in pair))


class VaccinationRing(Model):
    """A circle or annulus around each detected unit. A pair of types keeps the widest of each."""

    radius_km: Radius = Field(description="The outer radius.")
    inner_radius_km: Radius | None = Field(
        None, description="Makes it a protective annulus. Left out, the ring is a suppressive circle."
    )
    trigger_types: TypeNames | None = Field(None, description="The types whose detection starts it; all if left out.")
    target_types: TypeNames | None = Field(None, description="The types vaccinated in it; all if left out.")

    @model_validator(mode="after")
    def _check_radii(self) -> Self:
        if self.inner_radius_km is not None and self.inner_radius_km > self.radius_km:
            raise ValueError(
                f"inner_radius_km ({self.inner_radius_km:g}) cannot exceed radius_km ({self.radius_km:g})."
            )
        return self


class _Criteria(ListOf):
    def check(self, value: object) -> tuple[str, ...]:
        criteria = super().check(value)
        for one, other in _OPPOSITES:
            if one in criteria and other in criteria:
                raise ValueError(f"lists both {shown(one)} and {shown(other)}. Keep one.")
        return criteria


class _VaccineKeys(Layer):
    immune_days: DrawnOrFalse | None = setting(
        "Days of vaccine immunity. False: the type is vaccinated, to no effect.", needed=True
    )
    days_to_immunity: Days | None = setting("Days until the vaccine protects. Needed with an immune period.")
    minimum_interval_days: Days | None = setting("The least time between two vaccinations of a unit.", fallback=99_999)
    vaccinate_detected: Switch | None = setting("Whether detected units are vaccinated too.", fallback=False)


class Vaccination(Section, _VaccineKeys):
    """The vaccine and the programme. A type that is switched off is left out of rings, and cannot be vaccine immune."""

    capacity_per_day: Chart | None = Field(
        None, description="Units a day, against days since the day after the first detection. Needed with rings."
    )
    restart_capacity_per_day: Chart | None = Field(
        None, description="The same for later programmes, from the first detection after the stop, if it differs."
    )
    retrospective_days: Days = Field(0, description="Detections this many days before the start get rings too.")
    priority: Annotated[tuple[str, ...], _Criteria(OneOf(*CRITERIA), unique=True)] = Field(
        ("oldest", "production_type", "outside_in", "largest"),
        description="The criteria that order the units of a ring, most important first.",
    )
    type_order: TypeNames = Field((), description="Types, most urgent first. Those left out tie for last.")
    rings: Annotated[tuple[VaccinationRing, ...], ListOf(Table(VaccinationRing), most=limits.MOST_RINGS)] = ()
    triggers: Annotated[tuple[StartTrigger, ...], ListOf(Table(StartTrigger), most=limits.MOST_TRIGGERS)] = ()
    stop: Annotated[StopTrigger, Table(StopTrigger)] | None = None
    by_type: Annotated[Mapping[str, _VaccineKeys], by_name(_VaccineKeys)] = NOTHING
