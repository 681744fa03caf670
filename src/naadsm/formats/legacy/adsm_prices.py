"""Prices, from an ADSM database."""

from __future__ import annotations

from naadsm.formats.legacy.adsm_tables import Row
from naadsm.formats.legacy.adsm_tracing import Protocols
from naadsm.formats.legacy.adsm_zones import Effects
from naadsm.formats.legacy.draft import Located, Table

_DESTRUCTION = {
    "appraisal_per_unit": "cost_of_destruction_appraisal_per_unit",
    "cleaning_per_unit": "cost_of_destruction_cleaning_per_unit",
    "euthanasia_per_animal": "cost_of_euthanasia_per_animal",
    "indemnification_per_animal": "cost_of_indemnification_per_animal",
    "disposal_per_animal": "cost_of_carcass_disposal_per_animal",
}
_VACCINATION = {
    "vaccination_setup_per_unit": "cost_of_vaccination_setup_per_unit",
    "vaccination_per_animal": "cost_of_vaccination_baseline_per_animal",
    "vaccination_extra_per_animal": "cost_of_vaccination_additional_per_animal",
}
_THRESHOLD = "vaccination_demand_threshold"
_KINDS = ("destruction", "vaccination", "zone_surveillance")


def read_prices(settings: Row, protocols: Protocols, effects: Effects) -> Table | None:
    tracked = {kind: settings.switch(f"cost_track_{kind}") for kind in _KINDS}
    if not any(tracked.values()):
        return None
    prices: dict[str, dict[str, Table]] = {kind: {} for kind in _KINDS}
    for name, protocol in protocols.items():
        if protocol.switch("use_cost_accounting"):
            prices["destruction"][name] = _above_zero(protocol, _DESTRUCTION)
            prices["vaccination"][name] = _vaccination_prices(protocol)
    for (zone, name), effect in effects.items():
        if by_zone := _above_zero(effect, {zone: "cost_of_surveillance_per_animal_day"}):
            surveillance = prices["zone_surveillance"].setdefault(name, {"surveillance_per_animal_day": {}})
            surveillance["surveillance_per_animal_day"] |= by_zone

    by_type: dict[str, Table] = {}
    for kind in _KINDS:
        for name, table in prices[kind].items():
            if table and tracked[kind]:
                by_type.setdefault(name, {}).update(table)
            elif table:
                settings.draft.warn(
                    settings.place(f"cost_track_{kind}"),
                    f"is 0, so {kind.replace('_', ' ')} costs nothing. ADSM charges for it regardless while another "
                    "kind of cost is tracked, so results differ. Set it to 1 to get ADSM's.",
                )
    return {"by_type": by_type}


def _above_zero(row: Row, columns: dict[str, str]) -> dict[str, Located]:
    prices = {key: row.number(column, blank=0) for key, column in columns.items()}
    return {key: price for key, price in prices.items() if price.value != 0}


def _vaccination_prices(protocol: Row) -> Table:
    prices = _above_zero(protocol, _VACCINATION)
    if prices and protocol.cell(_THRESHOLD) is None:
        message = "is blank, so, as in ADSM, vaccinating these units costs nothing at all. Give a number of animals."
        protocol.draft.warn(protocol.place(_THRESHOLD), message)
        return {}
    return prices and {**prices, "vaccination_threshold_animals": protocol.number(_THRESHOLD)}
