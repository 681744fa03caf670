"""Prices, from NAADSM XML."""

from __future__ import annotations

from naadsm.formats.legacy.draft import Table
from naadsm.formats.legacy.naadsm_source import Source, assign
from naadsm.formats.legacy.naadsm_zones import Zones

_KEYS = {
    "appraisal": "appraisal_per_unit",
    "cleaning-disinfecting": "cleaning_per_unit",
    "euthanasia": "euthanasia_per_animal",
    "indemnification": "indemnification_per_animal",
    "carcass-disposal": "disposal_per_animal",
    "vaccination-fixed": "vaccination_setup_per_unit",
    "vaccination": "vaccination_per_animal",
    "additional-vaccination": "vaccination_extra_per_animal",
    "baseline-vaccination-capacity": "vaccination_threshold_animals",
}


def read_prices(source: Source, zones: Zones) -> Table | None:
    modules = source.modules("economic-model")
    by_type: dict[str, Table] = {}
    for module in modules:
        prices = {key: module.number(tag) for tag, key in _KEYS.items() if module.child(tag)}
        surveillance = module.child("surveillance")
        zone = zones.named_by(module) if module.attribute("zone") else None
        if surveillance and not module.attribute("zone"):
            surveillance.skip()
            surveillance.warn("has no effect, since its <economic-model> names no zone.")
        for name in source.types_of(module):
            table = by_type.setdefault(name, {})
            for key, price in prices.items():
                assign(module, table, [key], price, what="price for the same type")
            if surveillance and zone:
                by_zone = table.setdefault("surveillance_per_animal_day", {})
                assign(module, by_zone, [zone], surveillance.own_number(), what="price for the same zone and type")
    for table in by_type.values():
        _settle_threshold(source, table)
    return {"by_type": by_type} if modules else None


def _settle_threshold(source: Source, prices: Table) -> None:
    charged = [price for key, price in prices.items() if key.startswith("vaccination") and price.value]
    if charged and "vaccination_threshold_animals" not in prices:
        prices.pop("vaccination_extra_per_animal", None)
        source.draft.warn(
            charged[0].place,
            "without <baseline-vaccination-capacity>, <additional-vaccination> is never charged. The other "
            "vaccination prices are, although ADSM drops them too.",
        )
