"""Numbers written as text, with decimal points or commas."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from naadsm.formats.arrow import ArrowArray, to_arrow, to_numpy
from naadsm.population.columns import Numbers
from naadsm.population.problems import Problems

_EXPONENT = r"([eE][+-]?\d+)?"
# For each decimal mark, the numbers that can be read with it: plain, or in groups of three.
_READABLE = {
    ".": rf"^[+-]?((\d+\.?\d*|\.\d+){_EXPONENT}|[1-9]\d{{0,2}}(,\d{{3}})+(\.\d*)?)$",
    ",": rf"^[+-]?((\d+,?\d*|,\d+){_EXPONENT}|[1-9]\d{{0,2}}(\.\d{{3}})+(,\d*)?)$",
}
_EITHER_WAY = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"
_GROUPING_SPACE = r"[ '\x{a0}\x{202f}\x{2009}\x{2019}]"
_GROUPED_BY_SPACES = rf"^[+-]?\d{{1,3}}({_GROUPING_SPACE}\d{{3}})+([.,]\d*)?$"
_NOT_GIVEN = r"(?i)^(|-|\.|na|n/a|#n/a|null|none)$"
_HEMISPHERES = {"lat": ("N", "S"), "lon": ("E", "W")}


def matching(cells: ArrowArray, pattern: str) -> NDArray[np.bool_]:
    """Which cells match a regular expression."""
    return to_numpy(pc.match_substring_regex(cells, pattern))


def has_any(cells: ArrowArray, *fragments: bytes) -> bool:
    """False if no cell has any of these in it. Far quicker than asking of each cell."""
    data = bytes(cells.buffers()[2] or b"")
    return any(fragment in data for fragment in fragments)


def decimal_mark(coordinates: Sequence[ArrowArray], *, are_degrees: bool) -> str | None:
    """The decimal mark that a table's coordinates show, unless they show none or both."""
    marks = set()
    for cells in coordinates:
        if are_degrees:
            marks |= {mark for mark in ".," if has_any(cells, mark.encode())}
        elif has_any(cells, b".", b","):
            point, comma = (matching(_tidied(cells, "x"), _READABLE[mark]) for mark in ".,")
            marks |= {mark for mark, only in ((".", point & ~comma), (",", comma & ~point)) if only.any()}
    return marks.pop() if len(marks) == 1 else None


def parse_numbers(cells: ArrowArray, field: str, problems: Problems, *, mark: str | None) -> Numbers:
    """The numbers in trimmed cells, with NaN where there is none. Only days may be left empty.

    Args:
        cells: One column.
        field: What it holds.
        problems: Receives the cells that are not numbers.
        mark: The table's decimal mark, if known. It decides what 1.234 and 1,234 are.
    """
    optional = field.startswith("days")
    is_count = optional or field == "size"
    marks = {found for found in ".," if has_any(cells, found.encode())}
    if not marks or field in _HEMISPHERES or (marks == {mark} and not is_count):
        numbers = _plain_numbers(pc.replace_substring(cells, ",", ".") if "," in marks else cells, optional)
        if numbers is not None:
            return numbers

    def value(position: int) -> object:
        return cells[position].as_py()

    tidy = _tidied(cells, field)
    if field in _HEMISPHERES:
        mark = "."
    remedy = "is ambiguous: its mark may separate thousands or decimals. Write the number without a thousands mark"
    problems.add(field, _ambiguous(tidy, mark, is_count), value, remedy)

    numbers = np.full(len(cells), np.nan)
    unread = np.ones(len(cells), bool)
    for decimal in "." if field in _HEMISPHERES else ",." if mark == "," else ".,":
        if unread.any() and (chosen := matching(tidy, _READABLE[decimal]) & unread).any():
            plain = pc.replace_substring(tidy.filter(to_arrow(chosen)), "," if decimal == "." else ".", "")
            numbers[chosen] = to_numpy(pc.replace_substring(plain, ",", ".").cast(pa.float64()))
            unread &= ~chosen
    if optional:
        unread &= ~matching(tidy, _NOT_GIVEN)
    wanted = "a whole number" if is_count else "decimal degrees, such as 38.25" if field in _HEMISPHERES else "one"
    problems.add(field, np.flatnonzero(unread), value, f"is not a number. Give {wanted}")
    return numbers


def _ambiguous(cells: ArrowArray, mark: str | None, is_count: bool) -> NDArray[np.intp]:
    """The positions of numbers such as 2.000 that the table's decimal mark does not settle."""
    if mark is None:
        return np.flatnonzero(matching(cells, _EITHER_WAY))
    if is_count and has_any(cells, mark.encode()):
        # Among counts without decimals, 2.000 is more likely two thousand than two.
        has_mark = matching(cells, f"[{mark}]")
        if (~has_mark & matching(cells, r"\d")).any():
            return np.flatnonzero(has_mark & matching(cells, _EITHER_WAY))
    return np.empty(0, np.intp)


def _plain_numbers(cells: ArrowArray, optional: bool) -> Numbers | None:
    """The quick way, for a column of nothing but finite numbers as programs write them."""
    filled = to_numpy(pc.binary_length(cells)) > 0 if optional else np.ones(len(cells), bool)
    present = cells if filled.all() else cells.filter(to_arrow(filled))
    try:
        # Arrow takes long to fail on a whole column of other things, so a sample goes first.
        present[:100].cast(pa.float64())
        given = to_numpy(present.cast(pa.float64()))
    except pa.ArrowInvalid:
        return None
    numbers = np.full(len(cells), np.nan)
    numbers[filled] = given
    return numbers if np.isfinite(given).all() else None


def _tidied(cells: ArrowArray, field: str) -> ArrowArray:
    """The cells with the marks of typography and of spreadsheets resolved."""
    if not bytes(cells.buffers()[2] or b"").translate(None, b"0123456789.,+-"):
        if field in _HEMISPHERES:
            return pc.replace_substring(cells, ",", ".")
        return cells
    replacements = [(r"^'", ""), (r"^[\x{2212}\x{2013}]", "-")]
    if field in _HEMISPHERES:
        # No angle has thousands, so a comma is a decimal mark.
        replacements += [(",", "."), (r"\s*[°º]", "")]
        for letter, sign in zip(_HEMISPHERES[field], "+-", strict=True):
            replacements.append((rf"(?i)^(?:{letter}\s*([\d.]+)|([\d.]+)\s*{letter})$", rf"{sign}\1\2"))
    for pattern, replacement in replacements:
        cells = pc.replace_substring_regex(cells, pattern, replacement)
    if field in _HEMISPHERES:
        return cells
    joined = pc.replace_substring_regex(cells, _GROUPING_SPACE, "")
    # A mark after groups that spaces separate is a decimal one, whatever follows; the added 0 makes that plain.
    joined = pc.replace_substring_regex(joined, r"([.,]\d*)$", r"\10")
    return pc.if_else(pc.match_substring_regex(cells, _GROUPED_BY_SPACES), joined, cells)
