"""The parts of a run, and how iterations are picked out of them."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

import numpy as np

from naadsm.errors import InputError
from naadsm.results import statistics
from naadsm.results.arguments import whole_number
from naadsm.results.parts import Excerpt, Part, Recording, as_numbers, describe, gaps, refuse_overlap
from naadsm.results.series import totals_from_tally
from naadsm.simulation.records import Columns, Records

Numbers = int | Iterable[int] | None

# Dense tables are made for this many iterations, divided by the number of types, at a time.
_PIECE_SIZE = 1000
_EVENT_COLUMNS = ("iteration", "day", "unit", "other", "kind", "detail", "zone", "other_zone")


class Selection:
    """Parts in the order of their iterations."""

    def __init__(self, parts: Iterable[Part], *, recording: Recording) -> None:
        self._parts = sorted(parts, key=lambda part: part.iterations.start)
        self._recording = recording
        refuse_overlap(part.iterations for part in self._parts)

    def __len__(self) -> int:
        return sum(len(part.iterations) for part in self._parts)

    def covers(self, wanted: range) -> bool:
        return not gaps(wanted, (part.iterations for part in self._parts))

    def whole(self) -> list[Part]:
        if not self._parts:
            raise InputError("No iteration of this run has finished yet. Run the same command again with --resume.")
        return self._parts

    def _holder(self, number: int) -> Part:
        parts = self.whole()
        part = parts[bisect_right(parts, number, key=lambda part: part.iterations.start) - 1]
        if number not in part.iterations:
            span = range(parts[0].iterations.start, parts[-1].iterations.stop)
            some = "" if len(span) == len(self) else "some of "
            raise InputError(f"There is no iteration {number} in these results, which hold {some}{describe(span)}.")
        return part

    def one(self, number: int) -> Part:
        return next(self.pieces([number]))

    def pieces(self, numbers: Numbers = None) -> Iterator[Part]:
        """The chosen iterations, in order, in pieces small enough to be made dense."""
        size = max(_PIECE_SIZE // len(self._recording.production_types), 1)
        for part, stretches in self._stretches(numbers):
            cache: dict[str, Columns] = {}
            for stretch in stretches:
                for start in range(0, len(stretch), size):
                    piece = stretch[start : start + size]
                    yield part if piece == part.iterations else Excerpt(part, piece, cache)

    def _stretches(self, numbers: Numbers) -> list[tuple[Part, list[range]]]:
        if numbers is None:
            return [(part, [part.iterations]) for part in self.whole()]
        listed = numbers if isinstance(numbers, Iterable) and not isinstance(numbers, str) else [numbers]
        chosen = sorted({whole_number(number, what="iteration", least=1) for number in listed})
        if not chosen:
            raise InputError("No iteration was chosen. Give at least one number, or None for all.")
        return [(part, _consecutive(list(group))) for part, group in groupby(chosen, self._holder)]

    def output_names(self) -> list[str]:
        """The numeric columns of the table of iterations."""
        return [name for name in self.whole()[0].read("iterations") if name not in ("iteration", "stop_reason")]

    def columns(self, names: Sequence[str]) -> Iterator[tuple[str, statistics.Values]]:
        """Each of these outputs over all iterations, read as many at a time as memory allows."""
        parts = self.whole()
        width = max(statistics.MOST_CELLS // len(self), 1)
        for start in range(0, len(names), width):
            group = names[start : start + width]
            pieces = [part.read("iterations", group) for part in parts]
            for name in group:
                yield name, as_numbers(name, np.concatenate([piece[name] for piece in pieces]))

    def records(self) -> Iterator[Records]:
        sizes = {"zone_count": len(self._recording.zones), "type_count": len(self._recording.production_types)}
        for part in self.whole():
            rows = {name: part.read(name) for name in ("iterations", "tally", "days", "zones", "units", "index_cases")}
            totals = totals_from_tally(rows["iterations"], tally=rows["tally"], **sizes)
            yield Records(totals=totals, events={name: np.empty(0, np.int32) for name in _EVENT_COLUMNS}, **rows)


def _consecutive(ascending: list[int]) -> list[range]:
    groups = ([number for _, number in run] for _, run in groupby(enumerate(ascending), lambda pair: pair[1] - pair[0]))
    return [range(group[0], group[-1] + 1) for group in groups]
