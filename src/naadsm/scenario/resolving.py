"""From a scenario as it is written to the flat form that is run."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from naadsm.scenario import limits
from naadsm.scenario import resolved as flat
from naadsm.scenario.base import NOTHING, Table
from naadsm.scenario.costs import Prices
from naadsm.scenario.lookup import Lookup, View
from naadsm.scenario.problems import KeyPath, ScenarioError, quoted, some_of, suggestion
from naadsm.scenario.resolving_control import resolve_destruction, resolve_vaccination, resolve_zones
from naadsm.scenario.values import TRACES, check_each

if TYPE_CHECKING:
    from naadsm.scenario.scenario import Scenario

# Exponential airborne spread reaches as far as its probability is above this.
_NEGLIGIBLE_PROBABILITY = 2.5e-7
# A pair without spread still counts exposures this far.
_REACH_WITHOUT_SPREAD_KM = 2.0


def resolve(scenario: Scenario) -> flat.Resolved:
    """The flat form. It is worked out once, when the scenario is validated."""
    return scenario._resolved


def unused_keys(scenario: Scenario, *, along: Iterable[KeyPath] | None = None) -> list[KeyPath]:
    """The keys that apply to no type or pair: all override them, are switched off, or do not need them.

    `along` limits them to those that these paths end at or pass through.
    """
    return scenario._lookup.unused(along)


def resolve_prices(prices: Prices | Mapping[str, Any], *, scenario: Scenario) -> tuple[flat.TypePrices, ...]:
    """Other prices for the types and zones of a scenario."""
    (checked,) = check_each([("prices", Table(Prices), prices)])
    lookup = Lookup(scenario.production_types, distributions=NOTHING, charts=NOTHING)
    by_type = _prices(lookup, checked, scenario, resolve(scenario).zones)
    if problems := lookup.problems():
        raise ScenarioError(problems)
    return by_type


def flatten(scenario: Scenario, lookup: Lookup) -> flat.Resolved:
    """Work out the flat form. Raises ScenarioError with everything that does not fit together."""
    progressions = lookup.per_type(("disease",), scenario.disease, _progression)
    has_prevalence = [bool(progression and progression.prevalence) for progression in progressions]
    direct = lookup.per_pair(("spread", "direct"), scenario.spread.direct, _contact, flags=has_prevalence)
    indirect = lookup.per_pair(("spread", "indirect"), scenario.spread.indirect, _contact)
    airborne = lookup.per_pair(("spread", "airborne"), scenario.spread.airborne, _airborne)

    lenient = scenario.detection and scenario.detection.allow_values_above_one
    detections = lookup.per_type(("detection",), scenario.detection, _lenient_detection if lenient else _detection)
    tracing = scenario.tracing
    traces = [
        lookup.per_type(("tracing", route), getattr(tracing, route) if tracing.enabled else None, _trace)
        for route in ("direct", "indirect")
    ]
    exams = lookup.per_type(("exams",), scenario.exams, _exam_multipliers)
    tests = lookup.per_type(("testing",), scenario.testing, _diagnostic)
    zones, foci = resolve_zones(lookup, scenario)
    destruction, destroyed, destruction_ranks = resolve_destruction(lookup, scenario.destruction)
    vaccination, vaccines, vaccination_ranks = resolve_vaccination(lookup, scenario.vaccination)
    priced = scenario.prices if scenario.prices and scenario.prices.enabled is not False else None
    prices = priced and _prices(lookup, priced, scenario, zones)
    for index, cases in enumerate(scenario.index_cases):
        lookup.types(("index_cases", index, "production_types"), cases.production_types)
    _check_contact_rates(lookup, "direct", direct, zones)
    _check_contact_rates(lookup, "indirect", indirect, zones)
    if problems := lookup.problems():
        raise ScenarioError(problems)

    types = tuple(
        flat.TypeRules(
            progression=progressions[i],
            detection=detections[i],
            direct_tracing=traces[0][i],
            indirect_tracing=traces[1][i],
            exam_multipliers=exams[i] or NOTHING,
            testing=tests[i],
            focus_on_detection=foci[i][0],
            focus_after_traces=foci[i][1],
            destroy_on_detection=destroyed[i][0],
            destroy_after_traces=destroyed[i][1],
            destruction_rank=destruction_ranks[i],
            vaccine=vaccines[i],
            vaccination_rank=vaccination_ranks[i],
        )
        for i in range(len(lookup.names))
    )
    in_use = {
        "detection": any(detections),
        "exams": any(exams),
        "tests": any(tests),
        "vaccination": any(vaccines),
        "costs": bool(prices),
    }
    families = scenario.adsm.output_families
    return flat.Resolved(
        production_types=lookup.names,
        rules=scenario.rules,
        max_days=scenario.run.max_days,
        stop=scenario.run.stop,
        types=types,
        direct=direct,
        indirect=indirect,
        airborne=airborne,
        longest_trace_period_days=max(
            [tracing.longest_period_days, *(rule.period_days for rules in traces for rule in rules if rule)]
        ),
        destruction=destruction,
        vaccination=vaccination,
        zones=zones,
        prices=prices or None,
        output_families=frozenset([name for name in in_use if in_use[name]] if families is None else families),
    )


def _progression(view: View) -> flat.Progression:
    prevalence = view.optional_chart("prevalence", highest=1)
    if prevalence:
        first, width = prevalence[0][0], prevalence[-1][0] - prevalence[0][0] or 1.0
        # Points that rounding brings together are merged, so that x still rises.
        prevalence = tuple({(x - first) / width: y for x, y in prevalence}.items())
    return flat.Progression(
        latent_days=view.distribution("latent_days"),
        subclinical_days=view.distribution("subclinical_days"),
        clinical_days=view.distribution("clinical_days"),
        immune_days=view.distribution("immune_days"),
        prevalence=prevalence,
    )


def _contact(view: View) -> flat.ContactRule:
    return flat.ContactRule(
        rate_per_day=view.value("rate_per_day"),
        fixed_rate=view.value("fixed_rate"),
        distance_km=view.distance("distance_km"),
        infection_probability=None if view.flag else view.value("infection_probability", needed=True),
        delay_days=view.distribution("delay_days"),
        movement=view.chart("movement", highest=limits.LARGEST_MULTIPLIER),
        latent_can_infect="latent_can_infect" in view.stack[0][1].__dict__ and view.value("latent_can_infect"),
        subclinical_can_infect=view.value("subclinical_can_infect"),
    )


def _airborne(view: View) -> flat.AirborneRule:
    decay, probability = view.value("decay"), view.value("probability_at_1km")
    sector = view.value("sector_start_degrees"), view.value("sector_end_degrees")
    if decay == "linear":
        reach = view.value("max_distance_km", needed=True)
        spreads = reach > 1
    else:
        spreads = 0 < probability < 1
        reach = math.log(_NEGLIGIBLE_PROBABILITY) / math.log(probability) if spreads else 0
    if not spreads or sector == (0, 0):
        probability, reach = 0.0, _REACH_WITHOUT_SPREAD_KM
    return flat.AirborneRule(decay == "exponential", probability, reach, *sector, view.distribution("delay_days"))


def _detection(view: View, highest: float = 1) -> flat.DetectionRule:
    return flat.DetectionRule(view.chart("signs", highest=highest), view.chart("reporting", highest=highest))


def _lenient_detection(view: View) -> flat.DetectionRule:
    return _detection(view, limits.LARGEST_NUMBER)


def _trace(view: View) -> flat.TraceRule:
    return flat.TraceRule(
        forward=view.value("forward"),
        back=view.value("back"),
        success_probability=view.value("success_probability"),
        period_days=view.value("period_days"),
        delay_days=view.distribution("delay_days"),
    )


def _exam_multipliers(view: View) -> dict[str, float]:
    return {trace: view.item("multiplier", trace) for trace in TRACES if trace in view.value("after_traces")}


def _diagnostic(view: View) -> flat.DiagnosticRule:
    return flat.DiagnosticRule(
        after_traces=frozenset(view.value("after_traces")),
        sensitivity=view.value("sensitivity"),
        specificity=view.value("specificity"),
        delay_days=view.distribution("delay_days"),
    )


def _prices(
    lookup: Lookup, prices: Prices, scenario: Scenario, zones: Sequence[flat.ZoneRules]
) -> tuple[flat.TypePrices, ...]:
    surveillance = "surveillance_per_animal_day"
    for path, layer in [((), prices), *((("by_type", name), layer) for name, layer in prices.by_type.items())]:
        table = layer.surveillance_per_animal_day
        for name in table if isinstance(table, Mapping) else ():
            if name not in scenario.zones:
                message = f"there is no zone {quoted(name)}. {suggestion(name, scenario.zones)}"
                lookup.complain(("prices", *path, surveillance, name), message, refers_to="zones")

    def make(view: View) -> flat.TypePrices:
        amounts = {key: view.value(key) for key in flat.TypePrices._fields[:8]}
        threshold = view.value("vaccination_threshold_animals", needed=amounts["vaccination_extra_per_animal"] > 0)
        return flat.TypePrices(
            **amounts,
            vaccination_threshold_animals=threshold or 0,
            surveillance_per_animal_day=tuple(view.item(surveillance, zone.name) for zone in zones),
        )

    free = flat.TypePrices._make([*[0.0] * 8, 0, (0.0,) * len(zones)])
    return tuple(rule or free for rule in lookup.per_type(("prices",), prices, make))


def _check_contact_rates(
    lookup: Lookup, route: str, rules: Mapping[flat.Pair, flat.ContactRule], zones: Sequence[flat.ZoneRules]
) -> None:
    """The limit holds for the rate times its largest multiplier."""
    excessive = []
    for (source, recipient), rule in rules.items():
        if rule.rate_per_day * limits.LARGEST_MULTIPLIER > limits.MOST_CONTACTS_PER_DAY:
            charts = [rule.movement, *(getattr(zone.effects[source], f"{route}_movement") or () for zone in zones)]
            if rule.rate_per_day * max(y for chart in charts for _, y in chart) > limits.MOST_CONTACTS_PER_DAY:
                excessive.append(f"{quoted(lookup.names[source])} to {quoted(lookup.names[recipient])}")
    if excessive:
        lookup.complain(
            ("spread", route),
            f"rate_per_day times its movement multiplier exceeds the limit of {limits.MOST_CONTACTS_PER_DAY:,} "
            f"contacts a day for {some_of(excessive)}. Lower one of them.",
        )
