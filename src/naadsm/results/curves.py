"""Epidemic curves: percentiles over iterations of a daily variable."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from naadsm.errors import InputError
from naadsm.results import statistics
from naadsm.results.arguments import choice
from naadsm.results.daily import Daily, daily_names
from naadsm.results.frames import frame, join
from naadsm.results.parts import Part, Recording
from naadsm.simulation.records import Columns

if TYPE_CHECKING:
    import pandas as pd

_EPIDEMIC_CURVES = {"actual": "new_infected", "apparent": "new_detected"}
# What an outbreak leaves behind. Everything else is zero once its iteration has ended.
_LASTING = ("cumulative_", "susceptible_", "naturally_immune_", "vaccine_immune_", "already_destroyed_")


def curve_column(kind: str, *, count: str, cumulative: bool, by_type: bool) -> str:
    """The daily column that a curve is of."""
    choice(kind, [*_EPIDEMIC_CURVES, *daily_names(by_type=by_type)], what="curve")
    choice(count, ("units", "animals"), what="count")
    if kind in _EPIDEMIC_CURVES:
        kind = f"{_EPIDEMIC_CURVES[kind]}_{count}"
    elif count == "animals" and not kind.endswith("_animals"):
        raise InputError(f'count="animals" is for "actual" and "apparent", not {kind!r}. Name a column of animals.')
    if not cumulative or kind.startswith("cumulative_"):
        return kind
    if not kind.startswith("new_"):
        raise InputError(f"{kind!r} is how things stand on a day, so it has no running total. Leave out cumulative.")
    return f"cumulative_{kind.removeprefix('new_')}"


def _per_interval(daily: Daily, name: str, *, type_code: int | None, bounds: np.ndarray) -> statistics.Values:
    """[iteration, interval] for the intervals between these days: flows summed, levels as on the last day."""
    values = daily.total(name) if type_code is None else daily.by_type(name)[:, type_code]
    day = daily.keys["day"]
    starts = np.flatnonzero(day == 1)
    days = np.diff(starts, append=len(day))
    if name.startswith("new_"):
        interval = np.searchsorted(bounds, day) - 1
        inside = (interval >= 0) & (interval < len(bounds) - 1)
        sums = np.zeros((len(starts), len(bounds) - 1))
        np.add.at(sums, (np.repeat(np.arange(len(starts)), days)[inside], interval[inside]), values[inside])
        return sums
    ends = bounds[1:]
    latest = values[starts[:, None] + np.minimum(ends, days[:, None]) - 1].astype(np.float64)
    return latest if name.startswith(_LASTING) else np.where(ends <= days[:, None], latest, 0.0)


def curve_frame(
    recording: Recording,
    parts: Callable[[], Iterable[Part]],
    *,
    name: str,
    type_code: int | None,
    days: statistics.Values,
    interval_days: int,
    percentiles: Mapping[str, float],
) -> pd.DataFrame:
    longest = int(days.max())
    bounds = np.append(np.arange(0, longest, interval_days), longest)

    def band(bounds: np.ndarray) -> Columns:
        pieces = [_per_interval(Daily(recording, part), name, type_code=type_code, bounds=bounds) for part in parts()]
        by_interval = np.ascontiguousarray(np.concatenate(pieces).T)
        levels = np.percentile(by_interval, list(percentiles.values()), axis=1)
        return {"day": bounds[1:], "mean": by_interval.mean(axis=1), **dict(zip(percentiles, levels, strict=True))}

    width = max(statistics.MOST_CELLS // len(days), 1)
    return frame(join(band(bounds[start : start + width + 1]) for start in range(0, len(bounds) - 1, width)))
