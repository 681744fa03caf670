"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Option

Iterations = Annotated[int | None, Option(metavar="N", help="How many outbreaks to simulate. Default: the scenario's.")]
Seed = Annotated[int | None, Option(metavar="N", help="Repeats a run exactly. Default: the scenario's, or a new one.")]
Workers = Annotated[int | None, Option(metavar="N", help="Threads to run on. Default: one for each core.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")]
PopulationFile = Annotated[
    Path | None, Option("--population", metavar="FILE", help="In place of the scenario's own. NAADSM XML needs one.")
]
Rules = Annotated[
    str | None, Option(metavar="NAME", help="spec, adsm-3.5 or naadsm-3.0, in place of the scenario's rule set.")
]
Overrides = Annotated[
    list[str] | None, Option("--set", metavar="PATH=VALUE", help="Change a parameter. May be repeated.")
]
Record = Annotated[
    list[str] | None,
    Option(metavar="WHAT", help="Also store the event log (events), or that and all exposures (exposures)."),
]
Resume = Annotated[bool, Option("--resume", help="Continue or extend what --out holds.")]
Overwrite = Annotated[bool, Option("--overwrite", help="Replace what --out holds.")]
Quiet = Annotated[bool, Option("--quiet", help="Do not show progress.")]


def listed(values: list[str] | None) -> list[str] | None:
    """The words of an option that may be repeated, or given several at once with commas."""
    return [word.strip() for value in values for word in value.split(",")] if values else None
