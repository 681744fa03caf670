"""Writing a population as CSV that people can edit, and that reads back exactly."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from naadsm.formats.arrow import ArrowArray, to_arrow
from naadsm.formats.populations.cells import inferred, protected, trimmed
from naadsm.formats.populations.numerals import matching
from naadsm.population import Population
from naadsm.population.columns import FIELDS, Extra, plain_spelling, type_key
from naadsm.population.population import columns_of
from naadsm.population.states import STATES
from naadsm.population.text_column import TextColumn


def write_csv(population: Population, file: BinaryIO) -> None:
    """Write a header and a row per unit, in UTF-8."""
    columns = columns_of(population)
    keys = Counter(map(type_key, columns.production_types))
    types = [
        protected(name, always=keys[type_key(name)] > 1 or plain_spelling(name) != name)
        for name in columns.production_types
    ]
    cells = [
        _text_cells(columns.ids),
        _quoted(types).take(to_arrow(columns.type_codes)),
        _number_cells(columns.sizes),
        _number_cells(columns.lat),
        _number_cells(columns.lon),
        _quoted(STATES).take(to_arrow(columns.states)),
        *(
            pc.replace_substring_regex(_number_cells(days), "^0$", "")
            for days in (columns.days_in_state, columns.days_left_in_state)
        ),
        *map(_extra_cells, columns.extra.values()),
    ]
    header = ",".join(_quoted([*FIELDS, *map(protected, columns.extra)]).to_pylist()).encode()
    comma, line_end, nothing = to_arrow(TextColumn.from_strings([",", "\n", ""]))
    rows = pc.binary_join_element_wise(pc.binary_join_element_wise(*cells, comma), nothing, line_end)
    body = TextColumn.from_arrow(rows).data
    # Without the mark, Excel takes UTF-8 for a Windows code page.
    file.write(b"" if header.isascii() and body.isascii() else b"\xef\xbb\xbf")
    file.write(header + b"\n")
    file.write(body)


def _quoted(cells: Sequence[str]) -> ArrowArray:
    # Semicolons and tabs too, since spreadsheets in some countries split on them.
    special = frozenset(',;"\t\r\n')
    quoted = [cell if special.isdisjoint(cell) else '"{}"'.format(cell.replace('"', '""')) for cell in cells]
    return to_arrow(TextColumn.from_strings(quoted))


def _text_cells(text: TextColumn, *, always_protect: bool = False) -> ArrowArray:
    cells = to_arrow(text)
    if always_protect or matching(cells, r"""^['=+@-]|[,;"\t\r\n]""").any() or not trimmed(cells).equals(cells):
        return _quoted([protected(value, always=always_protect and bool(value)) for value in text.tolist()])
    return cells


def _number_cells(numbers: NDArray[Any]) -> ArrowArray:
    """The shortest text that gives each number back."""
    return to_arrow(numbers).cast(pa.large_string())


def _extra_cells(column: Extra) -> ArrowArray:
    """Cells from which the reader infers the column's own type."""
    if isinstance(column, TextColumn):
        return _text_cells(column, always_protect=not isinstance(inferred(to_arrow(column)), TextColumn))
    cells = _number_cells(column)
    if column.dtype.kind != "f":
        return cells
    cells = pc.replace_substring_regex(cells, r"^(-?\d+)$", r"\1.0")
    return pc.replace_substring(cells, "nan", "NaN" if np.isnan(column).all() else "")
