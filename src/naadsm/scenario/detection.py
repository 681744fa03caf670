"""Detection of disease by its signs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated

from pydantic import Field

from naadsm.scenario.base import NOTHING, setting
from naadsm.scenario.charts import Chart
from naadsm.scenario.layers import Layer, Section, by_name
from naadsm.scenario.values import (
    Switch,
)


class _DetectionKeys(Layer):
    signs: Chart | None = setting("The daily chance that signs are noticed, against days clinical.", needed=True)
    reporting: Chart | None = setting(
        "The chance that noticed signs are reported, against days since the first detection. "
        "Until then, it is read at 0. Inside a zone it is 1.",
        fallback=1.0,
    )


class Detection(Section, _DetectionKeys):
    """How clinical units come to be known. Every detected unit is quarantined."""

    allow_values_above_one: Switch = Field(
        False, description="Accept chart values above 1 and multiply them as they stand, as ADSM does."
    )
    by_type: Annotated[Mapping[str, _DetectionKeys], by_name(_DetectionKeys)] = NOTHING
