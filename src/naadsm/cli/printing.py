"""The short tables that commands print."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from naadsm.results import Results
from naadsm.results.headline import headline
from naadsm.results.number_text import count_text, number_text


def print_table(rows: Sequence[Sequence[str]], *, text_columns: int = 1) -> None:
    """The first columns are aligned left, as text, and the others right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.ljust(width) if position < text_columns else cell.rjust(width)
            for position, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        print("   ".join(cells).rstrip())


def print_summary(results: Results, *, title: str, out: Path | None) -> None:
    print(f"{title}: {count_text(len(results))}, seed {results.seed}")
    rows = [
        (figure.label, *map(number_text, (figure.mean, figure.median, figure.low, figure.high)))
        for figure in headline(results)
    ]
    print_table([("", "mean", "median", "5%", "95%"), *rows])
    print(
        "Nothing was stored: give --out FOLDER to keep the results." if out is None else f"Stored in {out}", flush=True
    )
