"""Populations in DataFrames and mappings of arrays."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from naadsm.formats.arrow import ArrowArray, to_arrow
from naadsm.formats.populations.table import Table
from naadsm.population.arrays import as_array, as_extra, one_per_unit
from naadsm.population.columns import check_unit_count
from naadsm.population.problems import shown
from naadsm.population.text_column import TextColumn

if TYPE_CHECKING:
    import pandas as pd


def frame_table(frame: pd.DataFrame) -> Table:
    """The table of a DataFrame. A named index counts as a column."""
    source, labels = "The DataFrame", frame.index
    check_unit_count(len(frame), source)
    indexes = [name for name in labels.names if name is not None and name not in frame.columns]
    columns = [*frame.items(), *((name, labels.get_level_values(labels.names.index(name))) for name in indexes)]
    return Table(
        source,
        header=[str(name) for name, _ in columns],
        columns=[typed_column(_values(column)) for _, column in columns],
        place=lambda position: f"row {shown(labels[position])}",
        is_typed=True,
    )


def mapping_table(mapping: Mapping[Any, Any]) -> Table:
    """The table of a mapping from column names to arrays, lists or single values."""
    source = "The table"
    count = next((len(array) for array in map(as_array, mapping.values()) if array.ndim), 1)
    check_unit_count(count, source)
    return Table(
        source,
        header=[str(name) for name in mapping],
        columns=[typed_column(one_per_unit(values, f"Column {name!r}", count)) for name, values in mapping.items()],
        place="position {}".format,
        is_typed=True,
    )


def typed_column(values: NDArray[Any]) -> ArrowArray:
    """Values of any kind as a column of a `Table`."""
    column = as_extra(values)
    return to_arrow(column) if isinstance(column, TextColumn) else column


def _values(column: Any) -> NDArray[Any]:
    # pandas would make floats of whole numbers with gaps, and so round long IDs.
    has_gaps = column.dtype.kind in "iu" and column.hasnans
    values: NDArray[Any] = column.to_numpy(dtype=object if has_gaps else None)
    return values
