"""Text in the cells of a spreadsheet: protecting it, and telling it from numbers."""

from __future__ import annotations

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from naadsm._files import csv_text
from naadsm.formats.arrow import ArrowArray, to_arrow, to_numpy
from naadsm.formats.populations.numerals import has_any, matching
from naadsm.population.columns import Extra
from naadsm.population.text_column import TextColumn

# All that Python calls white space, and the invisible marks that come with pasted text.
BLANKS = "".join(character for character in map(chr, range(0x3001)) if character.isspace()) + "\u200b\ufeff"

_INTEGER = r"^(0|-?[1-9]\d{0,18})$"
# Leading zeros, and more digits than a float holds, mark a code rather than a number.
_FLOAT = r"^(|NaN|-?inf|-?(0|[1-9]\d{0,14})|-?(0|[1-9]\d*)(\.\d+|(\.\d+)?[eE][+-]\d+))$"
# Spreadsheets take a leading apostrophe to mean "this is text", and ="007" is the other way to say so.
_PROTECTED = re.compile(r"""'(.*)'|'([-=+@\d].*)|="([^"]*)\"""", re.DOTALL)


def trimmed(cells: ArrowArray) -> ArrowArray:
    """The cells without blanks at their ends."""
    # As signed bytes, those of blanks and of all characters beyond ASCII are at most a space's.
    characters = np.frombuffer(cells.buffers()[2] or b"", np.int8)
    return cells if characters.min(initial=127) > ord(" ") else pc.utf8_trim(cells, BLANKS)


def unprotected(cell: str) -> str:
    """The text that a trimmed cell stands for."""
    found = _PROTECTED.fullmatch(cell)
    return found[found.lastindex or 0] if found else cell


def protected(text: str, *, always: bool = False) -> str:
    """A cell that no spreadsheet evaluates, and from which trimming and `unprotected` give this text back."""
    cell = csv_text(text)
    return f"'{text}'" if always or unprotected(cell.strip(BLANKS)) != text else cell


def cell_text(cells: ArrowArray) -> TextColumn:
    """The text that trimmed cells stand for."""
    text = TextColumn.from_arrow(cells)
    if has_any(cells, b"'", b'="') and matching(cells, "^['=]").any():
        return TextColumn.from_strings([unprotected(cell) for cell in text.tolist()])
    return text


def inferred(cells: ArrowArray, *, mark: str | None = ".") -> Extra:
    """An extra column as whole numbers, booleans or floats if all its cells are such, and otherwise as text."""
    filled = to_numpy(pc.binary_length(cells)) > 0
    if not filled.any():
        return cell_text(cells)
    if _all_match(cells, _INTEGER):
        try:
            return to_numpy(cells.cast(pa.int64()))
        except pa.ArrowInvalid:
            return cell_text(cells)
    if _all_match(cells, "(?i)^(true|false)$"):
        return matching(cells, "^[tT]")
    # Where decimals have commas a point may group thousands, so such a column stays text.
    if mark != "," or not has_any(cells, b"."):
        pointed = pc.replace_substring(cells, ",", ".") if mark == "," else cells
        if _all_match(pointed, _FLOAT):
            numbers = np.full(len(cells), np.nan)
            numbers[filled] = to_numpy(pointed.filter(to_arrow(filled)).cast(pa.float64()))
            return numbers
    return cell_text(cells)


def _all_match(cells: ArrowArray, pattern: str) -> bool:
    return bool(matching(cells[:100], pattern).all() and matching(cells, pattern).all())
