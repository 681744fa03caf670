"""NumPy columns to and from Parquet, by routes on which pyarrow does not import pandas."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from naadsm.population.text_column import TextColumn
from naadsm.simulation.records import NEVER

_RUN_KEY = b"naadsm_run"


def _validity(missing: NDArray[np.bool_] | None) -> pa.Buffer | None:
    if missing is None or not missing.any():
        return None
    return pa.py_buffer(np.packbits(~missing, bitorder="little"))


def number_array(values: NDArray[Any], *, optional: bool = False) -> pa.Array:
    """If `optional`, NaN or NEVER becomes null."""
    missing = (np.isnan(values) if values.dtype.kind == "f" else values == NEVER) if optional else None
    buffers = [_validity(missing), pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), buffers)


def text_array(texts: TextColumn, *, missing: NDArray[np.bool_] | None = None) -> pa.Array:
    buffers = [_validity(missing), pa.py_buffer(texts.offsets), pa.py_buffer(texts.data)]
    return pa.Array.from_buffers(pa.large_string(), len(texts), buffers)


def label_array(codes: NDArray[Any], labels: Sequence[str], *, optional: bool = False) -> pa.Array:
    """Names, stored once each. If `optional`, NEVER becomes null."""
    indices = number_array(codes.astype(np.int32, copy=False), optional=optional)
    names = TextColumn.from_strings(labels)
    # Short offsets: a dictionary of plain strings is the kind that every reader knows.
    buffers = [None, pa.py_buffer(names.offsets.astype(np.int32)), pa.py_buffer(names.data)]
    return pa.DictionaryArray.from_arrays(indices, pa.Array.from_buffers(pa.string(), len(names), buffers), safe=False)


def to_numbers(array: pa.Array) -> NDArray[Any]:
    """Null becomes NaN or NEVER."""
    dtype = np.dtype(f"{'f' if pa.types.is_floating(array.type) else 'i'}{array.type.bit_width // 8}")
    if len(array) == 0:
        return np.empty(0, dtype)
    validity, data = array.buffers()
    rows = slice(array.offset, array.offset + len(array))
    values = np.frombuffer(data, dtype, rows.stop)[rows]
    if array.null_count == 0:
        return values
    valid = np.unpackbits(np.frombuffer(validity, np.uint8), bitorder="little")[rows]
    return np.where(valid, values, np.nan if dtype.kind == "f" else NEVER)


def to_codes(array: pa.Array, labels: Sequence[str]) -> NDArray[np.int16]:
    """The position in `labels` of each name; NEVER for null."""
    code_of = {label: code for code, label in enumerate(labels)}
    codes = np.array([*(code_of[label] for label in array.dictionary.to_pylist()), NEVER], np.int16)
    result: NDArray[np.int16] = codes[to_numbers(array.indices)]
    return result


def write_parquet(path: Path, columns: Mapping[str, pa.Array], *, optional: Sequence[str] = (), run: str) -> None:
    """Write with the encodings that cost least for counts: Parquet's defaults take twice as long."""
    fields = [pa.field(name, array.type, nullable=name in optional) for name, array in columns.items()]
    schema = pa.schema(fields, metadata={_RUN_KEY: run})
    labels = [name for name, array in columns.items() if pa.types.is_dictionary(array.type)]
    packed = [name for name in ("units", "animals") if name in columns and pa.types.is_integer(columns[name].type)]
    with pa.OSFile(str(path), "wb") as file:
        pq.write_table(
            pa.Table.from_arrays(list(columns.values()), schema=schema),
            file,
            use_dictionary=labels,
            column_encoding=dict.fromkeys(packed, "DELTA_BINARY_PACKED"),
            compression={name: "none" if name in packed or name in labels else "snappy" for name in columns},
            write_statistics=["iteration"],
            write_batch_size=8192,
        )


def read_parquet(path: Path, columns: Sequence[str] | None = None) -> pa.Table:
    with pa.OSFile(str(path), "rb") as file:
        return pq.ParquetFile(file, pre_buffer=False).read(columns, use_threads=False)


def run_of(table: pa.Table) -> str:
    """The `run` that a table was written with."""
    return str((table.schema.metadata or {}).get(_RUN_KEY, b"").decode())


def is_readable(path: Path) -> bool:
    """Whether a Parquet file is there to its last byte."""
    try:
        with pa.OSFile(str(path), "rb") as file:
            pq.read_metadata(file)
    except (FileNotFoundError, pa.ArrowInvalid):
        return False
    return True
