"""Sections that give defaults for all types, with overrides per type or pair."""

from __future__ import annotations

from pydantic import Field

from naadsm.scenario.base import Model, Table
from naadsm.scenario.values import Switch, TableOf


class Layer(Model):
    """Keys that can be said for all types or pairs, and again for some of them."""

    enabled: Switch | None = Field(
        None,
        description="False switches the section off: wholly if said at its top, or else for that type or pair.",
    )


class Section(Layer):
    """The top layer, which also holds the overrides."""

    only_listed: Switch = Field(False, description="True limits the section to the types or pairs with an override.")


def by_name(override: type[Model]) -> TableOf:
    return TableOf(Table(override))


def by_two_names(override: type[Model]) -> TableOf:
    return TableOf(by_name(override))
