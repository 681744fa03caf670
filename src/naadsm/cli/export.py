"""`naadsm export`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from naadsm.errors import InputError

_DATABASE_SUFFIXES = (".db", ".sqlite", ".sqlite3")


def export(
    results: Annotated[Path, typer.Argument(help="A results folder, from naadsm run --out.", show_default=False)],
    target: Annotated[
        Path, typer.Argument(help="A folder for CSV and GeoJSON files, or NAME.db for a database.", show_default=False)
    ],
    table: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Write only this table, such as summary or events. Can be repeated."),
    ] = None,
    iteration: Annotated[
        list[int] | None,
        typer.Option(metavar="N", help="Also write this iteration's events and zone outlines. Can be repeated."),
    ] = None,
    database: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="For NAME.db: the ADSM database that was run. It is copied, not changed."),
    ] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace files of the same names.")] = False,
) -> None:
    """Write results as CSV and GeoJSON, or into an ADSM database.

    With --database, TARGET becomes a copy of that database with its Results tables filled.
    """
    from naadsm.results import open_results
    from naadsm.results.exporting import export_tables

    opened = open_results(results)
    if database is None:
        if target.suffix.lower() in _DATABASE_SUFFIXES:
            raise InputError(f"To write {target}, name the ADSM database that was run, with --database FILE.")
        written = export_tables(opened, target, tables=table, iterations=iteration or (), overwrite=overwrite)
    else:
        from naadsm.adsm.database import export_database

        if table or iteration:
            raise InputError("--table and --iteration are for CSV. A database gets all its tables: leave them out.")
        if target.is_dir():
            raise InputError(f"{target} is a folder. With --database, name the file to write, such as results.db.")
        if target.exists() and database.exists() and target.samefile(database):
            raise InputError(f"{target} is the database that was run, which is never changed. Name a new file.")
        if target.exists() and not overwrite:
            raise InputError(f"{target} exists. Choose another name, or replace it with --overwrite.")
        target.parent.mkdir(parents=True, exist_ok=True)
        export_database(opened, database, target)
        written = [target]
    for path in written:
        print(path)
