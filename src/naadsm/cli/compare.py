"""`naadsm compare`."""

import importlib
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from naadsm.cli import options
from naadsm.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from naadsm.batch.comparison import Comparison


def compare(
    scenarios: Annotated[
        list[Path], Argument(metavar="SCENARIO...", help="Two or more scenarios. The first is the baseline.")
    ],
    iterations: options.Iterations = None,
    seed: options.Seed = None,
    workers: options.Workers = None,
    out: Annotated[
        Path | None, Option(metavar="FOLDER", help="Store each scenario's results, and the two tables, here.")
    ] = None,
    report: Annotated[
        Path | None, Option(metavar="FILE", help="Write a side-by-side report to this HTML file.")
    ] = None,
    population: options.PopulationFile = None,
    rules: options.Rules = None,
    overrides: options.Overrides = None,
    record: options.Record = None,
    resume: options.Resume = False,
    overwrite: options.Overwrite = False,
    scheduler: options.Scheduler = None,
    quiet: options.Quiet = False,
) -> None:
    """Run scenarios on the same luck, and compare them.

    --population, --rules and --set apply to every scenario.
    """
    from naadsm.batch import comparing
    from naadsm.batch.failures import BatchIterationError
    from naadsm.batch.names import scenario_names
    from naadsm.cli.files import refuse_existing_file, write_csv
    from naadsm.cli.sources import Source, connected

    if len(scenarios) < 2:
        raise InputError("A comparison needs two or more scenarios, as in: naadsm compare a.toml b.toml")
    tables = [out / "differences.csv", out / "chance_best.csv"] if out else []
    # Whatever would stop these being written is better found before the run than after.
    for path in (*tables, *filter(None, [report])):
        refuse_existing_file(path, overwrite=overwrite or resume)
    if report:
        importlib.import_module("naadsm.report")
    sources = {
        name: Source(path, population, rules, overrides)
        for name, path in zip(scenario_names(scenarios), scenarios, strict=True)
    }
    loaded = {name: source.load(name=name) for name, source in sources.items()}
    try:
        with connected(scheduler) as client:
            comparison = comparing.compare(
                loaded,
                iterations=iterations,
                seed=seed,
                workers=workers,
                executor=client,
                out=out,
                record=options.listed(record),
                resume=resume,
                overwrite=overwrite,
                progress=not quiet,
            )
    except BatchIterationError as failure:
        failure.repeat = sources[str(failure.origin.name)].command_for(failure)
        raise
    differences, chances = comparison.differences(), comparison.chance_best()
    _print(comparison, differences=differences, chances=chances)
    if out:
        write_csv(differences, tables[0])
        write_csv(chances, tables[1])
        print(f"Stored in {out}")
    if report:
        comparison.report(report)
        print(f"Report: {report}")


def _print(comparison: "Comparison", *, differences: "pd.DataFrame", chances: "pd.DataFrame") -> None:
    from naadsm.cli.printing import print_table
    from naadsm.results.headline import LABELS
    from naadsm.results.number_text import chance_text, count_text, interval_text, number_text

    baseline = comparison.baseline
    print(f"{count_text(len(comparison.results[baseline]))} each, seed {comparison.seed}, against {baseline}")
    changes = {(row["scenario"], row["output"]): row for row in differences.to_dict("records")}
    rows = [("", "", "mean", "difference", "95% interval", "lowest in", "chance of lowest mean")]
    for row in chances.to_dict("records"):
        name, difference, interval = row["scenario"], "", ""
        if change := changes.get((name, row["output"])):
            difference = number_text(change["difference"], signed=True)
            interval = interval_text(change["low"], change["high"], signed=True)
        label = LABELS[row["output"]] if name == baseline else ""
        shares = (chance_text(row["chance_best"]), chance_text(row["chance_best_mean"]))
        rows.append((label, name, number_text(row["mean"]), difference, interval, *shares))
    print_table(rows, text_columns=2)
