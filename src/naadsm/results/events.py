"""The event log, read if it was recorded and otherwise made by running the iteration again."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from naadsm._version import __version__
from naadsm.errors import InputError
from naadsm.results.frames import describe_units, frame, join, unit_ids, unit_types
from naadsm.results.labels import EVENT_DETAILS, shared_detail_codes
from naadsm.results.parts import Part, Recording, describe
from naadsm.simulation.records import EVENTS, Columns, Records

if TYPE_CHECKING:
    import pandas as pd

_EXPOSURE_KINDS = [list(EVENTS).index(kind) for kind in ("exposure", "adequate_exposure")]


def run_again(recording: Recording, part: Part, *, exposures: bool = False) -> Records:
    """The part's iterations with their events, once they are known to be the very same outbreaks."""
    if recording.policy:
        raise InputError(
            f"This needs {describe(part.iterations)} to be run again, which cannot be done without the policy "
            "that acted on it. Repeat the run for that iteration alone, recording exposures if you need them."
        )
    records = recording.rerun(part.iterations, exposures=exposures)
    stored = part.read("tally")
    same = np.array_equal(records.iterations["days"], part.read("iterations", ["days"])["days"])
    if not (same and all(np.array_equal(values, stored[name]) for name, values in records.tally.items())):
        raise InputError(
            f"Running {describe(part.iterations)} again with naadsm {__version__} gives a different outbreak from "
            "the stored one, so its events cannot be recovered here. Use the version and kind of machine that "
            "made these results (see manifest.json), or repeat the run with events recorded."
        )
    return records


def event_rows(recording: Recording, part: Part, *, exposures: bool | None = None) -> Columns:
    """A part's events as the core codes them. Exposures are included if asked for or, by default, if recorded."""
    if not recording.events or (exposures and not recording.exposures):
        return run_again(recording, part, exposures=bool(exposures)).events
    rows = part.read("events")
    if exposures is None or exposures:
        return rows
    kept = ~np.isin(rows["kind"], _EXPOSURE_KINDS)
    return {name: values[kept] for name, values in rows.items()}


def events_frame(recording: Recording, parts: Iterable[Part], *, exposures: bool | None = None) -> pd.DataFrame:
    rows = join(event_rows(recording, part, exposures=exposures) for part in parts)
    columns = {
        "iteration": rows["iteration"].astype(np.int64),
        "day": rows["day"].astype(np.int64),
        "event": rows["kind"],
        "detail": shared_detail_codes(rows["kind"], rows["detail"]),
        **describe_units(recording, rows["unit"]),
        "zone": rows["zone"],
        "source_id": unit_ids(recording, rows["other"]),
        "source_production_type": unit_types(recording, rows["other"]),
        "source_zone": rows["other_zone"],
    }
    return frame(
        columns,
        event=list(EVENTS),
        detail=EVENT_DETAILS,
        production_type=recording.production_types,
        zone=recording.zones,
        source_production_type=recording.production_types,
        source_zone=recording.zones,
    )
