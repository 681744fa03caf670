"""Where an outbreak starts, besides the states in the population."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import Field, model_validator

from naadsm.population.states import STATES
from naadsm.scenario import limits
from naadsm.scenario.base import Model, Table
from naadsm.scenario.values import (
    Count,
    Days,
    ListOf,
    Number,
    OneOf,
    Radius,
    Text,
    TypeNames,
)


class Area(Model):
    """A circle on the map."""

    lat: Annotated[float, Number(-90, 90)] = Field(description="The latitude of its centre.")
    lon: Annotated[float, Number(-180, 180)] = Field(description="The longitude of its centre.")
    radius_km: Radius = Field(description="Its radius.")


class IndexCases(Model):
    """Units that start in a state: named by `ids`, or `count` of them drawn anew in each iteration."""

    ids: Annotated[tuple[str, ...], ListOf(Text(), most=limits.MOST_UNITS, unique=True)] | None = Field(
        None, description="Units' IDs, in quotes. The state replaces the one in the population."
    )
    count: Count | None = Field(None, description="How many to draw, evenly, from the susceptible units that qualify.")
    state: Annotated[str, OneOf(*STATES)] = Field("latent", description="The state that they start in.")
    days_in_state: Days = Field(0, description="With `ids`: days already spent in the state; 0 is not given.")
    days_left_in_state: Days = Field(0, description="With `ids`: days left in the state; 0 is not given.")
    production_types: TypeNames | None = Field(None, description="With `count`: the types to draw from.")
    column: Annotated[str, Text()] | None = Field(
        None, description="With `count`: a further column of the population, true for the units to draw from."
    )
    area: Annotated[Area, Table(Area)] | None = Field(None, description="With `count`: where to draw from.")

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        if (self.ids is None) == (self.count is None):
            raise ValueError("give either ids, to name the units, or count, to draw them.")
        if self.ids is not None and (self.production_types, self.column, self.area) != (None, None, None):
            raise ValueError("production_types, column and area go with count, not with ids.")
        if self.count is not None and (self.days_in_state or self.days_left_in_state):
            raise ValueError("days_in_state and days_left_in_state go with ids, not with count.")
        if self.count is not None and self.state == "susceptible":
            raise ValueError('drawn units are susceptible already. Choose another state, such as "latent".')
        return self
