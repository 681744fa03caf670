"""Tracing the contacts of detected units, and examining and testing the units found."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated

from pydantic import Field

from naadsm.scenario import limits
from naadsm.scenario.base import NOTHING, Model, Table, setting
from naadsm.scenario.drawn import Drawn
from naadsm.scenario.layers import Layer, Section, by_name
from naadsm.scenario.values import (
    TRACES,
    Days,
    Number,
    NumberOrTable,
    OneOf,
    Probability,
    Switch,
    Traces,
)


class _TracingKeys(Layer):
    forward: Switch | None = setting("Find the units that received a contact from the detected one.", fallback=True)
    back: Switch | None = setting("Find the units that sent a contact to the detected one.", fallback=False)
    success_probability: Probability | None = setting("The chance that a contact is traced.", needed=True)
    period_days: Days | None = setting("How many days before the detection are searched.", needed=True)
    delay_days: Drawn | None = setting("Days until a successful trace is known.", fallback=0.0)


class ContactTracing(Section, _TracingKeys):
    """Tracing of one kind of contact, by the type of the detected unit. Every unit found is quarantined."""

    by_type: Annotated[Mapping[str, _TracingKeys], by_name(_TracingKeys)] = NOTHING


class Tracing(Model):
    """A kind of contact that is left out is not traced."""

    enabled: Switch = Field(True, description="False switches off the tracing of both kinds.")
    longest_period_days: Days = Field(
        0, description="Under adsm-3.5 only, every trace looks back by the longest of this and all the periods."
    )
    direct: Annotated[ContactTracing, Table(ContactTracing)] | None = None
    indirect: Annotated[ContactTracing, Table(ContactTracing)] | None = None


_MULTIPLIERS = NumberOrTable(Number(0, limits.LARGEST_MULTIPLIER), key=OneOf(*TRACES))


class _ExamKeys(Layer):
    after_traces: Traces | None = setting("The traces that lead to an exam.", fallback=TRACES)
    multiplier: Annotated[float | Mapping[str, float], _MULTIPLIERS] | None = setting(
        "Multiplies the chance that signs are noticed: one number, or one for each trace.", fallback=1.0
    )


class Exams(Section, _ExamKeys):
    """Clinical exams, by the type of the unit that a trace found. They need detection for that type."""

    by_type: Annotated[Mapping[str, _ExamKeys], by_name(_ExamKeys)] = NOTHING


class _TestingKeys(Layer):
    after_traces: Traces | None = setting("The traces whose exam, if it finds nothing, orders a test.", fallback=TRACES)
    sensitivity: Probability | None = setting("The chance that an infected unit tests positive.", needed=True)
    specificity: Probability | None = setting("The chance that a healthy unit tests negative.", needed=True)
    delay_days: Drawn | None = setting("Days until the result is known.", fallback=0.0)


class Testing(Section, _TestingKeys):
    """Diagnostic tests of examined units. A positive result is a detection, true or false."""

    by_type: Annotated[Mapping[str, _TestingKeys], by_name(_TestingKeys)] = NOTHING
