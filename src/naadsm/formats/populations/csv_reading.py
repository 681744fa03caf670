"""Populations in CSV files, as NAADSM, ADSM, FLAPS and spreadsheets write them."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from naadsm.errors import InputError
from naadsm.formats.arrow import ArrowArray, to_arrow, to_numpy
from naadsm.formats.populations.cells import BLANKS, trimmed, unprotected
from naadsm.formats.populations.headers import HEADER_SEARCH_ROWS, Vocabulary, no_header
from naadsm.formats.populations.numerals import has_any, matching
from naadsm.formats.populations.table import Table
from naadsm.formats.text import read_bytes, to_utf8
from naadsm.population.limits import MAX_EXTRA_COLUMNS
from naadsm.population.text_column import TextColumn

_SEPARATORS = ",;\t| "
_HEAD_BYTES = 1 << 20
_BLOCK_BYTES = 1 << 22


@dataclass(frozen=True)
class _Layout:
    """How a file is laid out: its header, and the lines and bytes up to the end of that."""

    separator: str
    header: list[str]
    header_lines: int
    header_bytes: int


def read_csv(path: Path, vocabulary: Vocabulary, *, encoding: str | None) -> Table:
    """The table in a CSV file, without its title and empty rows."""
    source = str(path)
    data = to_utf8(read_bytes(path), source=source, encoding=encoding)
    layout = _find_layout(data, vocabulary, source)
    faults: list[tuple[int, str]] = []
    columns = _regular_columns(data, layout)
    if columns is None:
        columns, lines = _irregular_columns(data, layout, vocabulary, faults, source)
        line_of: Callable[[int], int] = lines.__getitem__
    else:
        line_of = _line_finder(data, layout, source)

    def place(position: int) -> str:
        return f"row {line_of(position)}"

    _refuse_swallowed_rows(columns, layout, place, source)
    usual_mark = None if layout.separator == ";" else "."
    return Table(source, layout.header, columns, place, is_typed=False, usual_mark=usual_mark, faults=faults)


def _find_layout(data: bytes, vocabulary: Vocabulary, source: str) -> _Layout:
    """The header is the first row that names most fields, with whichever separator makes that so."""
    lines = [line.decode(errors="ignore") for line in data[:_HEAD_BYTES].splitlines(True)[:HEADER_SEARCH_ROWS]]
    best, best_score = None, 1
    for separator in _SEPARATORS:
        # A title has spaces too, so they separate columns only if nothing else does.
        if separator == " ":
            if best is not None:
                break
            best_score = 3
        for start in range(len(lines)):
            reader = csv.reader(lines[start : start + 10], delimiter=separator, skipinitialspace=True)
            try:
                header = [unprotected(cell.strip(BLANKS)) for cell in next(reader)]
            except csv.Error:
                continue
            score = vocabulary.score(header[: 2 * MAX_EXTRA_COLUMNS])
            if score > best_score:
                end = start + reader.line_num
                best, best_score = _Layout(separator, header, end, len("".join(lines[:end]).encode())), score
    if best is None:
        raise no_header(source, next((line.strip() for line in lines if line.strip()), ""))
    if len(best.header) > 2 * MAX_EXTRA_COLUMNS:
        raise InputError(f"{source} has {len(best.header):,} columns, and the limit is {MAX_EXTRA_COLUMNS:,}.")
    return best


def _regular_columns(data: bytes, layout: _Layout) -> list[ArrowArray] | None:
    """The quick way, for a file in which every row has as many cells as the header."""
    has_quotes = data.find(b'"', layout.header_bytes) >= 0
    if layout.separator == " ":
        return None
    names = [str(number) for number in range(len(layout.header))]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(data)[layout.header_bytes :]),
            pyarrow.csv.ReadOptions(column_names=names, block_size=_BLOCK_BYTES, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=layout.separator, newlines_in_values=has_quotes),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    chunked = table.columns
    del table
    columns = []
    filled = np.zeros(len(chunked[0]), bool)
    while chunked:
        cells = chunked.pop(0).combine_chunks()
        # Arrow does not take a quotation mark after a space for the start of a quoted value.
        if has_quotes and has_any(cells, b' "') and matching(cells, '^ +"').any():
            return None
        columns.append(trimmed(cells))
        filled |= to_numpy(pc.binary_length(columns[-1])) > 0
    return columns if filled.all() else [cells.filter(to_arrow(filled)) for cells in columns]


def _rows(data: bytes, layout: _Layout, source: str) -> Iterator[tuple[int, list[str]]]:
    """Each row below the header that has anything in it, with the line on which it starts."""
    text = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="")
    reader = csv.reader(islice(text, layout.header_lines, None), delimiter=layout.separator, skipinitialspace=True)
    line = layout.header_lines + 1
    try:
        for row in reader:
            if "".join(row).strip(BLANKS):
                yield line, row
            line = layout.header_lines + reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{source}, row {line}: a value is too long. Is a quotation mark left open?") from error


def _line_finder(data: bytes, layout: _Layout, source: str) -> Callable[[int], int]:
    """Lines are counted only when a message needs one, and only that far."""
    rows = _rows(data, layout, source)
    lines: list[int] = []

    def line_of(position: int) -> int:
        lines.extend(line for line, _ in islice(rows, max(position + 1 - len(lines), 0)))
        return lines[min(position, len(lines) - 1)]

    return line_of


def _irregular_columns(
    data: bytes, layout: _Layout, vocabulary: Vocabulary, faults: list[tuple[int, str]], source: str
) -> tuple[list[ArrowArray], list[int]]:
    """Row by row. Empty cells beyond the header are dropped, and days at the end of a row may be left off."""
    width = len(layout.header)
    fewest = width
    while not (name := layout.header[fewest - 1]) or (vocabulary.field_of(name) or "").startswith("days"):
        fewest -= 1
        if not fewest:
            break
    lines: list[int] = []
    parts: list[list[ArrowArray]] = [[to_arrow(TextColumn.from_strings([]))] for _ in range(width)]
    rows = _rows(data, layout, source)
    while batch := list(islice(rows, 500)):
        kept = []
        for line, row in batch:
            if len(row) == width or (len(row) >= fewest and not "".join(row[width:]).strip(BLANKS)):
                kept.append(row if len(row) == width else (row + [""] * width)[:width])
                lines.append(line)
            else:
                faults.append((len(lines), _wrong_width(line, row, layout)))
        for part, cells in zip(parts, zip(*kept, strict=True), strict=False):
            part.append(to_arrow(TextColumn.from_strings(cells)))
    return [trimmed(pa.concat_arrays(part)) for part in parts], lines


def _wrong_width(line: int, row: Sequence[str], layout: _Layout) -> str:
    if len(row) > len(layout.header):
        remedy = f"Put quotation marks round any value that has {layout.separator!r} in it"
    elif any("\n" in cell or "\r" in cell for cell in row):
        remedy = "Close the quotation mark that is left open"
    else:
        remedy = "Complete the row, or remove it if it is not a unit; if it is the last, the file may be cut short"
    text = layout.separator.join(row)[:60]
    return f"row {line}: {text!r} has {len(row)} value(s), but the header has {len(layout.header)}. {remedy}."


def _refuse_swallowed_rows(
    columns: Sequence[ArrowArray], layout: _Layout, place: Callable[[int], str], source: str
) -> None:
    """A quotation mark left open makes one value of the rows after it, whose units would be lost."""
    separator = re.escape(layout.separator) if layout.separator == "|" else layout.separator
    whole_row = rf"[\r\n]([^\r\n{separator}]*{separator}){{{min(max(len(columns) - 1, 3), 7)}}}"
    for name, cells in zip(layout.header, columns, strict=True):
        if has_any(cells, b"\n", b"\r") and (swallowing := matching(cells, whole_row)).any():
            raise InputError(
                f"{source}, {place(int(swallowing.argmax()))}, column {name!r}: a quotation mark is left open, "
                "so the value takes in the rows below. Close it or remove it."
            )
