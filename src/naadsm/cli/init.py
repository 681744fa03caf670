"""`naadsm init`."""

from pathlib import Path
from typing import Annotated

import typer


def init(folder: Annotated[Path, typer.Argument(help="Where to write them. It is made if need be.")]) -> None:
    """Write a commented scenario and a population to start from."""
    from naadsm.formats.starter import write_starter

    scenario = write_starter(folder)
    quote = '"' if " " in str(folder) else ""
    print(f"Wrote {scenario} and {scenario.with_name('population.csv')}. To run it:\n")
    print(f"    naadsm run {quote}{scenario}{quote} --out {quote}{folder / 'results'}{quote}")
