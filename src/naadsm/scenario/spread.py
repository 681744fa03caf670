"""Spread between units: direct contact, indirect contact and through the air."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated

from naadsm.scenario import limits
from naadsm.scenario.base import NOTHING, Model, Table, setting
from naadsm.scenario.charts import Chart
from naadsm.scenario.drawn import Drawn
from naadsm.scenario.layers import Layer, Section, by_name, by_two_names
from naadsm.scenario.values import (
    Number,
    OneOf,
    Probability,
    Radius,
    Switch,
)

_Bearing = Annotated[float, Number(0, 360)]


class _IndirectKeys(Layer):
    rate_per_day: Annotated[float, Number(0, limits.MOST_CONTACTS_PER_DAY)] | None = setting(
        "Mean contacts a day from one source unit to each recipient type.", needed=True
    )
    fixed_rate: Switch | None = setting("True spaces contacts evenly; false draws a Poisson number.", fallback=False)
    distance_km: Drawn | None = setting("The recipient is the unit whose distance is nearest a draw.", needed=True)
    infection_probability: Probability | None = setting(
        "The chance that a contact infects. Needed, except for direct contact from a type with a prevalence chart."
    )
    delay_days: Drawn | None = setting("Days in transit.", fallback=0.0)
    movement: Chart | None = setting(
        "Multiplies the rate, against days since the first detection. Until then, it is read at 0.", fallback=1.0
    )
    subclinical_can_infect: Switch | None = setting("Whether subclinical units are sources.", fallback=True)


class _DirectKeys(_IndirectKeys):
    latent_can_infect: Switch | None = setting("Whether latent units are sources.", fallback=True)


class DirectContact(Section, _DirectKeys):
    """Shipments of animals. Quarantine stops them."""

    by_source: Annotated[Mapping[str, _DirectKeys], by_name(_DirectKeys)] = NOTHING
    by_recipient: Annotated[Mapping[str, _DirectKeys], by_name(_DirectKeys)] = NOTHING
    by_pair: Annotated[Mapping[str, Mapping[str, _DirectKeys]], by_two_names(_DirectKeys)] = NOTHING


class IndirectContact(Section, _IndirectKeys):
    """Movements of people, vehicles and equipment. Quarantine does not stop them, and latent units are no source."""

    by_source: Annotated[Mapping[str, _IndirectKeys], by_name(_IndirectKeys)] = NOTHING
    by_recipient: Annotated[Mapping[str, _IndirectKeys], by_name(_IndirectKeys)] = NOTHING
    by_pair: Annotated[Mapping[str, Mapping[str, _IndirectKeys]], by_two_names(_IndirectKeys)] = NOTHING


class _AirborneKeys(Layer):
    decay: Annotated[str, OneOf("linear", "exponential")] | None = setting(
        "How the chance falls with distance.", needed=True
    )
    probability_at_1km: Probability | None = setting(
        "The daily chance of infection between two units of average size 1 km apart. "
        "Under exponential decay, exactly 1 means no spread.",
        needed=True,
    )
    max_distance_km: Radius | None = setting("Where linear decay reaches 0; needed for it. 1 or less means no spread.")
    sector_start_degrees: _Bearing | None = setting(
        "Where the sector at risk starts, clockwise from north as seen from the source.", fallback=0.0
    )
    sector_end_degrees: _Bearing | None = setting(
        "Where it ends. Below the start, the sector passes through north. 0 to 0 means no spread.", fallback=360.0
    )
    delay_days: Drawn | None = setting("Days in transit.", fallback=0.0)


class Airborne(Section, _AirborneKeys):
    """Spread through the air, from subclinical and clinical units. Quarantine and zones do not affect it."""

    by_source: Annotated[Mapping[str, _AirborneKeys], by_name(_AirborneKeys)] = NOTHING
    by_recipient: Annotated[Mapping[str, _AirborneKeys], by_name(_AirborneKeys)] = NOTHING
    by_pair: Annotated[Mapping[str, Mapping[str, _AirborneKeys]], by_two_names(_AirborneKeys)] = NOTHING


class Spread(Model):
    """The three routes. One that is left out does not occur."""

    direct: Annotated[DirectContact, Table(DirectContact)] | None = None
    indirect: Annotated[IndirectContact, Table(IndirectContact)] | None = None
    airborne: Annotated[Airborne, Table(Airborne)] | None = None
