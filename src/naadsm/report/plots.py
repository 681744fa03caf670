"""`Results.plot`."""

from __future__ import annotations

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from naadsm.report import charts, maps
from naadsm.report.outbreak import Outbreak, typical_iteration
from naadsm.report.style import MAP_INCHES, figure_of, new_axes
from naadsm.results import Results


class Plots:
    """Matplotlib figures of a run, from `Results.plot`. Each method draws on `ax`, or else on a new figure."""

    def __init__(self, results: Results) -> None:
        self._results = results

    def curve(
        self,
        kind: str = "actual",
        *,
        count: str = "units",
        interval_days: int = 1,
        cumulative: bool = False,
        production_type: str | None = None,
        ax: Axes | None = None,
    ) -> Figure:
        """An epidemic curve, with bands for 50% and 90% of outbreaks. The arguments are those of `Results.curve`."""
        ax = ax or new_axes()
        options = {"count": count, "interval_days": interval_days, "cumulative": cumulative}
        charts.draw_curve(ax, self._results, kind, production_type=production_type, **options)
        return figure_of(ax)

    def histogram(self, output: str = "infected_units", *, ax: Axes | None = None) -> Figure:
        """How an output varies among iterations."""
        ax = ax or new_axes()
        charts.draw_histogram(ax, self._results, output)
        return figure_of(ax)

    def convergence(self, output: str = "infected_units", *, ax: Axes | None = None) -> Figure:
        """How an output's mean settles as iterations are added."""
        ax = ax or new_axes()
        charts.draw_convergence(ax, self._results, output)
        return figure_of(ax)

    def costs(self, *, ax: Axes | None = None) -> Figure:
        """Cumulative costs: the means of their three parts, and percentiles of their total."""
        ax = ax or new_axes()
        charts.draw_costs(ax, self._results)
        return figure_of(ax)

    def queue(self, kind: str = "destruction", *, ax: Axes | None = None) -> Figure:
        """The units waiting for "destruction" or "vaccination", against the daily capacity."""
        ax = ax or new_axes()
        charts.draw_queue(ax, self._results, kind)
        return figure_of(ax)

    def risk_map(self, measure: str = "infected", *, ax: Axes | None = None) -> Figure:
        """How often each unit was "infected", "detected", "destroyed", "vaccinated" or "in_zone"."""
        ax = ax or new_axes(MAP_INCHES)
        maps.draw_risk(ax, self._results, measure)
        return figure_of(ax)

    def outbreak_map(self, iteration: int | None = None, *, day: int | None = None, ax: Axes | None = None) -> Figure:
        """One outbreak, by default a typical one at its end, with its zones and who infected whom."""
        ax = ax or new_axes(MAP_INCHES)
        outbreak = Outbreak(self._results, typical_iteration(self._results) if iteration is None else iteration)
        maps.draw_outbreak(ax, outbreak, day=day)
        return figure_of(ax)
