"""The report that sets several scenarios side by side."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from naadsm.report import charts
from naadsm.report.assumptions import Table, assumptions
from naadsm.report.page import Picture, cautions, interval_days, picture, write_page
from naadsm.report.style import figure_of, new_axes
from naadsm.results import Results
from naadsm.results.headline import LABELS
from naadsm.results.results import values_of
from naadsm.scenario import Scenario
from naadsm.scenario.base import given, to_data
from naadsm.scenario.problems import KeyPath, dotted

if TYPE_CHECKING:
    from naadsm.batch.comparison import Comparison

_MOST_CHANGES = 200
_LONGEST_VALUE = 200
_WITHOUT_EFFECT = ("name", "description", "adsm", "run.iterations", "run.seed")


def write_comparison_report(comparison: Comparison, path: Path) -> None:
    runs = comparison.results
    priced = any(values_of(results, "total_cost").any() for results in runs.values())
    labels = {name: label for name, label in LABELS.items() if priced or name != "total_cost"}
    differences = {(row["scenario"], row["output"]): row for row in comparison.differences().to_dict("records")}
    chances = {(row["scenario"], row["output"]): row for row in comparison.chance_best().to_dict("records")}
    summaries = {name: results.summary(list(labels)) for name, results in runs.items()}
    outputs = {
        label: [
            {**summaries[name].loc[output], **chances[name, output], "change": differences.get((name, output))}
            for name in runs
        ]
        for output, label in labels.items()
    }
    write_page(
        "comparison.html",
        path,
        title="Scenarios compared",
        comparison=comparison,
        cautions=[f"{name}: {caution}" for name, results in runs.items() for caution in cautions(results)],
        outputs=outputs,
        pictures=list(_pictures(runs, priced=priced)),
        changes=_changes({name: results.scenario for name, results in runs.items()}),
        tables=assumptions(runs[comparison.baseline].scenario),
    )


def _pictures(runs: Mapping[str, Results], *, priced: bool) -> Iterator[Picture]:
    ax = new_axes()
    charts.draw_mean_curves(ax, runs, "actual", interval_days=interval_days(*runs.values()), cumulative=False)
    yield picture(figure_of(ax), title="The actual epidemic", caption="An outbreak that has ended counts as zero.")
    for output in ("infected_units", "days", "destroyed_units", *["total_cost"] * priced):
        ax = new_axes()
        charts.draw_exceedance(ax, runs, output)
        yield picture(figure_of(ax), title=LABELS[output], caption="The chance of more than this. Lower is better.")


def _changes(scenarios: Mapping[str, Scenario]) -> Table:
    """The keys whose values are not the same in all the scenarios."""
    settings = [dict(_leaves((), to_data(given(scenario)))) for scenario in scenarios.values()]
    rows = []
    for key in dict.fromkeys(key for values in settings for key in values):
        cells = [values.get(key, "not set") for values in settings]
        if any(cell != cells[0] for cell in cells) and not {key, key.partition(".")[0]} & {*_WITHOUT_EFFECT}:
            rows.append((key, *map(_value_text, cells)))
    return Table("What differs", ("Setting", *scenarios), rows[:_MOST_CHANGES], len(rows[_MOST_CHANGES:]))


def _leaves(path: KeyPath, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        value = dict(enumerate(value))
    if isinstance(value, dict) and value:
        for key, item in value.items():
            yield from _leaves((*path, key), item)
    else:
        yield dotted(path), "on" if value == {} else value


def _value_text(value: Any) -> str:
    text = f"{value:.10g}" if isinstance(value, float) else str(value)
    return text if len(text) <= _LONGEST_VALUE else text[:_LONGEST_VALUE] + "…"
