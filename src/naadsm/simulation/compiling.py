"""Turns a scenario into the numbers of _core/model.pxd."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from naadsm._core.model import Model
from naadsm.scenario import Scenario
from naadsm.scenario import resolved as flat
from naadsm.scenario.resolving import resolve
from naadsm.scenario.starts import starts_of
from naadsm.simulation.catalogue import Catalogue
from naadsm.simulation.landscapes import landscape_of
from naadsm.simulation.records import DESTRUCTION_REASONS, NEVER, STOP_REASONS, TRACES

_Struct = dict[str, object]

# These two are in the order of _core/model.pxd.
_TRIGGERS = (
    *("detections", "detection_rate", "dissemination_rate", "days_since_detection", "destruction_wait", "groups"),
    "stop",
)
_VACCINATION_CRITERIA = ("production_type", "oldest", "newest", "largest", "smallest", "outside_in", "inside_out")
# A place in the destruction queue is one number, with this many bits for each criterion.
_BITS_PER_CRITERION = 20


@dataclass(frozen=True)
class CompiledScenario:
    """Immutable, and shared by threads."""

    scenario: Scenario
    model: Model
    zone_names: tuple[str, ...]


def compile_scenario(scenario: Scenario, *, fixed_random: float | None = None) -> CompiledScenario:
    """With `fixed_random`, every uniform number is that value, and every draw that quantile."""
    resolved, starts = resolve(scenario), starts_of(scenario)
    catalogue = Catalogue(fixed_random)
    model = Model(
        landscape_of(scenario.population, rules=resolved.rules),
        settings=_settings(resolved, catalogue, fixed_random),
        types=[_type(rules, resolved, catalogue) for rules in resolved.types],
        contacts=list(_contacts(resolved, catalogue)),
        airborne={pair: _airborne(rule, catalogue) for pair, rule in resolved.airborne.items()},
        rings={pair: _rings(pair, resolved) for pair in {*resolved.destruction.rings_km, *resolved.vaccination.rings}},
        zone_radii=[zone.radius_km for zone in resolved.zones],
        zone_effects=[_zone_effect(effect, catalogue) for zone in resolved.zones for effect in zone.effects],
        triggers=[{**rule._asdict(), "kind": _TRIGGERS.index(rule.kind)} for rule in resolved.vaccination.triggers],
        starts=starts.fixed,
        index_draws=[{"state": state, "count": count, "candidates": units} for state, count, units in starts.draws],
        distributions=catalogue.distributions,
        charts=catalogue.charts,
    )
    return CompiledScenario(scenario, model, tuple(zone.name for zone in resolved.zones))


def _settings(resolved: flat.Resolved, catalogue: Catalogue, fixed_random: float | None) -> _Struct:
    destruction, vaccination = resolved.destruction, resolved.vaccination
    as_adsm = resolved.rules == "adsm-3.5"
    criteria = [_VACCINATION_CRITERIA.index(criterion) for criterion in vaccination.priority]
    return {
        "types": len(resolved.types),
        "last_day": resolved.max_days,
        "stopping_rule": STOP_REASONS.index(resolved.stop),
        "fixed_random": -1 if fixed_random is None else fixed_random,
        "outermost_zone_closed": as_adsm,
        "failed_traces_focus": as_adsm,
        "watch_all_queued": as_adsm,
        "destruction_delay": destruction.delay_days,
        "destruction_capacity": catalogue.chart(destruction.capacity_per_day),
        "destruction_reason_rank": [destruction.reason_order.index(reason) for reason in DESTRUCTION_REASONS[:6]],
        "destruction_weights": [
            1 << _BITS_PER_CRITERION * destruction.priority[::-1].index(criterion)
            for criterion in ("production_type", "reason", "time_waiting")
        ],
        "vaccination_capacity": [
            catalogue.chart(vaccination.capacity_per_day),
            catalogue.chart(vaccination.restart_capacity_per_day),
        ],
        "retrospective_days": vaccination.retrospective_days,
        "vaccination_criteria": criteria + [NEVER] * (4 - len(criteria)),
    }


def _type(rules: flat.TypeRules, resolved: flat.Resolved, catalogue: Catalogue) -> _Struct:
    progression, detection, testing, vaccine = rules.progression, rules.detection, rules.testing, rules.vaccine
    return {
        "periods": [catalogue.distribution(period) for period in progression[:4]] if progression else [NEVER] * 4,
        "prevalence": catalogue.chart(progression.prevalence) if progression else NEVER,
        "signs": catalogue.chart(detection.signs) if detection else NEVER,
        "reporting": catalogue.chart(detection.reporting) if detection else NEVER,
        "focus_on_detection": rules.focus_on_detection,
        "destroy_on_detection": rules.destroy_on_detection,
        **_tracing([rules.direct_tracing, rules.indirect_tracing], resolved, catalogue),
        "focus_on_trace": [trace in rules.focus_after_traces for trace in TRACES],
        "destroy_on_trace": [trace in rules.destroy_after_traces for trace in TRACES],
        "exam_multiplier": [rules.exam_multipliers.get(trace, -1) for trace in TRACES],
        "test_on_trace": [testing is not None and trace in testing.after_traces for trace in TRACES],
        "sensitivity": testing.sensitivity if testing else 0,
        "specificity": testing.specificity if testing else 1,
        "test_delay": catalogue.distribution(testing.delay_days) if testing else catalogue.no_delay,
        "destruction_rank": rules.destruction_rank,
        "immunity": catalogue.distribution(vaccine.immune_days) if vaccine else NEVER,
        "days_to_immunity": vaccine.days_to_immunity if vaccine else 0,
        "days_between_vaccinations": vaccine.minimum_interval_days if vaccine else 0,
        "vaccinate_detected": vaccine.vaccinate_detected if vaccine else True,
        "vaccination_rank": rules.vaccination_rank,
    }


def _tracing(by_route: list[flat.TraceRule | None], resolved: flat.Resolved, catalogue: Catalogue) -> _Struct:
    periods = [rule.period_days if rule else 0 for rule in by_route]
    return {
        "traces": [way for rule in by_route for way in ((rule.forward, rule.back) if rule else (False, False))],
        "trace_success": [rule.success_probability if rule else 0 for rule in by_route],
        "trace_days": [resolved.longest_trace_period_days] * 2 if resolved.rules == "adsm-3.5" else periods,
        "trace_delay": [catalogue.distribution(rule.delay_days) if rule else catalogue.no_delay for rule in by_route],
    }


def _contacts(resolved: flat.Resolved, catalogue: Catalogue) -> Iterator[_Struct]:
    for route, rules in enumerate((resolved.direct, resolved.indirect)):
        for (source, recipient), rule in rules.items():
            yield {
                "source": source,
                "recipient": recipient,
                "route": route,
                "rate": rule.rate_per_day,
                "fixed_rate": rule.fixed_rate,
                "from_state": [False, rule.latent_can_infect, rule.subclinical_can_infect, True],
                "probability": -1 if rule.infection_probability is None else rule.infection_probability,
                "distance": catalogue.distribution(rule.distance_km),
                "delay": catalogue.distribution(rule.delay_days),
                "movement": catalogue.chart(rule.movement),
            }


def _airborne(rule: flat.AirborneRule, catalogue: Catalogue) -> _Struct:
    return {
        "exists": True,
        "exponential": rule.exponential,
        "probability": rule.probability_at_1km,
        "reach": rule.reach_km,
        "sector_start": rule.sector_start_degrees,
        "sector_end": rule.sector_end_degrees,
        "delay": catalogue.distribution(rule.delay_days),
    }


def _rings(pair: flat.Pair, resolved: flat.Resolved) -> _Struct:
    circle, annulus = resolved.vaccination.rings.get(pair, (None, None))
    inner, outer = annulus or (-1, -1)
    return {
        "destruction": resolved.destruction.rings_km.get(pair, -1),
        "circle": -1 if circle is None else circle,
        "inner": inner,
        "outer": outer,
    }


def _zone_effect(effect: flat.ZoneEffect, catalogue: Catalogue) -> _Struct:
    return {
        "movement": [catalogue.chart(effect.direct_movement), catalogue.chart(effect.indirect_movement)],
        "detection_multiplier": effect.detection_multiplier,
    }
