"""The prices of control."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated

from naadsm.scenario.base import NOTHING, setting
from naadsm.scenario.layers import Layer, Section, by_name
from naadsm.scenario.values import (
    NotNegative,
    Number,
    NumberOrTable,
)


class _PriceKeys(Layer):
    appraisal_per_unit: NotNegative | None = setting("For each destroyed unit.", fallback=0.0)
    cleaning_per_unit: NotNegative | None = setting("Cleaning and disinfecting each destroyed unit.", fallback=0.0)
    euthanasia_per_animal: NotNegative | None = setting("For each destroyed animal.", fallback=0.0)
    indemnification_per_animal: NotNegative | None = setting("Compensation for each destroyed animal.", fallback=0.0)
    disposal_per_animal: NotNegative | None = setting("For each carcass.", fallback=0.0)
    vaccination_setup_per_unit: NotNegative | None = setting("For each vaccination of a unit.", fallback=0.0)
    vaccination_per_animal: NotNegative | None = setting("For each vaccinated animal.", fallback=0.0)
    vaccination_extra_per_animal: NotNegative | None = setting(
        "Added for each animal beyond the threshold.", fallback=0.0
    )
    vaccination_threshold_animals: Annotated[int, Number(0, whole=True)] | None = setting(
        "The animals of a type that are vaccinated before the extra price applies. Needed with an extra price."
    )
    surveillance_per_animal_day: Annotated[float | Mapping[str, float], NumberOrTable(Number(0))] | None = setting(
        "For each living animal and day in a zone: one number, or one for each zone by name.", fallback=0.0
    )


class Prices(Section, _PriceKeys):
    """Prices, in any one currency. They never affect the outbreak, so results can be priced again."""

    by_type: Annotated[Mapping[str, _PriceKeys], by_name(_PriceKeys)] = NOTHING
