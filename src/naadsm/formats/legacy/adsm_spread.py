"""The disease and its spread, from an ADSM database."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from naadsm.formats.legacy.adsm_source import Source
from naadsm.formats.legacy.adsm_tables import Row
from naadsm.formats.legacy.draft import Located, Table, listed_pairs
from naadsm.formats.legacy.sections import ROUTES, airborne_rule, corrected
from naadsm.scenario.problems import quoted

Pair = tuple[str, str]


def read_progressions(source: Source, switches: Row) -> dict[str, Table]:
    """The periods and prevalence of each type that has them."""
    by_type = {
        name: {
            **{
                f"{state}_days": source.distribution(row, f"disease_{state}_period_id")
                for state in ("latent", "subclinical", "clinical", "immune")
            },
            "prevalence": source.optional_chart(row, "disease_prevalence_id"),
        }
        for name, row in source.assigned("diseaseprogressionassignment", "progression_id", "diseaseprogression").items()
    }
    column = "use_within_unit_prevalence"
    if any(table["prevalence"] for table in by_type.values()) and not switches.switch(column):
        message = "is 0, but prevalence charts are set, and ADSM uses them regardless. So they are used here too."
        source.draft.warn(switches.place(column), message)
    return by_type


def read_spread(source: Source, switches: Row, progressions: Mapping[str, Table]) -> Table:
    with_prevalence = {name for name, table in progressions.items() if table["prevalence"]}
    included = {route: switches.switch(f"include_{route}_contact_spread") for route in ROUTES}
    spread = {}
    for route in ROUTES if any(included.values()) else ():
        rows = _assigned(source, f"{route}_contact_spread_id", f"{route}spread")
        if included[route]:
            spread[route] = _contacts(source, rows, with_prevalence if route == "direct" else ())
        elif rows:
            source.draft.warn(
                switches.place(f"include_{route}_contact_spread"),
                f"is 0, so there is no {route} contact. ADSM runs it regardless while the other kind of contact "
                "is on, so results differ. Set it to 1 to get ADSM's.",
            )
    if switches.switch("include_airborne_spread"):
        rows = _assigned(source, "airborne_spread_id", "airbornespread")
        exponential = switches.switch("use_airborne_exponential_decay")
        rules = {row: _airborne(source, row, exponential=exponential) for row in dict.fromkeys(rows.values())}
        spread["airborne"] = listed_pairs({pair: rules[row] for pair, row in rows.items()})
    return spread


def _assigned(source: Source, column: str, table: str) -> dict[Pair, Row]:
    found: dict[Pair, Row] = {}
    for assignment in source.database.rows("diseasespreadassignment"):
        if row := assignment.follow(column, table):
            one, other = (source.type_of(assignment, f"{end}_production_type_id") for end in ("source", "destination"))
            if one and other and found.setdefault((one, other), row) is not row:
                message = f"{quoted(one)} to {quoted(other)} has another row already. Delete one of them."
                source.draft.refuse(assignment.place(), message)
    return found


def _contacts(source: Source, rows: Mapping[Pair, Row], with_prevalence: Collection[str]) -> Table | None:
    rules = {row: _contact(source, row) for row in dict.fromkeys(rows.values())}
    for (name, _), row in rows.items():
        if row.cell("infection_probability") is None and name not in with_prevalence:
            message = "is blank and the source has no prevalence chart, so, as in ADSM, these contacts never infect."
            source.draft.warn(row.place("infection_probability"), message)
    return listed_pairs({pair: rules[row] for pair, row in rows.items()})


def _contact(source: Source, row: Row) -> Table:
    direct = row.table == "directspread"
    return {
        "rate_per_day": corrected(source.draft, row.number("contact_rate")),
        "fixed_rate": row.switch("use_fixed_contact_rate"),
        "distance_km": source.distribution(row, "distance_distribution_id"),
        "infection_probability": row.number("infection_probability", blank=0 if direct else None),
        "delay_days": source.distribution(row, "transport_delay_id", needed=False),
        "movement": source.chart(row, "movement_control_id"),
        "latent_can_infect": _can_infect(row, "latent") if direct else None,
        "subclinical_can_infect": _can_infect(row, "subclinical"),
    }


def _can_infect(row: Row, state: str) -> bool:
    older = f"{state}_animals_can_infect_others"
    return row.switch(older if row.has(older) else f"{state}_units_can_infect_others")


def _airborne(source: Source, row: Row, *, exponential: bool) -> Table:
    probability = row.number("spread_1km_probability")
    max_distance: Located | None = None
    if not exponential:
        max_distance = row.number("max_distance", blank=0 if probability.value == 0 else None)
    return {
        **airborne_rule(source.draft, probability=probability, max_distance=max_distance),
        "sector_start_degrees": row.number("exposure_direction_start"),
        "sector_end_degrees": row.number("exposure_direction_end"),
        "delay_days": source.distribution(row, "transport_delay_id", needed=False),
    }
