"""Maps, drawn on the model's own equal-area plane."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator
from numpy.typing import NDArray

from naadsm.population.projection import Projected, project
from naadsm.report.outbreak import Outbreak, View
from naadsm.report.style import BLACK, BLUE, GREY, PALE_GREY, PURPLE, VERMILION, figure_of, literal
from naadsm.results import Results
from naadsm.results.arguments import choice
from naadsm.results.geojson import zone_shape
from naadsm.results.iteration import checked_day
from naadsm.results.results import unit_counts_of
from naadsm.simulation.records import NEVER

_RISKS = {
    "infected": "infected",
    "detected": "detected",
    "destroyed": "destroyed",
    "vaccinated": "vaccinated",
    "in_zone": "under a zone",
}


def _begin_map(ax: Axes, plane: Projected, view: View) -> float:
    """Draw the units in view, and a scale. Returns a size for markers at which they do not hide each other."""
    inside = view.holds(plane)
    size = float(np.clip(40_000 / max(inside.sum(), 1), 0.5, 20))
    ax.scatter(plane.x_km[inside], plane.y_km[inside], s=size / 2, color=PALE_GREY, linewidths=0, rasterized=True)
    ax.set(xlim=(view.west, view.west + view.side), ylim=(view.south, view.south + view.side), aspect="equal")
    ax.set(xticks=[], yticks=[])
    ax.spines[:].set_color(PALE_GREY)
    lat, lon = map(float, plane.to_degrees(view.west + view.side / 2, view.south + view.side / 2))
    ax.set_xlabel(f"Centre: {abs(lat):.2f}° {'NS'[lat < 0]}, {abs(lon):.2f}° {'EW'[lon < 0]}", fontsize="small")
    length = scale_km(view)
    x, y = view.west + 0.03 * view.side, view.south + 0.03 * view.side
    ax.plot([x, x + length], [y, y], color=BLACK, linewidth=2, zorder=9)
    ax.annotate(f"{length:g} km", (x, y), xytext=(0, 4), textcoords="offset points", fontsize="small", zorder=9)
    return size


def scale_km(view: View) -> float:
    """A round length of at most a quarter of the view."""
    decade = 10.0 ** math.floor(math.log10(view.side / 4))
    return max(step * decade for step in (1, 2, 5) if step * decade <= view.side / 4)


def draw_risk(ax: Axes, results: Results, measure: str) -> None:
    shares = unit_counts_of(results)[choice(measure, _RISKS, what="risk")] / len(results)
    units = np.flatnonzero(shares)
    units = units[np.argsort(shares[units], kind="stable")]
    plane = project(results.scenario.population)
    size = _begin_map(ax, plane, View.around(plane, units, margin_km=0))
    lowest = 1 / max(len(results), 2)
    points = ax.scatter(
        plane.x_km[units],
        plane.y_km[units],
        c=shares[units],
        s=size,
        cmap="viridis_r",
        norm=LogNorm(lowest, max(shares.max(), 2 * lowest)),
        linewidths=0,
        rasterized=True,
    )
    bar = figure_of(ax).colorbar(
        points,
        ax=ax,
        location="bottom",
        shrink=0.8,
        aspect=35,
        pad=0.02,
        label=f"Share of outbreaks in which the unit is {_RISKS[measure]} (grey: never)",
        ticks=LogLocator(subs=(1, 3)),
        format=FuncFormatter(lambda share, _: f"{100 * share:.3g}%"),
    )
    bar.ax.xaxis.set_minor_locator(NullLocator())


def draw_outbreak(ax: Axes, outbreak: Outbreak, *, day: int | None) -> None:
    day = checked_day(day, iteration=outbreak.iteration)
    x, y = outbreak.plane
    size = max(_begin_map(ax, outbreak.plane, outbreak.view()), 1.5)
    _draw_zones(ax, outbreak, day=day)
    infections = outbreak.events("infection", through_day=day)
    caused = infections["other"] != NEVER
    ends = np.column_stack([infections["other"][caused], infections["unit"][caused]])
    links: Any = np.stack([x[ends], y[ends]], axis=-1)
    if len(links):
        width = min(0.7, size / 8)
        ax.add_collection(LineCollection(links, colors=GREY, linewidths=width, label="Spread", rasterized=True))

    def mark(units: NDArray[Any], label: str, **look: Any) -> None:
        if len(units):
            ax.scatter(x[units], y[units], label=label, rasterized=True, zorder=3, **look)

    def units_of(kind: str) -> NDArray[Any]:
        return np.unique(outbreak.events(kind, through_day=day)["unit"])

    mark(units_of("vaccination"), "Vaccinated", s=size, color=BLUE, marker="s", linewidths=0)
    mark(units_of("infection"), "Infected", s=2 * size, color=VERMILION, linewidths=0)
    mark(units_of("destruction"), "Destroyed", s=0.7 * size, color=BLACK, marker="x", linewidths=min(0.7, size / 6))
    mark(infections["unit"][~caused], "Introduced", s=130, color="white", marker="*", edgecolors=BLACK)
    ax.set_title(f"Iteration {outbreak.iteration.number}, through day {day}", fontsize="medium")
    if ax.get_legend_handles_labels()[0]:
        legend = ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.05), ncols=4, frameon=False, fontsize="small")
        for handle in legend.legend_handles:
            if handle is not None and hasattr(handle, "set_sizes"):
                handle.set_sizes([40])


def _draw_zones(ax: Axes, outbreak: Outbreak, *, day: int) -> None:
    foci = outbreak.events("zone_focus", through_day=day - 1)["unit"]
    for rank, zone in reversed(list(enumerate(outbreak.zones)) if len(foci) else []):
        shape = zone_shape(outbreak.population, foci=foci, radius_km=zone.radius_km)
        # Opaque, so that each zone has the very colour of its key.
        colour = zone_colour(rank, zone_count=len(outbreak.zones))
        for position, piece in enumerate(getattr(shape, "geoms", [shape])):
            label = "" if position else literal(f"Zone: {zone.name}")
            outline = piece.exterior.simplify(zone.radius_km / 200).xy
            ax.fill(*outline, facecolor=colour, edgecolor=PURPLE, linewidth=0.5, zorder=0, label=label, rasterized=True)


def zone_colour(rank: int, *, zone_count: int) -> str:
    """Tints of one colour, darkest for the smallest zone."""
    strength = 0.45 - 0.3 * rank / max(zone_count - 1, 1)
    return "#" + bytes(round(255 - strength * (255 - part)) for part in bytes.fromhex(PURPLE[1:])).hex()
