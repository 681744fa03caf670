"""The course of the disease in an infected unit."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated

from naadsm.scenario.base import NOTHING, setting
from naadsm.scenario.charts import ChartOrFalse
from naadsm.scenario.drawn import Drawn
from naadsm.scenario.layers import Layer, Section, by_name


class _DiseaseKeys(Layer):
    latent_days: Drawn | None = setting("Days infected but not shedding.", needed=True)
    subclinical_days: Drawn | None = setting("Days shedding without signs.", needed=True)
    clinical_days: Drawn | None = setting("Days shedding with signs.", needed=True)
    immune_days: Drawn | None = setting("Days naturally immune, before becoming susceptible again.", needed=True)
    prevalence: ChartOrFalse | None = setting(
        "The share of a unit's animals that are infected. Its x range is stretched over the first three periods. "
        "It replaces the infection probability of direct contact, and multiplies that of airborne spread.",
        fallback=False,
    )


class Disease(Section, _DiseaseKeys):
    """How long an infected unit stays in each state. A type that is switched off never changes state on infection."""

    by_type: Annotated[Mapping[str, _DiseaseKeys], by_name(_DiseaseKeys)] = NOTHING
