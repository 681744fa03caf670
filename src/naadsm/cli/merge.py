"""`naadsm merge`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from naadsm.cli import options


def merge(
    shards: Annotated[list[Path], Argument(metavar="FOLDER...", help="The folders that `run --shard` wrote.")],
    out: Annotated[Path, Option(metavar="FOLDER", help="Store the whole run here.")],
    overwrite: options.Overwrite = False,
    allow_missing: Annotated[
        bool, Option("--allow-missing", help="If iterations are missing, make an unfinished folder for `run --resume`.")
    ] = False,
) -> None:
    """Join the shards of a run into one results folder.

    The shards are left as they are.
    """
    from naadsm.batch import merging
    from naadsm.cli.printing import print_summary
    from naadsm.results.number_text import count_text

    results = merging.merge(shards, out=out, overwrite=overwrite, allow_missing=allow_missing)
    if results.finished:
        print_summary(results, title="Merged", out=out)
    else:
        print(f"{out} is UNFINISHED, with {count_text(len(results))}. Complete it with `naadsm run --resume`.")
