"""Between NumPy and Arrow through buffers, because pyarrow's own conversions import pandas, which is slow."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from naadsm.population.text_column import TextColumn

# pyarrow has no type annotations; this says what is meant.
ArrowArray = Any


def to_arrow(values: NDArray[Any] | TextColumn) -> ArrowArray:
    """An Arrow array of text, numbers or booleans."""
    if isinstance(values, TextColumn):
        return values.to_arrow()
    data = np.packbits(values, bitorder="little") if values.dtype.kind == "b" else np.ascontiguousarray(values)
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [None, pa.py_buffer(data)])


def to_numpy(array: ArrowArray) -> NDArray[Any]:
    """The numbers or booleans of an Arrow array, perhaps read-only. With nulls they are floats, with NaN for those."""
    if array.null_count:
        return np.where(to_numpy(array.is_valid()), _stored_values(array), np.nan)
    return _stored_values(array)


def _stored_values(array: ArrowArray) -> NDArray[Any]:
    if pa.types.is_boolean(array.type):
        return _stored_values(array.cast(pa.uint8())).astype(np.bool_)
    kind = "f" if pa.types.is_floating(array.type) else "i" if pa.types.is_signed_integer(array.type) else "u"
    dtype = np.dtype(f"{kind}{array.type.byte_width}")
    return np.frombuffer(array.buffers()[1] or b"", dtype, len(array), array.offset * dtype.itemsize)
