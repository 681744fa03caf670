"""ADSM's per-unit table."""

from __future__ import annotations

import numpy as np

from naadsm.adsm.logs import of_kinds
from naadsm.population import Population
from naadsm.simulation.records import STATES, Columns

_HEADER = "unit,infected,zone_focus,vaccinated,destroyed"
_ACTIVE = [STATES.index(state) for state in ("latent", "subclinical", "clinical")]


class UnitTable:
    """How many times each unit fell ill, was made a zone focus, was vaccinated and was destroyed."""

    def __init__(self, population: Population) -> None:
        self._population = population
        self._counts = np.zeros((len(population), 4), np.int64)

    def add(self, events: Columns) -> None:
        """Count the events of some iterations."""
        np.add.at(self._counts[:, 0], _falling_ill(events), 1)
        for column, kind in enumerate(("zone_focus", "vaccination", "destruction"), 1):
            np.add.at(self._counts[:, column], events["unit"][of_kinds(events, [kind])], 1)

    def text(self) -> str:
        """The header, and a line for each unit that has a count."""
        units = np.flatnonzero(self._counts.any(axis=1))
        # ADSM numbers the units that it imports from 1.
        keys = self._population.extra.get("adsm_id")
        keys = keys[units] if keys is not None and keys.dtype.kind == "i" else units + 1
        rows = np.column_stack([keys, self._counts[units]]).tolist()
        return "".join(f"{line}\n" for line in [_HEADER, *(",".join(map(str, row)) for row in rows)])


def _falling_ill(events: Columns) -> np.ndarray:
    """The unit of each change into an active state from one that is not. A last day's infection never shows."""
    rows = of_kinds(events, ["state"])
    rows = rows[np.lexsort((events["unit"][rows], events["iteration"][rows]))]
    unit, iteration = events["unit"][rows], events["iteration"][rows]
    starts = np.isin(events["detail"][rows], _ACTIVE)
    starts[1:] &= ~(starts[:-1] & (unit[1:] == unit[:-1]) & (iteration[1:] == iteration[:-1]))
    return unit[starts]
