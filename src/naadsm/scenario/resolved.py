"""A scenario in flat form: every default, override and name applied.

Types are positions in `production_types`, and a pair is (source or trigger, recipient or target).
Distributions are simplified, so a degenerate one is `Fixed`. Charts are points with strictly rising x.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from naadsm.scenario.charts import Points
from naadsm.scenario.distributions import Distribution

Pair = tuple[int, int]


class Progression(NamedTuple):
    latent_days: Distribution
    subclinical_days: Distribution
    clinical_days: Distribution
    immune_days: Distribution
    prevalence: Points | None  # x rescaled to run from 0 to 1


class DetectionRule(NamedTuple):
    signs: Points
    reporting: Points


class TraceRule(NamedTuple):
    """Tracing of one route from one origin type."""

    forward: bool
    back: bool
    success_probability: float
    period_days: int
    delay_days: Distribution


class DiagnosticRule(NamedTuple):
    after_traces: frozenset[str]
    sensitivity: float
    specificity: float
    delay_days: Distribution


class VaccineRule(NamedTuple):
    immune_days: Distribution | None  # None if the vaccine does nothing for this type
    days_to_immunity: int
    minimum_interval_days: int
    vaccinate_detected: bool


class TypeRules(NamedTuple):
    """All that applies to one production type. None means that the mechanism is off for it."""

    progression: Progression | None
    detection: DetectionRule | None
    direct_tracing: TraceRule | None
    indirect_tracing: TraceRule | None
    exam_multipliers: Mapping[str, float]  # by trace; a trace that is absent leads to no exam
    testing: DiagnosticRule | None
    focus_on_detection: bool
    focus_after_traces: frozenset[str]
    destroy_on_detection: bool
    destroy_after_traces: frozenset[str]
    destruction_rank: int  # from 0; unlisted types tie for last
    vaccine: VaccineRule | None
    vaccination_rank: int


class ContactRule(NamedTuple):
    rate_per_day: float
    fixed_rate: bool
    distance_km: Distribution
    infection_probability: float | None  # None: the source's prevalence
    delay_days: Distribution
    movement: Points
    latent_can_infect: bool
    subclinical_can_infect: bool


class AirborneRule(NamedTuple):
    """A pair without spread has probability 0 and a reach of 2 km; a pair without parameters has no rule."""

    exponential: bool
    probability_at_1km: float
    reach_km: float
    sector_start_degrees: float
    sector_end_degrees: float
    delay_days: Distribution


class DestructionRules(NamedTuple):
    delay_days: int
    capacity_per_day: Points
    priority: tuple[str, ...]  # all three criteria
    reason_order: tuple[str, ...]  # all six reasons
    rings_km: Mapping[Pair, float]


class RingRule(NamedTuple):
    circle_km: float | None
    annulus_km: tuple[float, float] | None  # inner, outer


class TriggerRule(NamedTuple):
    kind: str  # of a start trigger, or "stop"
    threshold: float  # units, groups or a ratio; 0 if the kind has none
    days: int
    first_start: bool
    restart: bool
    groups: tuple[tuple[int, ...], ...]  # of types; every kind but "groups" has one
    id: int  # for ADSM's vaccTriggered: as given, or else the position from 1


class VaccinationRules(NamedTuple):
    capacity_per_day: Points
    restart_capacity_per_day: Points
    retrospective_days: int
    priority: tuple[str, ...]
    rings: Mapping[Pair, RingRule]
    triggers: tuple[TriggerRule, ...]  # the start triggers as listed, then the stop trigger if there is one


class ZoneEffect(NamedTuple):
    direct_movement: Points | None  # None: the pair's own chart
    indirect_movement: Points | None
    detection_multiplier: float


class ZoneRules(NamedTuple):
    name: str
    radius_km: float
    effects: tuple[ZoneEffect, ...]  # by type


class TypePrices(NamedTuple):
    appraisal_per_unit: float
    cleaning_per_unit: float
    euthanasia_per_animal: float
    indemnification_per_animal: float
    disposal_per_animal: float
    vaccination_setup_per_unit: float
    vaccination_per_animal: float
    vaccination_extra_per_animal: float
    vaccination_threshold_animals: int
    surveillance_per_animal_day: tuple[float, ...]  # by zone


class Resolved(NamedTuple):
    production_types: tuple[str, ...]  # the population's, in its order, then those without units
    rules: str
    max_days: int
    stop: str
    types: tuple[TypeRules, ...]
    direct: Mapping[Pair, ContactRule]
    indirect: Mapping[Pair, ContactRule]
    airborne: Mapping[Pair, AirborneRule]
    longest_trace_period_days: int  # what every trace looks back under adsm-3.5; not applied to `TraceRule`
    destruction: DestructionRules  # when off: no capacity and no rings
    vaccination: VaccinationRules  # when off: no capacity, rings or triggers
    zones: tuple[ZoneRules, ...]  # smallest first
    prices: tuple[TypePrices, ...] | None  # by type; None if the scenario has no prices
    output_families: frozenset[str]  # of ADSM's table: detection, exams, tests, vaccination, costs
