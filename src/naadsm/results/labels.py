"""The names behind the core's codes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from naadsm.results.variables import stored_measure
from naadsm.simulation.records import EVENTS, NEVER, counters


class Pairs:
    """Codes that each stand for two names, such as a measure and its detail.

    Attributes:
        firsts: The distinct first names. Likewise `seconds`.
        first_of: For each code, the position of its first name. Likewise `second_of`.
    """

    def __init__(self, pairs: Sequence[tuple[str, str]]) -> None:
        self.firsts = list(dict.fromkeys(first for first, _ in pairs))
        self.seconds = list(dict.fromkeys(second for _, second in pairs))
        self.first_of = np.array([self.firsts.index(first) for first, _ in pairs], np.int32)
        self.second_of = np.array([self.seconds.index(second) for _, second in pairs], np.int32)

    def positions(self, codes: NDArray[Any]) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """Of the first and second names. The reverse of `codes`."""
        # Checked and widened once, not by each `take`, they cost half as much.
        if len(codes) and not 0 <= codes.min() <= codes.max() < len(self.first_of):
            raise IndexError(f"codes from {codes.min()} to {codes.max()} do not all have names")
        wide = codes.astype(np.intp)
        return self.first_of.take(wide, mode="clip"), self.second_of.take(wide, mode="clip")

    def codes(self, firsts: NDArray[Any], seconds: NDArray[Any]) -> NDArray[np.int16]:
        table = np.full((len(self.firsts), len(self.seconds)), NEVER, np.int16)
        table[self.first_of, self.second_of] = np.arange(len(self.first_of))
        codes: NDArray[np.int16] = table[firsts, seconds]
        return codes


def counter_names(zones: Sequence[str]) -> Pairs:
    """The measure and detail of each counter, as the stored daily table has them."""
    return Pairs(
        [
            (stored_measure(measure), (detail or "") if zone is None else zones[zone])
            for measure, detail, zone in counters(len(zones))
        ]
    )


EVENT_DETAILS = list(dict.fromkeys(detail for details in EVENTS.values() for detail in details))

# An event's detail is coded within its kind. The last column of each table takes NEVER to NEVER.
_SHARED_CODES = np.full((len(EVENTS), len(EVENT_DETAILS) + 1), NEVER, np.int16)
_OWN_CODES = _SHARED_CODES.copy()
for _kind, _details in enumerate(EVENTS.values()):
    for _code, _detail in enumerate(_details):
        _SHARED_CODES[_kind, _code] = EVENT_DETAILS.index(_detail)
        _OWN_CODES[_kind, EVENT_DETAILS.index(_detail)] = _code


def shared_detail_codes(kinds: NDArray[Any], details: NDArray[Any]) -> NDArray[np.int16]:
    """The core's details of events as positions in `EVENT_DETAILS`."""
    codes: NDArray[np.int16] = _SHARED_CODES[kinds, details]
    return codes


def own_detail_codes(kinds: NDArray[Any], shared: NDArray[Any]) -> NDArray[np.int16]:
    """The reverse of `shared_detail_codes`."""
    codes: NDArray[np.int16] = _OWN_CODES[kinds, shared]
    return codes
