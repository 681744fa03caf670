"""Turns a template and figures into one HTML file that needs nothing else."""

from __future__ import annotations

import base64
import io
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import matplotlib
from matplotlib.figure import Figure

from naadsm._files import replacing
from naadsm._version import __version__
from naadsm.results import Results, number_text
from naadsm.results.results import ran_under_policy, values_of
from naadsm.scenario.resolving import resolve
from naadsm.simulation.departures import departures

_DOTS_PER_INCH = 130  # of the points on maps; all else is drawn by the browser


class Picture(NamedTuple):
    title: str
    caption: str
    source: str


def picture(figure: Figure, *, title: str, caption: str) -> Picture:
    drawing = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "naadsm"}), warnings.catch_warnings():
        # The browser sets the text, in fonts of its own.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(drawing, format="svg", dpi=_DOTS_PER_INCH, metadata={"Date": None, "Creator": None})
    return Picture(title, caption, "data:image/svg+xml;base64," + base64.b64encode(drawing.getvalue()).decode())


def interval_days(*runs: Results) -> int:
    """Curves are weekly, unless outbreaks are too short for that to show their shape."""
    return 7 if max(values_of(results, "days").max() for results in runs) > 70 else 1


def cautions(results: Results) -> list[str]:
    """What a reader must know before trusting the figures."""
    found = []
    if not results.finished:
        found.append(f"This run is unfinished. Every figure covers only the {len(results):,} iterations done so far.")
    if cut_off := int((results.iterations["stop_reason"] == "day-limit").sum()):
        found.append(
            f"{cut_off:,} of {len(results):,} outbreaks were still going on day {results.scenario.run.max_days:,}, "
            "the last one simulated. Their true duration, size and cost may be greater."
        )
    if ran_under_policy(results):
        found.append("A policy written in Python acted on these outbreaks. The assumptions do not show what it did.")
    if departed := departures(resolve(results.scenario)):
        found.append(f"These outbreaks follow ADSM 3.5 where it departs from its specification: {'; '.join(departed)}.")
    return found


def write_page(template: str, path: Path, **values: Any) -> None:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("naadsm.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": number_text.number_text, "chance": number_text.chance_text}
    environment.globals |= {"interval": number_text.interval_text, "counted": number_text.count_text}
    text = environment.get_template(template).render(version=__version__, **values)
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8")
