"""What all figures share. The colours are Okabe and Ito's, which colour-blind readers can tell apart."""

from __future__ import annotations

import io

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

BLACK, GREY, PALE_GREY = "#000000", "#666666", "#c8c8c8"
BLUE, SKY_BLUE, GREEN = "#0072b2", "#56b4e9", "#009e73"
VERMILION, ORANGE, PURPLE = "#d55e00", "#e69f00", "#cc79a7"
SERIES_COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY_BLUE, BLACK)
SERIES_DASHES = ("-", "--", "-.", ":")

CHART_INCHES = (6.4, 3.8)
MAP_INCHES = (6.4, 6.0)


class _NotebookFigure(Figure):
    """Unknown to pyplot, so it is freed like any object, and yet shown by notebooks."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def new_axes(inches: tuple[float, float] = CHART_INCHES) -> Axes:
    return _NotebookFigure(figsize=inches, layout="constrained").add_subplot()


def figure_of(ax: Axes) -> Figure:
    figure = ax.figure.figure
    assert isinstance(figure, Figure)
    return figure


def literal(text: str) -> str:
    """Users' text. Matplotlib would read $...$ as mathematics, and hide a label that starts with an underscore."""
    return " " * text.startswith("_") + text.replace("$", r"\$")


def _tick_text(value: float, position: int) -> str:
    for size, word in ((1e9, "bn"), (1e6, "m")):
        if abs(value) >= size:
            return f"{value / size:,.6g} {word}"
    return f"{value:,.7g}"


def finish_chart(ax: Axes, *, x: str, y: str, from_zero: bool = True) -> None:
    ax.set(xlabel=literal(x), ylabel=literal(y))
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color="#e8e8e8")
    ax.set_axisbelow(True)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(FuncFormatter(_tick_text))
    if from_zero:
        ax.set_ylim(bottom=0)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(frameon=False, fontsize="small")
