"""Populations in Parquet files."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from naadsm.errors import InputError
from naadsm.formats.arrow import ArrowArray, to_arrow, to_numpy
from naadsm.population import Population
from naadsm.population.arrays import as_text
from naadsm.population.columns import FIELDS, check_unit_count
from naadsm.population.population import columns_of
from naadsm.population.states import STATES
from naadsm.population.text_column import TextColumn

if TYPE_CHECKING:
    from naadsm.formats.populations.table import Table

_REPETITIVE = ["production_type", "size", "initial_state", "days_in_state", "days_left_in_state"]


def write_parquet(population: Population, file: BinaryIO) -> None:
    """Write a row per unit. Every stored run does this, so it imports neither pandas nor Arrow's kernels."""
    columns = columns_of(population)

    def named(codes: ArrowArray, names: tuple[str, ...]) -> ArrowArray:
        return pa.DictionaryArray.from_arrays(to_arrow(codes), to_arrow(TextColumn.from_strings(names)))

    arrays = [
        to_arrow(columns.ids),
        named(columns.type_codes, columns.production_types),
        to_arrow(columns.sizes),
        to_arrow(columns.lat),
        to_arrow(columns.lon),
        named(columns.states, STATES),
        *map(to_arrow, (columns.days_in_state, columns.days_left_in_state, *columns.extra.values())),
    ]
    names = [*FIELDS, *columns.extra]
    schema = pa.schema([pa.field(name, array.type, nullable=False) for name, array in zip(names, arrays, strict=True)])
    pq.write_table(
        pa.Table.from_arrays(arrays, schema=schema), file, use_dictionary=_REPETITIVE, write_statistics=False
    )


def read_parquet(path: Path) -> Table:
    """The table in a Parquet file."""
    from naadsm.formats.populations.table import Table

    try:
        with path.open("rb") as file, pq.ParquetFile(file) as parquet:
            check_unit_count(parquet.metadata.num_rows, str(path))
            table = parquet.read(use_threads=False)
        table.validate(full=True)
    except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
        raise InputError(f"{path} is not a whole Parquet file: it is damaged or cut short ({error}).") from error
    # pandas stores an unnamed index under such a name.
    kept = [number for number, name in enumerate(table.column_names) if not name.startswith("__index_level_")]
    return Table(
        str(path),
        header=[table.column_names[number] for number in kept],
        columns=[_plain(table.column(number)) for number in kept],
        place=lambda position: f"row {position + 1}",
        is_typed=True,
    )


def _plain(chunks: ArrowArray) -> ArrowArray:
    """A column of any type as NumPy numbers or Arrow text."""
    kind = chunks.type.value_type if pa.types.is_dictionary(chunks.type) else chunks.type
    # Whole numbers with gaps become floats, unless they are too long for that, as IDs can be.
    if pa.types.is_integer(kind) or pa.types.is_floating(kind) or (pa.types.is_boolean(kind) and not chunks.null_count):
        numbers = to_numpy(chunks.cast(kind).combine_chunks())
        limit = 2**53 if chunks.null_count else 2**63
        if not pa.types.is_integer(kind) or not np.any(numbers >= limit):
            return numbers
    if pa.types.is_decimal(kind) and kind.scale > 0:
        return to_numpy(chunks.cast(pa.large_string()).cast(pa.float64()).combine_chunks())
    if not chunks.null_count and (pa.types.is_string(kind) or pa.types.is_large_string(kind)):
        return chunks.cast(pa.large_string()).combine_chunks()
    values = [
        value.hex() if isinstance(value, bytes) and not value.isascii() else value for value in chunks.to_pylist()
    ]
    return to_arrow(as_text(np.fromiter(values, object, len(values))))
