"""The points of a sweep, as a command line or a CSV file gives them."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from naadsm.errors import InputError
from naadsm.formats.overrides import parse_value
from naadsm.formats.text import read_text

_QUOTED = r""""(?:[^"\\]|\\.)*"|'[^']*'"""
_TOKEN = re.compile(rf"{_QUOTED}|.", re.DOTALL)
_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+([eE][+-]?\d+)?")


def parse_grid(texts: Iterable[str]) -> dict[str, list[Any]]:
    """From texts such as `vaccination.rings.0.radius_km=3,5,10`."""
    grid: dict[str, list[Any]] = {}
    for text in texts:
        path, *rest = (piece.strip() for piece in _split(text, "="))
        values = _split("=".join(rest), ",")
        if not path or not all(value.strip() for value in values):
            raise InputError(f"--grid is {text!r}. Give a path and its values, such as run.max_days=30,60,90.")
        if path in grid:
            raise InputError(f"--grid names {path} twice. Give all its values at once, with commas between them.")
        grid[path] = [parse_value(value) for value in values]
    return grid


def _split(text: str, separator: str) -> list[str]:
    """At each separator that is outside quotes and brackets."""
    pieces, depth = [""], 0
    for token in _TOKEN.findall(text):
        depth += (token in ("[", "{")) - (token in ("]", "}"))
        if token == separator and depth == 0:
            pieces.append("")
        else:
            pieces[-1] += token
    return pieces


def read_points(path: Path) -> list[dict[str, Any]]:
    """A header of parameters' paths, then a row of values for each point."""
    text = read_text(path)
    first_line = re.split(r"[\r\n]", text.strip())[0]
    separator = next((mark for mark in ";\t" if len(_split(first_line, mark)) > 1), ",")
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
    try:
        rows = [(reader.line_num, cells) for row in reader if any(cells := [cell.strip() for cell in row])]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}. Save it as CSV.") from error
    if len(rows) < 2:
        raise InputError(f"{path} has no points. Give a header of parameters' paths, then a row of values for each.")
    (line, header), points = rows[0], []
    if not all(header) or len(set(header)) < len(header):
        raise InputError(f"{path}, line {line}: a column has no name, or the name of another. Name each by its path.")
    for line, cells in rows[1:]:
        if len(cells) != len(header) or not all(cells):
            raise InputError(
                f"{path}, line {line}: there are {sum(map(bool, cells))} values for {len(header)} parameters. "
                "Give one for each, with a point as the decimal mark."
            )
        if separator == ";":
            cells = [cell.replace(",", ".") if _DECIMAL_COMMA.fullmatch(cell) else cell for cell in cells]
        try:
            points.append(dict(zip(header, map(parse_value, cells), strict=True)))
        except InputError as error:
            raise InputError(f"{path}, line {line}: {error}") from error
    return points
