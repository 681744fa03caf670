"""`naadsm report`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def report(
    results: Annotated[Path, Argument(metavar="FOLDER", help="A results folder, from naadsm run --out.")],
    out: Annotated[
        Path | None, Option(metavar="FILE", help="The page to write. Default: report.html in the folder, made anew.")
    ] = None,
    iteration: Annotated[
        int | None, Option(metavar="N", help="The outbreak to replay. Default: a typical one.")
    ] = None,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace the file that --out names.")] = False,
) -> None:
    """Write one offline HTML page of figures, maps and assumptions."""
    from naadsm.cli.files import refuse_existing_file
    from naadsm.results import open_results

    opened = open_results(results)
    page = out or results / "report.html"
    refuse_existing_file(page, overwrite=overwrite or out is None)
    opened.report(page, iteration=iteration)
    print(f"Report: {page}")
