"""What starts and stops a vaccination programme."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import Field, model_validator

from naadsm.scenario import limits
from naadsm.scenario.base import Model
from naadsm.scenario.problems import shown
from naadsm.scenario.values import (
    TYPE_NAMES,
    Count,
    Days,
    ListOf,
    NotNegative,
    Number,
    OneOf,
    TypeNames,
)

# The keys that each kind needs. It takes no others of these.
TRIGGER_KEYS = {
    "detections": ("units",),
    "detection_rate": ("units", "days"),
    "dissemination_rate": ("ratio", "days"),
    "days_since_detection": ("days",),
    "destruction_wait": ("days",),
    "groups": ("groups", "group_count"),
}


class StartTrigger(Model):
    """Any one trigger starts the programme. Each unit's detection counts once."""

    kind: Annotated[str, OneOf(*TRIGGER_KEYS)] = Field(
        description='"detections": `units` have been detected. '
        '"detection_rate": `units` were detected in the last `days`. '
        '"dissemination_rate": detections in the last `days` are `ratio` times those in the `days` before. '
        '"days_since_detection": day number `days`, counting the first detection\'s as 1. '
        '"destruction_wait": a unit has waited `days` for destruction. '
        '"groups": `group_count` of the `groups` have had a detection.'
    )
    units: Count | None = Field(None, description="A number of detected units.")
    days: Days | None = Field(None, description="A number of days.")
    ratio: NotNegative | None = Field(None, description="A ratio of detections.")
    groups: Annotated[tuple[tuple[str, ...], ...], ListOf(TYPE_NAMES, most=limits.MOST_TYPES)] | None = Field(
        None, description="Groups of types. A type may be in several."
    )
    group_count: Count | None = Field(None, description="A number of groups.")
    production_types: TypeNames | None = Field(None, description="The types that count; all if left out.")
    use_for: Annotated[str, OneOf("start", "restart", "both")] = Field(
        "start", description="Whether it starts the first programme, those after a stop, or both."
    )
    id: Annotated[int, Number(0, 2**63 - 1, whole=True)] | None = Field(
        None, description="What ADSM's `vaccTriggered` shows for it; its position from 1 if left out."
    )

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        needed = TRIGGER_KEYS[self.kind]
        said = [key for key in ("units", "days", "ratio", "groups", "group_count") if getattr(self, key) is not None]
        if self.kind == "groups" and self.production_types is not None:
            said.append("production_types")
        remedies = [f"Add {key}." for key in needed if key not in said]
        remedies += [f"Remove {key}." for key in said if key not in needed]
        if remedies:
            raise ValueError(f"a trigger of kind {shown(self.kind)} takes {' and '.join(needed)}. {' '.join(remedies)}")
        return self


class StopTrigger(Model):
    """Stops the programme once it has run for `days`, and the last `days` had no more than `units` detections."""

    units: Count = Field(description="A number of detected units.")
    days: Days = Field(description="A number of days.")
    production_types: TypeNames | None = Field(None, description="The types that count; all if left out.")
