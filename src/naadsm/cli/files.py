"""Single tables that commands write."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from naadsm._files import csv_text, replacing
from naadsm.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


def refuse_existing_file(path: Path, *, overwrite: bool) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file.")
    if path.exists() and not overwrite:
        raise InputError(f"{path} already exists. Choose another name, or replace it with --overwrite.")
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not folder.is_dir():
        raise InputError(f"{path} cannot be written, because {folder} is a file. Choose another place.")


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Atomically, and with text that no spreadsheet takes for a formula."""
    safe = table.copy()
    for name in table.select_dtypes(exclude=["number", "bool"]):
        safe[name] = table[name].map(lambda value: csv_text(value) if isinstance(value, str) else value)
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as temporary:
        safe.rename(columns=csv_text).to_csv(temporary, index=False, lineterminator="\n")
