"""The short tables that commands print."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path

from naadsm.results import Results
from naadsm.results.headline import headline


def number_text(value: float, *, signed: bool = False) -> str:
    """Rounded for reading; the stored tables keep every digit."""
    if math.isnan(value):
        return "-"
    decimals = 0 if abs(value) >= 1000 else 1 if abs(value) >= 10 else 2
    text = f"{value:{'+' if signed and value else ''},.{decimals}f}"
    if decimals and 0 < abs(value) < 0.01:
        return f"{value:{'+' if signed else ''}.2g}"
    return text.rstrip("0").rstrip(".") if decimals else text


def print_table(rows: Sequence[Sequence[str]], *, text_columns: int = 1) -> None:
    """The first columns are aligned left, as text, and the others right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.ljust(width) if position < text_columns else cell.rjust(width)
            for position, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        print("   ".join(cells).rstrip())


def count_text(iterations: int) -> str:
    return f"{iterations:,} iteration{'' if iterations == 1 else 's'}"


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
