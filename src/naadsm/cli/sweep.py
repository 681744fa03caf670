"""`naadsm sweep`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from naadsm.cli import options
from naadsm.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_MOST_PRINTED = 40


def sweep(
    scenario: Annotated[Path, Argument(metavar="SCENARIO", help="A TOML file, ADSM database or NAADSM XML file.")],
    grid: Annotated[
        list[str] | None,
        Option(metavar="PATH=A,B,...", help="Values of a parameter. Repeat it to run every combination."),
    ] = None,
    table: Annotated[
        Path | None,
        Option(metavar="FILE", help="A CSV file with a column for each parameter and a row for each point."),
    ] = None,
    iterations: options.Iterations = None,
    seed: options.Seed = None,
    workers: options.Workers = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Write a row per point and iteration to this CSV file.")
    ] = None,
    population: options.PopulationFile = None,
    rules: options.Rules = None,
    overrides: options.Overrides = None,
    overwrite: options.Overwrite = False,
    scheduler: options.Scheduler = None,
    quiet: options.Quiet = False,
) -> None:
    """Run a scenario at many values of its parameters.

    Every point meets the same luck, and gets --iterations iterations.
    """
    from naadsm.batch import sweeping
    from naadsm.batch.failures import BatchIterationError
    from naadsm.cli.files import refuse_existing_file, write_csv
    from naadsm.cli.points import parse_grid, read_points
    from naadsm.cli.sources import Source, connected, value_text

    if bool(grid) == bool(table):
        raise InputError("Give either --grid PATH=A,B,... or --table FILE, and not both.")
    values: dict[str, Any] = {"table": read_points(table)} if table else {"grid": parse_grid(grid or [])}
    if out:
        if out.suffix.lower() != ".csv":
            raise InputError(f"--out is {out}. A sweep gives one table: name a file that ends in .csv.")
        refuse_existing_file(out, overwrite=overwrite)
    source = Source(scenario, population, rules, overrides)
    loaded = source.load()
    try:
        with connected(scheduler) as client:
            results = sweeping.sweep(
                loaded, **values, iterations=iterations, seed=seed, workers=workers, executor=client, progress=not quiet
            )
    except BatchIterationError as failure:
        failure.repeat = source.command_for(failure)
        raise
    paths = list(results.columns[1 : list(results.columns).index("seed")])
    for path in results[paths].select_dtypes(exclude="number"):
        results[path] = results[path].map(lambda value: value if isinstance(value, str) else value_text(value))
    if out:
        write_csv(results, out)
    _print(results, paths=paths)
    print(f"Stored in {out}" if out else "Nothing was stored: give --out FILE.csv to keep the results.")


def _print(results: "pd.DataFrame", *, paths: list[str]) -> None:
    from naadsm.cli.printing import print_table
    from naadsm.results.headline import LABELS
    from naadsm.results.number_text import count_text, number_text

    points = results.groupby("point")
    means, values = points[list(LABELS)].mean(), points[paths].nth(0)
    print(f"Means of {count_text(len(results) // len(means))} at each point, seed {results['seed'].iloc[0]}")
    rows = [
        (*map(str, point), *map(number_text, row))
        for point, row in zip(values.itertuples(index=False), means.itertuples(index=False), strict=True)
    ]
    print_table([(*paths, *LABELS.values()), *rows[:_MOST_PRINTED]], text_columns=len(paths))
    if len(rows) > _MOST_PRINTED:
        print(f"... and {len(rows) - _MOST_PRINTED:,} more")
