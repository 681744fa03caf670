"""How a scenario is run, and what ADSM-style output shows of it."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from naadsm.scenario import limits
from naadsm.scenario.base import Model
from naadsm.scenario.values import (
    ListOf,
    Number,
    OneOf,
    Switch,
)

RULE_SETS = ("spec", "adsm-3.5", "naadsm-3.0")
STOPPING_RULES = ("outbreak-end", "disease-end", "first-detection")
OUTPUT_FAMILIES = ("detection", "exams", "tests", "vaccination", "costs")


class RunSettings(Model):
    """When an iteration ends, and what a run uses unless told otherwise."""

    iterations: Annotated[int, Number(1, limits.MOST_ITERATIONS, whole=True)] = Field(
        100, description="The number of outbreaks to simulate."
    )
    seed: Annotated[int, Number(0, limits.LARGEST_SEED, whole=True)] | None = Field(
        None, description="The same seed gives the same results. Left out, each run chooses and reports one."
    )
    max_days: Annotated[int, Number(1, limits.MOST_DAYS, whole=True)] = Field(1825, description="The last day allowed.")
    stop: Annotated[str, OneOf(*STOPPING_RULES)] = Field(
        "outbreak-end",
        description='"outbreak-end": when the disease is gone and all control work is done. '
        '"disease-end": when the disease is gone. "first-detection": on that day, or at the outbreak\'s end.',
    )


class AdsmOutput(Model):
    """What `naadsm adsm` prints and saves. No other command reads this."""

    save_daily_unit_states: Switch = Field(False, description="Write `states_N.csv`.")
    save_daily_events: Switch = Field(False, description="Write `daily_events_N.csv`.")
    save_daily_exposures: Switch = Field(False, description="Write `daily_exposures_N.csv`.")
    save_iteration_outputs_for_units: Switch = Field(False, description="Print the per-unit table.")
    save_map_output: Switch = Field(False, description="Write weekly maps.")
    output_families: Annotated[tuple[str, ...], ListOf(OneOf(*OUTPUT_FAMILIES), unique=True)] | None = Field(
        None, description="The optional families of columns to print. Left out, those of the mechanisms in use."
    )
