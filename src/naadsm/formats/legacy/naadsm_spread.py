"""The disease and its spread, from NAADSM XML."""

from __future__ import annotations

from collections.abc import Mapping

from naadsm.formats.legacy.draft import Table, listed_pairs
from naadsm.formats.legacy.naadsm_curves import chart, distribution
from naadsm.formats.legacy.naadsm_elements import Element
from naadsm.formats.legacy.naadsm_source import Source, assign, routes_of
from naadsm.formats.legacy.sections import ROUTES, airborne_rule, corrected

_PERIODS = {
    "latent_days": "latent-period",
    "subclinical_days": "infectious-subclinical-period",
    "clinical_days": "infectious-clinical-period",
    "immune_days": "immunity-period",
}


def read_progressions(source: Source) -> dict[str, Table]:
    """The periods and prevalence of each type that has them."""
    by_type: dict[str, Table] = {}
    for module in source.modules("disease-model"):
        table: Table = {key: distribution(module, tag) for key, tag in _PERIODS.items()}
        table["prevalence"] = module.child("prevalence") and chart(module, "prevalence")
        assign(module, by_type, source.types_of(module), table, what="disease periods for the same type")
    return by_type


def read_spread(source: Source, progressions: Mapping[str, Table]) -> Table:
    with_prevalence = {name for name, table in progressions.items() if table["prevalence"]}
    rules: dict[str, dict[tuple[str, str], Table]] = {route: {} for route in (*ROUTES, "airborne")}
    for module in source.modules("contact-spread-model"):
        if module.attribute("zone"):
            continue
        route, pairs = routes_of(module, needed=True)[0], source.pairs_of(module)
        assign(module, rules[route], pairs, _contact(module, route), what=f"{route} contact for the same pair")
        uses_prevalence = route == "direct" and all(name in with_prevalence for name, _ in pairs)
        if not (module.child("prob-infect") or uses_prevalence):
            module.warn("<prob-infect> is missing and no prevalence chart stands in, so these contacts never infect.")
    for module in source.modules("airborne-spread-model", "airborne-spread-exponential-model"):
        pairs = source.pairs_of(module)
        assign(module, rules["airborne"], pairs, _airborne(module), what="airborne spread for the same pair")
    return {route: listed_pairs(by_pair) for route, by_pair in rules.items()}


def _contact(module: Element, route: str) -> Table:
    fixed = module.child("fixed-movement-rate")
    if fixed and (unused := module.child("movement-rate")):
        unused.skip()
        unused.warn("is not used, since <fixed-movement-rate> is given too.")
    if route == "indirect" and module.switch("latent-units-can-infect", absent=False):
        module.warn("<latent-units-can-infect> has no effect: latent units never infect by indirect contact.")
    rate = fixed.own_number() if fixed else module.assumed_number("movement-rate", 0)
    return {
        "rate_per_day": corrected(module.draft, rate),
        "fixed_rate": bool(fixed),
        "distance_km": distribution(module, "distance"),
        "infection_probability": module.number("prob-infect", absent=0),
        "delay_days": distribution(module, "delay", absent=0),
        "movement": chart(module, "movement-control"),
        "latent_can_infect": module.switch("latent-units-can-infect", absent=True) if route == "direct" else None,
        "subclinical_can_infect": module.switch("subclinical-units-can-infect", absent=True),
    }


def _airborne(module: Element) -> Table:
    max_distance = module.number("max-spread") if module.tag == "airborne-spread-model" else None
    return {
        **airborne_rule(module.draft, probability=module.number("prob-spread-1km"), max_distance=max_distance),
        "sector_start_degrees": module.number("wind-direction-start"),
        "sector_end_degrees": module.number("wind-direction-end"),
        "delay_days": distribution(module, "delay", absent=0),
    }
