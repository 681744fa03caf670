"""A column of text without a Python object per value."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

_WORD = 8
_WORD_MASKS = np.array([(1 << 8 * length) - 1 for length in range(_WORD + 1)], dtype=np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True, eq=False)
class TextColumn:
    """Values laid end to end in UTF-8, as in Arrow: value i is `data[offsets[i]:offsets[i + 1]]`."""

    data: bytes
    offsets: NDArray[np.int64]

    @classmethod
    def from_strings(cls, values: Sequence[str]) -> TextColumn:
        """Pack Python strings."""
        data = "".join(values).encode("utf-8", "replace")
        lengths = map(len, values) if data.isascii() else (len(value.encode("utf-8", "replace")) for value in values)
        return cls(data, _offsets(np.fromiter(lengths, np.int64, len(values))))

    @classmethod
    def from_separated(cls, data: bytes) -> TextColumn:
        """Pack UTF-8 in which each value is followed by a NUL."""
        ends = np.flatnonzero(np.frombuffer(data, np.uint8) == 0)
        return cls(data.replace(b"\0", b""), np.concatenate([[0], ends - np.arange(len(ends))]).astype(np.int64))

    @classmethod
    def from_integers(cls, values: NDArray[np.integer[Any]]) -> TextColumn:
        """The decimal text of each number."""
        width = max(len(str(values.min(initial=0))), len(str(values.max(initial=0))))
        padded = values.astype(f"S{width}")
        return cls(padded.tobytes().replace(b"\0", b""), _offsets(np.strings.str_len(padded)))

    @classmethod
    def from_arrow(cls, array: Any) -> TextColumn:
        """Copy an Arrow `large_string` array that has no nulls."""
        if len(array) == 0:
            return cls.from_strings([])
        _, offset_buffer, data_buffer = array.buffers()
        offsets = np.frombuffer(offset_buffer, np.int64, len(array) + 1, 8 * array.offset)
        data = memoryview(data_buffer or b"")[offsets[0] : offsets[-1]].tobytes()
        return cls(data, offsets - offsets[0])

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, position: int) -> str:
        position = range(len(self))[position]
        return self.data[self.offsets[position] : self.offsets[position + 1]].decode()

    def __reduce__(self) -> tuple[Any, ...]:
        return TextColumn, (self.data, self.offsets)

    def lengths(self) -> NDArray[np.int64]:
        """The length of each value, in bytes."""
        return np.diff(self.offsets)

    def take(self, positions: ArrayLike) -> TextColumn:
        """The values at these positions, none of which is negative."""
        chosen = np.asarray(positions, dtype=np.intp)
        starts = self.offsets[chosen]
        lengths = self.offsets[chosen + 1] - starts
        offsets = _offsets(lengths)
        sources = np.repeat(starts - offsets[:-1], lengths) + np.arange(offsets[-1])
        return TextColumn(np.frombuffer(self.data, np.uint8)[sources].tobytes(), offsets)

    def tolist(self) -> list[str]:
        """The values as Python strings."""
        if b"\0" in self.data:
            return [self.data[start:end].decode() for start, end in pairwise(self.offsets.tolist())]
        separated = np.insert(np.frombuffer(self.data, np.uint8), self.offsets[1:], 0)
        return separated.tobytes().decode().split("\0")[:-1]

    @cached_property
    def array(self) -> NDArray[np.object_]:
        """The values as a read-only array of Python strings."""
        values = np.array(self.tolist(), dtype=object)
        values.flags.writeable = False
        return values

    def to_arrow(self) -> Any:
        """An Arrow `large_string` array over the same memory."""
        import pyarrow as pa

        buffers = [None, pa.py_buffer(self.offsets), pa.py_buffer(self.data)]
        return pa.Array.from_buffers(pa.large_string(), len(self), buffers)

    def hashes(self) -> NDArray[np.uint64]:
        """A number per value. Equal values get equal numbers, and others very rarely do."""
        words: NDArray[np.uint64] = np.ndarray(len(self.data) + 1, "<u8", self.data + bytes(_WORD), strides=(1,))
        starts, left = self.offsets[:-1], self.lengths()
        hashes = words[starts] & _WORD_MASKS[np.minimum(left, _WORD)]
        rows = np.flatnonzero(left > _WORD)
        done = _WORD
        while len(rows):
            mixed = hashes[rows] * _MIXER
            word = words[starts[rows] + done] & _WORD_MASKS[np.minimum(left[rows] - done, _WORD)]
            hashes[rows] = (mixed ^ (mixed >> np.uint64(29))) + word
            done += _WORD
            rows = rows[left[rows] > done]
        return hashes

    def repeats(self) -> dict[int, int]:
        """For each value that came earlier too, its position and that of the first."""
        hashes = self.hashes()
        ordered = np.sort(hashes)
        shared = ordered[1:][ordered[1:] == ordered[:-1]]
        if not len(shared):
            return {}
        suspects = np.flatnonzero(np.isin(hashes, shared))
        first: dict[str, int] = {}
        pairs = zip(suspects.tolist(), self.take(suspects).tolist(), strict=True)
        return {position: first[value] for position, value in pairs if first.setdefault(value, position) != position}

    def find(self, values: Sequence[str]) -> list[int | None]:
        """The position of each of these values, or None where it is absent."""
        suspects = np.flatnonzero(np.isin(self.hashes(), TextColumn.from_strings(values).hashes()))
        found = dict(zip(self.take(suspects).tolist(), suspects.tolist(), strict=True))
        return [found.get(value) for value in values]


def _offsets(lengths: NDArray[np.integer[Any]]) -> NDArray[np.int64]:
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets
