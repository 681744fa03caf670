"""Populations in Excel workbooks."""

from __future__ import annotations

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any

from naadsm.errors import InputError, import_extra
from naadsm.formats.arrow import to_arrow
from naadsm.formats.populations.cells import BLANKS, trimmed
from naadsm.formats.populations.headers import HEADER_SEARCH_ROWS, Vocabulary, no_header
from naadsm.formats.populations.table import Table
from naadsm.formats.text import MAX_FILE_BYTES
from naadsm.population.arrays import text_of
from naadsm.population.limits import MAX_EXTRA_COLUMNS
from naadsm.population.text_column import TextColumn

_LAST_ROW = 1_048_576
_REQUIRED_FIELDS = 4


def read_excel(path: Path, vocabulary: Vocabulary, *, sheet: str | None) -> Table:
    """The table on the given sheet, or on the only one that holds units."""
    _check_archive(path)
    openpyxl = import_extra("openpyxl", extra="excel", purpose="Reading an Excel workbook")
    try:
        with path.open("rb") as file, warnings.catch_warnings():
            # About styles and other parts that are not read here.
            warnings.filterwarnings("ignore", module="openpyxl")
            with closing(openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)) as workbook:
                return _table(_chosen_sheet(workbook, sheet, vocabulary, path), vocabulary, path)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise.
        raise InputError(f"{path} is a damaged workbook ({error}). Save it again, or save it as CSV.") from error


def _check_archive(path: Path) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise InputError(f"{path} is not a whole workbook: it is damaged or cut short. Copy it again.") from error
    if not any(re.fullmatch(r"xl/workbook.*\.xml", member.filename) for member in members):
        raise InputError(f"{path} is a ZIP archive, but not an .xlsx workbook. Unpack it, or save it as .xlsx or CSV.")
    if sum(member.file_size for member in members) > MAX_FILE_BYTES:
        raise InputError(f"{path} unpacks to more than {MAX_FILE_BYTES:,} bytes, which is the limit.")


def _chosen_sheet(workbook: Any, name: str | None, vocabulary: Vocabulary, path: Path) -> Any:
    sheets = {sheet.title: sheet for sheet in workbook.worksheets}
    if name is not None:
        if name not in sheets:
            raise InputError(f"{path} has no sheet {name!r}. Its sheets are {', '.join(map(repr, sheets))}.")
        return sheets[name]
    scores = {title: _header(sheet, vocabulary)[0] for title, sheet in sheets.items()}
    with_units = [title for title, score in scores.items() if score >= _REQUIRED_FIELDS]
    if len(with_units) > 1:
        raise InputError(
            f"{path} has units on several sheets: {', '.join(map(repr, with_units))}. "
            "Say which with sheet, or save that one as CSV."
        )
    return sheets[max(scores, key=scores.__getitem__)]


def _header(sheet: Any, vocabulary: Vocabulary) -> tuple[int, int]:
    """How many fields the likeliest header names, and the number of its row."""
    scores = [(vocabulary.score(row), number) for number, row in islice(_rows(sheet), HEADER_SEARCH_ROWS)]
    return max(scores, key=lambda entry: entry[0], default=(0, 0))


def _rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    """Each row that has anything in it, with its number."""
    # Some programs record a sheet's extent wrongly, which would hide rows.
    sheet.reset_dimensions()
    for number, cells in enumerate(islice(sheet.iter_rows(), _LAST_ROW), start=1):
        row = [_shown_text(cell) for cell in cells]
        while row and not row[-1].strip(BLANKS):
            row.pop()
        if row:
            yield number, row


def _shown_text(cell: Any) -> str:
    text = text_of(cell.value)
    # An ID that shows as 007 may be stored as 7 with the format 000.
    if cell.data_type == "n" and text.isdigit() and re.fullmatch("00+", cell.number_format or ""):
        return text.zfill(len(cell.number_format))
    return text


def _table(sheet: Any, vocabulary: Vocabulary, path: Path) -> Table:
    source = f"{path}, sheet {sheet.title!r}"
    score, header_number = _header(sheet, vocabulary)
    if score < 2:
        raise no_header(source, ",".join(next(_rows(sheet), (0, []))[1]))
    numbers, rows = zip(*(entry for entry in _rows(sheet) if entry[0] >= header_number), strict=True)
    width = max(map(len, rows))
    if width > 2 * MAX_EXTRA_COLUMNS:
        raise InputError(f"{source} has {width:,} columns, and the limit is {MAX_EXTRA_COLUMNS:,}.")
    columns = [[row[column] if column < len(row) else "" for row in rows] for column in range(width)]
    return Table(
        source,
        header=[column[0].strip(BLANKS) for column in columns],
        columns=[trimmed(to_arrow(TextColumn.from_strings(column[1:]))) for column in columns],
        place=lambda position: f"row {numbers[position + 1]}",
        is_typed=False,
    )
