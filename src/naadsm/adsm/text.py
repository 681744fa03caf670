"""Numbers and users' text as cells of a CSV file."""

from __future__ import annotations

import re
from functools import cache

import numpy as np
from numpy.typing import NDArray

from naadsm._files import csv_text

_NUMBER = re.compile(r"[+-][0-9.]+")
_NEEDS_QUOTES = re.compile(r'[,"\r\n]')
# Nearly all cells are whole numbers below this, and are looked up instead of formatted.
_SMALL = 4096


def quoted(text: str) -> str:
    """In quotes, only if the row would otherwise break: ADSM's readers expect none."""
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def text_cell(text: str) -> str:
    """A name or ID, which a spreadsheet will not take for a formula."""
    return quoted(text if _NUMBER.fullmatch(text) else csv_text(text))


def number_lines(values: NDArray[np.float64]) -> str:
    """A line per row, at full precision. Whole numbers have no decimals, and NaN is an empty cell."""
    codes = np.where(np.isnan(values), _SMALL, values).clip(0, _SMALL).astype(np.intp)
    other = codes != values
    distinct, positions = np.unique(values[other], return_inverse=True)
    codes[other] = positions + _SMALL + 1
    cells = np.concatenate([_small_numbers(), np.array([_number(value) for value in distinct.tolist()], object)])
    return "".join([",".join(row) + "\n" for row in cells[codes].tolist()])


@cache
def _small_numbers() -> NDArray[np.object_]:
    return np.array([str(number) for number in range(_SMALL + 1)], object)


def _number(value: float) -> str:
    if value != value:
        return ""
    return str(int(value)) if value.is_integer() else repr(value)
