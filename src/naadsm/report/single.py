"""The report of one run."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from naadsm.errors import InputError
from naadsm.report.assumptions import assumptions
from naadsm.report.maps import draw_outbreak
from naadsm.report.outbreak import Outbreak, typical_iteration
from naadsm.report.page import Picture, cautions, interval_days, picture, write_page
from naadsm.report.replay import replay_data
from naadsm.report.style import MAP_INCHES, figure_of, new_axes
from naadsm.results import Results
from naadsm.results.headline import LABELS
from naadsm.results.results import values_of


def write_report(results: Results, path: Path, *, iteration: int | None) -> None:
    if not len(results):
        raise InputError(f"{results.path} has no finished iteration to report on. Continue the run with --resume.")
    priced = bool(values_of(results, "total_cost").any())
    labels = {name: label for name, label in LABELS.items() if priced or name != "total_cost"}
    summary = results.summary(list(labels))
    risk = picture(
        results.plot.risk_map(),
        title="Risk of infection",
        caption="Each dot is a unit, coloured by how often it was infected over all outbreaks.",
    )
    write_page(
        "single.html",
        path,
        title=results.scenario.name or "Simulated outbreaks",
        results=results,
        cautions=cautions(results),
        figures=[{"label": label, **summary.loc[name]} for name, label in labels.items()],
        spreading=np.count_nonzero(values_of(results, "infected_units")),
        detected=np.count_nonzero(values_of(results, "detected_units")),
        course=list(_course(results)),
        response=list(_response(results, priced=priced)),
        risk=risk,
        convergence=picture(
            results.plot.convergence(),
            title="Were there enough iterations?",
            caption="The band shows how well the mean is known. Four times as many iterations halve it.",
        ),
        tables=assumptions(results.scenario),
        **_one_outbreak(results, iteration),
    )


def _course(results: Results) -> Iterator[Picture]:
    plot, days = results.plot, interval_days(results)
    yield picture(
        plot.curve("actual", interval_days=days),
        title="The actual epidemic",
        caption="New infections, seen or not. An outbreak that has ended counts as zero.",
    )
    if values_of(results, "detected_units").any():
        yield picture(
            plot.curve("apparent", interval_days=days),
            title="The epidemic as it is seen",
            caption="Newly detected units, false positives included.",
        )
    yield picture(plot.histogram("infected_units"), title="Size", caption="Units infected, besides the first ones.")
    yield picture(plot.histogram("days"), title="Duration", caption="Days from the introduction to the end.")


def _response(results: Results, *, priced: bool) -> Iterator[Picture]:
    for kind in ("destruction", "vaccination"):
        if values_of(results, f"{kind}_queue_peak").any():
            yield picture(
                results.plot.queue(kind),
                title=f"Waiting for {kind}",
                caption="A queue above the capacity takes over a day to clear. Both are zero once an outbreak ends.",
            )
    if priced:
        yield picture(results.plot.costs(), title="Costs", caption="Direct costs of control, at the prices assumed.")


def _one_outbreak(results: Results, iteration: int | None) -> dict[str, Any]:
    try:
        outbreak = Outbreak(results, typical_iteration(results) if iteration is None else iteration)
    except InputError as error:
        if iteration is not None:
            raise
        # The other figures stand, even if this version cannot run the outbreak again.
        return {"replay": None, "no_replay": str(error)}
    ax = new_axes(MAP_INCHES)
    draw_outbreak(ax, outbreak, day=None)
    spread = picture(
        figure_of(ax), title="Who infected whom", caption="The outbreak replayed above, and its zones at the end."
    )
    return {"replay": replay_data(outbreak), "spread": spread, "typical": iteration is None}
