"""The tidy tables by iteration and by day, in total or split by production type, cause or zone."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from naadsm.errors import InputError
from naadsm.results import variables
from naadsm.results.arguments import Names, choices
from naadsm.results.costs import Prices, add_up, subtotals
from naadsm.results.daily import Daily, daily_names
from naadsm.results.frames import cross, frame, join
from naadsm.results.labels import counter_names
from naadsm.results.parts import Part, Recording, as_numbers
from naadsm.results.series import totals_from_tally
from naadsm.results.totals import Totals, final_shapes
from naadsm.simulation.records import STOP_REASONS, Columns, counters

if TYPE_CHECKING:
    import pandas as pd

_TYPE = "production_type"


def _splits(by: Names) -> list[str]:
    splits = choices(by, (_TYPE, "cause", "zone"), what="by")
    if "cause" in splits and "zone" in splits:
        raise InputError('by: counts are not kept by both "cause" and "zone". The event log gives each event\'s zone.')
    return splits


def _labelled(recording: Recording, pieces: Iterable[Columns]) -> pd.DataFrame:
    names = counter_names(())
    return frame(
        join(pieces),
        production_type=recording.production_types,
        zone=recording.zones,
        measure=names.firsts,
        cause=names.seconds,
        item=list(variables.COST_ITEMS),
    )


def _with_missing(columns: Columns) -> Columns:
    """NaN in place of NEVER."""
    optional = {name for name, variable in variables.ITERATION_COLUMNS.items() if variable.optional}
    return {name: as_numbers(name, values) if name in optional else values for name, values in columns.items()}


def _totals(recording: Recording, part: Part) -> Totals:
    totals = totals_from_tally(
        part.read("iterations", ["iteration", "days"]),
        tally=part.read("tally"),
        zone_count=len(recording.zones),
        type_count=len(recording.production_types),
    )
    return Totals(totals, zone_count=len(recording.zones))


def _iteration_keys(part: Part) -> Columns:
    return {"iteration": np.array(part.iterations, np.int64)}


def _by_type(recording: Recording, keys: Columns, columns: Columns) -> Columns:
    keys = cross(keys, production_type=len(recording.production_types))
    return keys | {name: values.ravel() for name, values in columns.items()}


def _stack(arrays: Sequence[NDArray[Any]], dtype: type = np.int64) -> NDArray[Any]:
    """Rows for each array in turn within each row of theirs."""
    return np.stack(arrays, axis=1, dtype=dtype).ravel() if arrays else np.empty(0, dtype)


def _by_zone(recording: Recording, keys: Columns, counts: list[Columns], shapes: list[Columns] | None) -> Columns:
    """Given each zone's [row, type] counts. With its shapes, the types are summed."""
    names = [*variables.ZONE_COUNTS, *variables.ZONE_DAYS]
    if shapes is None:
        keys = cross(keys, zone=len(counts), production_type=len(recording.production_types))
        return keys | {name: _stack([zone[name] for zone in counts]) for name in names}
    areas = [zone["area_km2"] for zone in shapes]
    return {
        **cross(keys, zone=len(counts)),
        **{name: _stack([add_up(zone[name]) for zone in counts]) for name in names},
        "zone_area_km2": _stack([area - inner for area, inner in zip(areas, [0, *areas], strict=False)], np.float64),
        "zone_perimeter_km": _stack([zone["perimeter_km"] for zone in shapes], np.float64),
        "zone_pieces": _stack([zone["pieces"] for zone in shapes]),
    }


def _by_cause(recording: Recording, part: Part, *, keys: list[str]) -> Columns:
    """The non-zero counts of each measure that has causes, summed within `keys`."""
    tally = part.read("tally")
    has_cause = [
        c.detail is not None and c.measure not in variables.NET_MEASURES for c in counters(len(recording.zones))
    ]
    kept = np.array(has_cause)[tally["counter"]]
    rows = {name: values[kept].astype(np.int64) for name, values in tally.items()}
    rows[_TYPE] = rows["type"]
    grouping = np.array([rows[name] for name in (*keys, "counter")])
    order = np.lexsort(grouping[::-1])
    starts = np.flatnonzero(np.diff(grouping[:, order], prepend=-1).any(axis=0))
    counter, names = rows["counter"][order[starts]], counter_names(())
    return {
        **{name: rows[name][order[starts]] for name in keys},
        "measure": names.first_of[counter],
        "cause": names.second_of[counter],
        **{name: np.add.reduceat(rows[name][order], starts) for name in ("units", "animals")},
    }


def iterations_frame(parts: Iterable[Part]) -> pd.DataFrame:
    return frame(_with_missing(join(part.read("iterations") for part in parts)), stop_reason=STOP_REASONS)


def totals_frame(recording: Recording, parts: Iterable[Part], *, by: Names) -> pd.DataFrame:
    splits = _splits(by)
    if not splits:
        return iterations_frame(parts)
    zones = range(len(recording.zones))

    def rows(part: Part) -> Columns:
        if "cause" in splits:
            return _by_cause(recording, part, keys=["iteration", _TYPE] if _TYPE in splits else ["iteration"])
        keys, totals = _iteration_keys(part), _totals(recording, part)
        if "zone" in splits:
            shapes = None if _TYPE in splits else [final_shapes(keys, part.read("zones"), zone) for zone in zones]
            return _by_zone(recording, keys, [totals.zone_columns(zone) for zone in zones], shapes)
        return _with_missing(_by_type(recording, keys, totals.columns_by_type(recording.prices)))

    return _labelled(recording, map(rows, parts))


def daily_frame(
    recording: Recording, parts: Iterable[Part], *, by: Names, columns: Names = None, cumulative: bool = False
) -> pd.DataFrame:
    splits = _splits(by)
    by_type, zones = _TYPE in splits, range(len(recording.zones))
    if (columns is not None or cumulative) and ("cause" in splits or "zone" in splits):
        raise InputError('columns and cumulative do not apply by "cause" or by "zone". Leave them out.')
    if columns is None:
        names = daily_names(prefixes=("cumulative" if cumulative else "new",), by_type=by_type)
    else:
        names = choices(columns, daily_names(by_type=by_type), what="columns")
        if cumulative:
            names = [f"cumulative_{name[4:]}" if name.startswith("new_") else name for name in names]

    def rows(part: Part) -> Columns:
        if "cause" in splits:
            return _by_cause(recording, part, keys=["iteration", "day", _TYPE] if by_type else ["iteration", "day"])
        daily = Daily(recording, part)
        if "zone" in splits:
            shapes = None if by_type else [daily.shapes(zone) for zone in zones]
            return _by_zone(recording, daily.keys, [daily.zone_columns(zone) for zone in zones], shapes)
        if by_type:
            return _by_type(recording, daily.keys, {name: daily.by_type(name) for name in names})
        return daily.keys | {name: daily.total(name) for name in names}

    return _labelled(recording, map(rows, parts))


def costs_frame(recording: Recording, parts: Iterable[Part], *, prices: Prices, by: Names) -> pd.DataFrame:
    splits = choices(by, ("item", _TYPE, "day"), what="by")

    def rows(part: Part) -> Columns:
        if "day" in splits:
            daily = Daily(recording, part)
            keys, items = daily.keys, daily.cost_items(prices)
        else:
            keys, items = _iteration_keys(part), prices.charge(_totals(recording, part).quantities())
        sizes = {"item": len(items), _TYPE: len(recording.production_types)}
        costs = list(items.values()) if "item" in splits else [subtotals(items)["total_cost"]]
        return {
            **cross(keys, **{name: size for name, size in sizes.items() if name in splits}),
            "cost": _stack(costs if _TYPE in splits else [add_up(cost) for cost in costs], np.float64),
        }

    return _labelled(recording, map(rows, parts))
