"""Hypothesis strategies for any accepted scenario with a small population."""

import itertools

from hypothesis import strategies as st

from naadsm.population import Population
from naadsm.population.states import STATES
from naadsm.scenario import Scenario, limits
from naadsm.scenario.destruction import CRITERIA, REASONS
from naadsm.scenario.settings import OUTPUT_FAMILIES, RULE_SETS, STOPPING_RULES
from naadsm.scenario.triggers import TRIGGER_KEYS
from naadsm.scenario.values import TRACES

NAMES = ("cattle", "Swine (L)", "Cow, calf", "a.b", 'say "moo"', "élevé", "=1+1", "by_type", "0", "kind", "back\\slash")


def mostly(usual, rare):
    return st.integers(0, 7).flatmap(lambda roll: rare if roll == 7 else usual)


def numbers(usual, *, low=0.0, high=limits.LARGEST_NUMBER):
    """Mostly a few everyday values, which also makes types share them; now and then anything allowed."""
    return mostly(st.sampled_from(usual), st.sampled_from([low, high]) | st.floats(low, high))


def table(needed=None, **optional):
    return st.fixed_dictionaries(needed or {}, optional=optional)


def some(items):
    return st.lists(st.sampled_from(items), unique=True)


probabilities = numbers([1.0, 0.5, 0.1, 0.9], high=1.0)
positives = numbers([2.0, 0.5, 1.0, 6.0], low=limits.SMALLEST_POSITIVE)
sizes = numbers([2.0, 0.0, 1.0, 5.0])
radii = numbers([3.0, 1.5, 10.0, 0.5], high=limits.LARGEST_RADIUS_KM)
days = mostly(st.integers(0, 6), st.sampled_from([30, limits.MOST_DAYS]))
counts = mostly(st.integers(0, 4), st.just(999_999_999))
traces = some(TRACES)


def _rising(least, lowest):
    return st.lists(st.integers(lowest * 4, 80), min_size=least, max_size=5, unique=True).map(
        lambda quarters: [quarter / 4 for quarter in sorted(quarters)]
    )


def _ordered(names, values):
    return st.tuples(*[values] * len(names)).map(lambda drawn: dict(zip(names, sorted(drawn), strict=True)))


def distribution_tables(*, negative=False):
    """By kind, a strategy for its keys. `negative` lets bounded ones start below 0."""
    places = sizes | st.just(-2.5) if negative else sizes
    lowest = -2 if negative else 0
    shape_and_scale = table({"shape": positives, "scale": positives})
    return {
        "fixed": table({"value": places}),
        "uniform": _ordered(["min", "max"], places),
        "triangular": _ordered(["min", "mode", "max"], places),
        "gaussian": table({"mean": places, "standard_deviation": sizes}),
        "inverse_gaussian": table({"mean": positives, "shape": positives}),
        "lognormal": table({"mean": positives, "standard_deviation": sizes})
        | table({"log_mean": numbers([1.0], low=-30, high=30), "log_standard_deviation": numbers([0.5], high=100)}),
        "beta": st.builds(
            dict.__or__, table({"alpha": positives, "beta": positives}), _ordered(["min", "max"], places)
        ),
        "beta_pert": _ordered(["min", "mode", "max"], places),
        "gamma": shape_and_scale,
        "weibull": shape_and_scale,
        "exponential": table({"mean": sizes}),
        "pearson5": shape_and_scale,
        "logistic": table({"location": places, "scale": positives}),
        "log_logistic": table({"location": places, "scale": positives, "shape": positives}),
        "pareto": shape_and_scale,
        "piecewise": st.builds(
            lambda xs, ys: {"points": list(zip(xs, [0, *ys[: len(xs) - 2], 0], strict=True))},
            _rising(3, lowest),
            st.tuples(positives, sizes, sizes),
        ),
        "histogram": st.builds(
            lambda edges, weights: {"edges": edges, "weights": weights[: len(edges) - 1]},
            _rising(2, lowest),
            st.tuples(positives, sizes, sizes, sizes),
        ),
        "poisson": table({"mean": sizes}),
        "bernoulli": table({"probability": probabilities}),
        "binomial": table({"trials": counts, "probability": probabilities}),
        "negative_binomial": table(
            {"successes": positives, "probability": numbers([0.5], low=limits.SMALLEST_POSITIVE, high=1.0)}
        ),
        "discrete_uniform": _ordered(["min", "max"], counts),
        "hypergeometric": _ordered(["marked", "drawn", "total"], counts),
    }


def distributions(*, negative=False):
    kinds = distribution_tables(negative=negative)
    return st.one_of([keys.map(lambda given, kind=kind: {"kind": kind, **given}) for kind, keys in kinds.items()])


def charts(values):
    points = st.builds(lambda xs, ys: list(zip(xs, ys, strict=False)), _rising(1, -1), st.tuples(*[values] * 5))
    return values | points


# "usual" is defined in every scenario, and is fit for any use.
periods = st.one_of(st.integers(0, 4), st.just("usual"), distributions(negative=True).map(dict))
distances = st.one_of(radii, st.just("usual"), distributions().map(dict))
shares = st.just("usual") | charts(probabilities)
movements = st.just("usual") | charts(st.sampled_from([1.0, 0.0, 0.3, 2.5]))
capacities = charts(numbers([2.0, 0.0, 1.0, 0.4, 50.0], high=limits.MOST_UNITS))
multipliers = numbers([1.0, 0.0, 2.0], high=limits.LARGEST_MULTIPLIER)
switches = mostly(st.just(True), st.just(False))


@st.composite
def populations(draw):
    """Up to 14 units, some at one spot, around a place that may be on the equator or the 180th meridian."""
    names = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=3, unique=True))
    lat, lon = draw(st.sampled_from([(38.0, -98.0), (0.0, 10.0), (-40.0, 179.99), (80.0, 0.0)]))
    offsets, timers = st.integers(-6, 6), mostly(st.just(0), days)
    states = mostly(st.just("susceptible"), st.sampled_from(STATES))
    unit = st.tuples(st.sampled_from(names), st.sampled_from([10, 1, 500]), offsets, offsets, states, timers, timers)
    types, herds, north, east, states, elapsed, left = zip(*draw(st.lists(unit, min_size=1, max_size=14)), strict=True)
    return Population(
        production_types=list(types),
        sizes=list(herds),
        lat=[lat + step / 200 for step in north],
        lon=[(lon + step / 200 + 180) % 360 - 180 for step in east],
        states=[draw(mostly(st.just("clinical"), st.sampled_from(STATES))), *states[1:]],
        days_in_state=list(elapsed),
        days_left_in_state=list(left),
    )


def _section(types, needed, optional, *, own=None, own_optional=None, pairs=False):
    """Defaults with every needed key, and overrides of any keys."""
    override = table(enabled=st.booleans(), **needed, **optional)
    by_name = st.dictionaries(st.sampled_from(types), override, max_size=2)
    overrides = {"by_type": by_name}
    if pairs:
        by_pair = st.dictionaries(st.sampled_from(types), by_name, max_size=2)
        overrides = {"by_source": by_name, "by_recipient": by_name, "by_pair": by_pair}
    flags = {"enabled": switches, "only_listed": switches.map(lambda on: not on)}
    return table(needed | (own or {}), **flags, **optional, **overrides, **(own_optional or {}))


def _maybe(strategy):
    return mostly(strategy, st.none())


def _spread(types):
    rates = mostly(st.sampled_from([1.0, 0.3, 0.0, 3.0]), st.floats(0, 40))
    contact = {"rate_per_day": rates, "distance_km": distances, "infection_probability": probabilities}
    more = {"fixed_rate": st.booleans(), "delay_days": periods, "movement": movements}
    more["subclinical_can_infect"] = st.booleans()
    air = {"decay": st.sampled_from(["linear", "exponential"]), "probability_at_1km": probabilities}
    bearings = numbers([0.0, 360.0, 90.0, 350.0], high=360.0)
    sector = {"sector_start_degrees": bearings, "sector_end_degrees": bearings, "delay_days": periods}
    routes = {
        "direct": _section(types, contact, more | {"latent_can_infect": st.booleans()}, pairs=True),
        "indirect": _section(types, contact, more, pairs=True),
        "airborne": _section(types, air | {"max_distance_km": radii}, sector, pairs=True),
    }
    return table({route: _maybe(section) for route, section in routes.items()})


def _vaccination(types):
    listed = some(types)
    values = {"units": counts, "days": days, "ratio": sizes, "groups": st.lists(listed, max_size=3)}
    values["group_count"] = counts
    triggers = st.one_of(
        table(
            {"kind": st.just(kind), **{key: values[key] for key in keys}},
            use_for=st.sampled_from(["both", "start", "restart"]),
            id=counts,
            **({} if kind == "groups" else {"production_types": listed}),
        )
        for kind, keys in TRIGGER_KEYS.items()
    )
    radius = table({"radius_km": radii}) | _ordered(["inner_radius_km", "radius_km"], radii)
    ring = st.builds(dict.__or__, radius, table(trigger_types=listed, target_types=listed))
    choices = [["production_type"], ["oldest", "newest"], ["largest", "smallest"], ["outside_in", "inside_out"]]
    return _section(
        types,
        {"immune_days": mostly(periods, st.just(False)), "days_to_immunity": days},
        {"minimum_interval_days": days, "vaccinate_detected": st.booleans()},
        own={
            "capacity_per_day": capacities,
            "rings": mostly(st.lists(ring, min_size=1, max_size=3), st.just([])),
            "triggers": st.lists(triggers, max_size=2).map(lambda drawn: drawn or [{"kind": "detections", "units": 1}]),
        },
        own_optional={
            "restart_capacity_per_day": capacities,
            "retrospective_days": days,
            "priority": st.sampled_from(list(itertools.product(*choices))).flatmap(some),
            "type_order": listed,
            "stop": table({"units": counts, "days": days}, production_types=listed),
        },
    )


def _control(types, zones):
    response = {"on_detection": switches, "after_traces": traces}
    tracing = _section(
        types,
        {"success_probability": probabilities, "period_days": days},
        {"forward": st.booleans(), "back": st.booleans(), "delay_days": periods},
    )
    ring = table({"radius_km": radii}, trigger_types=some(types), target_types=some(types))
    by_zone = st.dictionaries(st.sampled_from(zones), sizes) if zones else st.just({})
    return {
        "detection": _section(types, {"signs": shares}, {"reporting": shares}),
        "tracing": table({"direct": _maybe(tracing), "indirect": _maybe(tracing)}, longest_period_days=days),
        "exams": _section(
            types,
            {},
            {"after_traces": traces, "multiplier": multipliers | st.dictionaries(st.sampled_from(TRACES), multipliers)},
        ),
        "testing": _section(
            types,
            {"sensitivity": probabilities, "specificity": probabilities},
            {"after_traces": traces, "delay_days": periods},
        ),
        "zone_foci": _section(types, {}, response),
        "destruction": _section(
            types,
            {},
            response,
            own={"capacity_per_day": capacities},
            own_optional={
                "delay_days": days,
                "priority": st.permutations(CRITERIA),
                "reason_order": st.permutations(REASONS),
                "type_order": some(types),
                "rings": st.lists(ring, max_size=2),
            },
        ),
        "vaccination": _vaccination(types),
        "prices": _section(
            types,
            {"vaccination_threshold_animals": counts},
            dict.fromkeys(["cleaning_per_unit", "vaccination_per_animal", "vaccination_extra_per_animal"], sizes)
            | {"surveillance_per_animal_day": sizes | by_zone},
        ),
    }


@st.composite
def scenarios(draw):
    """Any mix of mechanisms, overrides and extreme values, for at most 30 days."""
    population = draw(populations())
    types = [*population.production_types, *draw(mostly(st.just([]), st.just(["no units"])))]
    rules = draw(st.sampled_from(RULE_SETS))
    zones = [] if rules == "naadsm-3.0" else draw(st.lists(st.sampled_from(NAMES), max_size=3, unique=True))
    effects = dict.fromkeys(["direct_movement", "indirect_movement"], movements | st.just(False))
    radius = radii.map(lambda km: max(km, limits.SMALLEST_ZONE_RADIUS_KM))
    zone = _section(types, {}, effects | {"detection_multiplier": multipliers}, own={"radius_km": radius})
    states = dict.fromkeys(["latent_days", "subclinical_days", "immune_days"], periods)
    states["clinical_days"] = st.just(8) | periods
    started = st.sampled_from(STATES[1:])
    index_cases = [table({"ids": st.just(["1"])}, state=started, days_in_state=days, days_left_in_state=days)]
    if not population.states[1:].all():
        index_cases.append(table({"count": st.integers(0, 1)}, state=started))
    tables = {
        "name": st.text(max_size=8),
        "description": st.text(st.sampled_from("a é\n\r\t\"'\\#\x00\x7f"), max_size=8),
        "run": table(
            {"max_days": st.sampled_from([30, 1, 12])},
            stop=st.sampled_from(STOPPING_RULES),
            seed=st.integers(0, limits.LARGEST_SEED),
        ),
        "index_cases": st.tuples(*map(_maybe, index_cases)).map(lambda drawn: [each for each in drawn if each]),
        "distributions": table({"usual": st.integers(0, 3) | distributions()}),
        "charts": table({"usual": charts(probabilities)}),
        "disease": _section(types, states, {"prevalence": shares | st.just(False)}),
        "spread": _spread(types),
        "zones": table(dict.fromkeys(zones, zone)),
        "adsm": table(save_daily_events=st.booleans(), output_families=some(OUTPUT_FAMILIES)),
        **{name: _maybe(section) for name, section in _control(types, zones).items()},
    }
    drawn = {name: value for name, strategy in tables.items() if (value := draw(strategy)) is not None}
    return Scenario(population=population, production_types=types, rules=rules, **drawn)
