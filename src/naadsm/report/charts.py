"""Charts of one run, and of several side by side."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from naadsm.report.style import (
    BLACK,
    BLUE,
    GREEN,
    ORANGE,
    SERIES_COLOURS,
    SERIES_DASHES,
    SKY_BLUE,
    VERMILION,
    finish_chart,
    literal,
)
from naadsm.results import Results
from naadsm.results.arguments import choice
from naadsm.results.headline import LABELS
from naadsm.results.number_text import number_text
from naadsm.results.results import values_of

if TYPE_CHECKING:
    import pandas as pd

_MOST_POINTS = 1000
_MOST_BINS = 40
_CURVE_LABELS = {"actual": "infected", "apparent": "detected"}


def label_of(name: str) -> str:
    return LABELS.get(name) or name.replace("_", " ").capitalize()


def _draw_bands(ax: Axes, curve: pd.DataFrame, *, colour: str) -> None:
    for low, high, alpha, label in (("p5", "p95", 0.15, "90% of outbreaks"), ("p25", "p75", 0.3, "50% of outbreaks")):
        ax.fill_between(curve["day"], curve[low], curve[high], color=colour, alpha=alpha, linewidth=0, label=label)
    ax.plot(curve["day"], curve["p50"], color=colour, label="Median")
    ax.margins(x=0)


def _curve_label(kind: str, *, count: str, interval_days: int, cumulative: bool) -> str:
    if kind not in _CURVE_LABELS:
        return label_of(kind) + ", so far" * (cumulative and kind.startswith("new_"))
    period = "so far" if cumulative else {1: "per day", 7: "per week"}.get(interval_days, f"per {interval_days} days")
    return f"{count.capitalize()} {_CURVE_LABELS[kind]} {period}"


def _whole_intervals(results: Results, kind: str, *, interval_days: int, **options: Any) -> pd.DataFrame:
    """A last interval that is cut short would look like a decline."""
    curve = results.curve(kind, interval_days=interval_days, **options)
    return curve.iloc[:-1] if len(curve) > 1 and curve["day"].iloc[-1] % interval_days else curve


def draw_curve(ax: Axes, results: Results, kind: str, *, production_type: str | None, **options: Any) -> None:
    curve = _whole_intervals(results, kind, production_type=production_type, **options)
    _draw_bands(ax, curve, colour=BLUE if kind == "apparent" else VERMILION)
    ax.plot(curve["day"], curve["mean"], color=BLACK, linestyle="--", linewidth=1, label="Mean")
    label = _curve_label(kind, **options)
    finish_chart(ax, x="Day", y=label if production_type is None else f"{label}: {production_type}")


def draw_histogram(ax: Axes, results: Results, output: str) -> None:
    values = values_of(results, output)
    values = values[np.isfinite(values)]
    if len(values):
        ax.hist(values, bins=_bin_edges(values).tolist(), color=SKY_BLUE, edgecolor="white", linewidth=0.5)
        for name, value, dashes in (("Median", np.median(values), "-"), ("Mean", values.mean(), "--")):
            ax.axvline(value, color=BLACK, linestyle=dashes, linewidth=1, label=f"{name}: {number_text(value)}")
    finish_chart(ax, x=label_of(output), y="Outbreaks")


def _bin_edges(values: np.ndarray) -> np.ndarray:
    """Whole numbers get bins that each hold equally many of them, lest the bars show a pattern that is not there."""
    if (values != np.round(values)).any():
        return np.histogram_bin_edges(values, _MOST_BINS)
    span = values.max() - values.min() + 1
    width = np.ceil(span / _MOST_BINS)
    edges: np.ndarray = values.min() - 0.5 + width * np.arange(np.ceil(span / width) + 1)
    return edges


def draw_convergence(ax: Axes, results: Results, output: str) -> None:
    table = results.convergence(output)
    # The interval of the first few iterations is so wide that it would flatten the rest.
    first = min(len(table) // 20, 30)
    table = table.iloc[np.unique(np.linspace(first, len(table) - 1, _MOST_POINTS).round().astype(int))]
    numbers, label = table["iterations"], "95% confidence interval"
    ax.fill_between(numbers, table["low"], table["high"], color=BLUE, alpha=0.2, linewidth=0, label=label)
    ax.plot(numbers, table["mean"], color=BLUE, label="Mean so far")
    finish_chart(ax, x="Iterations", y=label_of(output), from_zero=False)


def draw_costs(ax: Axes, results: Results) -> None:
    kinds = {"destruction": VERMILION, "vaccination": BLUE, "surveillance": ORANGE}
    total = results.curve("cumulative_total_cost")
    means = [results.curve(f"cumulative_{kind}_cost")["mean"] for kind in kinds]
    labels = [f"{kind.capitalize()}, mean" for kind in kinds]
    ax.stackplot(total["day"], *means, colors=list(kinds.values()), labels=labels, alpha=0.8)
    ax.plot(total["day"], total["p50"], color=BLACK, label="Total, median")
    ax.plot(total["day"], total["p95"], color=BLACK, linestyle=":", label="Total, 5th and 95th percentiles")
    ax.plot(total["day"], total["p5"], color=BLACK, linestyle=":")
    ax.margins(x=0)
    finish_chart(ax, x="Day", y="Cost so far")


def draw_queue(ax: Axes, results: Results, kind: str) -> None:
    choice(kind, ("destruction", "vaccination"), what="queue")
    queue, capacity = results.curve(f"{kind}_queue_units"), results.curve(f"{kind}_capacity")
    _draw_bands(ax, queue, colour=VERMILION if kind == "destruction" else BLUE)
    ax.plot(capacity["day"], capacity["p50"], color=GREEN, linestyle="--", label="Daily capacity, median")
    ax.plot(capacity["day"], capacity["p95"], color=GREEN, linestyle=":", label="Daily capacity, 95th percentile")
    finish_chart(ax, x="Day", y=f"Units waiting for {kind}")


def _line_of(position: int, name: str) -> dict[str, Any]:
    colour, dashes = SERIES_COLOURS[position % len(SERIES_COLOURS)], SERIES_DASHES[position % len(SERIES_DASHES)]
    return {"color": colour, "linestyle": dashes, "label": literal(name)}


def draw_mean_curves(ax: Axes, runs: Mapping[str, Results], kind: str, *, interval_days: int, cumulative: bool) -> None:
    options: dict[str, Any] = {"count": "units", "interval_days": interval_days, "cumulative": cumulative}
    for position, (name, results) in enumerate(runs.items()):
        curve = _whole_intervals(results, kind, **options)
        ax.plot(curve["day"], curve["mean"], **_line_of(position, name))
    ax.margins(x=0)
    finish_chart(ax, x="Day", y=f"{_curve_label(kind, **options)}, mean")


def draw_exceedance(ax: Axes, runs: Mapping[str, Results], output: str) -> None:
    """For each value, the share of outbreaks that exceed it."""
    for position, (name, results) in enumerate(runs.items()):
        values = np.sort(values_of(results, output))
        levels = np.unique(np.quantile(values, np.linspace(0, 1, _MOST_POINTS), method="inverted_cdf"))
        above = 100 - 100 * np.searchsorted(values, levels, side="right") / len(values)
        ax.step([levels[0], *levels], [100, *above], where="post", **_line_of(position, name))
    finish_chart(ax, x=label_of(output), y="Outbreaks that exceed it (%)")
