"""How an outbreak stands: what the authorities know, and the truth."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from naadsm.errors import InputError
from naadsm.simulation.custody import Custody
from naadsm.simulation.records import NEVER, STATES, counters

_ACTIVE = ("latent", "subclinical", "clinical")
_COUNTERS = counters(0)


def _column(custody: Custody, name: str) -> NDArray[Any]:
    with custody.engine() as engine:
        column = engine.unit_column(name)
    column.flags.writeable = False
    return column


def _units(custody: Custody, measure: str, among: tuple[str, ...] | None = None) -> int:
    codes = [
        code
        for code, counter in enumerate(_COUNTERS)
        if counter.measure == measure and (counter.detail != "initial" if among is None else counter.detail in among)
    ]
    with custody.engine() as engine:
        return int(engine.counts_so_far()[codes].sum())


class Known:
    """What the authorities know at the end of the current day.

    Arrays are read-only copies with a value for each unit of the population. Counts cost nothing to read.
    """

    def __init__(self, custody: Custody, zone_names: tuple[str, ...]) -> None:
        self._custody = custody
        self._zone_names = zone_names

    @property
    def detection_day(self) -> NDArray[np.float64]:
        """The day on which each unit was first detected, or NaN."""
        days = _column(self._custody, "detection_day")
        return _frozen(np.where(days > 0, days, np.nan))

    @property
    def detected(self) -> NDArray[np.bool_]:
        """Which units have been detected, false positives included."""
        return _frozen(_column(self._custody, "detection_day") > 0)

    @property
    def quarantined(self) -> NDArray[np.bool_]:
        """Which units have been quarantined. Today's orders are in force from tomorrow."""
        return _column(self._custody, "quarantined")

    @property
    def destroyed(self) -> NDArray[np.bool_]:
        """Which units have been destroyed, today included."""
        return _column(self._custody, "destroyed")

    @property
    def vaccinated(self) -> NDArray[np.bool_]:
        """Which units have been vaccinated, whatever the effect, or started vaccine immune."""
        return _column(self._custody, "vaccinated")

    @property
    def awaiting_destruction(self) -> NDArray[np.bool_]:
        """Which units are in the destruction queue."""
        return _column(self._custody, "awaiting_destruction")

    @property
    def awaiting_vaccination(self) -> NDArray[np.bool_]:
        """Which units are in the vaccination queue."""
        return _column(self._custody, "awaiting_vaccination")

    @property
    def zone_names(self) -> tuple[str, ...]:
        """The zones, smallest first."""
        return self._zone_names

    @property
    def zones(self) -> NDArray[np.int8]:
        """Each unit's innermost zone, as a position in `zone_names`; `len(zone_names)` outside them all."""
        zones = _column(self._custody, "zone")
        return _frozen(np.where(zones == NEVER, np.int8(len(self._zone_names)), zones))

    @property
    def in_zone(self) -> NDArray[np.bool_]:
        """Which units are in any zone."""
        return _frozen(_column(self._custody, "zone") != NEVER)

    @property
    def first_detection_day(self) -> int | None:
        """The day of the first detection, or None."""
        with self._custody.engine() as engine:
            return engine.first_detection_day

    @property
    def vaccinating(self) -> bool:
        """Whether the scenario's vaccination programme is running."""
        with self._custody.engine() as engine:
            return bool(engine.vaccinating)

    @property
    def detected_units(self) -> int:
        """How many distinct units have been detected."""
        return _units(self._custody, "first_detected")

    @property
    def destroyed_units(self) -> int:
        """How many units have been destroyed, apart from those that started so."""
        return _units(self._custody, "destroyed")

    @property
    def vaccinated_units(self) -> int:
        """How many vaccinations there have been, apart from units that started immune."""
        return _units(self._custody, "vaccinated")

    @property
    def destruction_queue_units(self) -> int:
        """How many units await destruction."""
        return _units(self._custody, "destruction_queue")

    @property
    def vaccination_queue_units(self) -> int:
        """How many units await vaccination."""
        return _units(self._custody, "vaccination_queue")


class Truth:
    """What is really so on the current day. A realistic policy does not look here."""

    def __init__(self, custody: Custody) -> None:
        self._custody = custody

    @property
    def state_names(self) -> tuple[str, ...]:
        """The seven states."""
        return STATES

    @property
    def states(self) -> NDArray[np.uint8]:
        """Each unit's state, as a position in `state_names`. What happens today changes it tomorrow."""
        return _column(self._custody, "state")

    def in_state(self, *states: str) -> NDArray[np.bool_]:
        """Which units are in any of these states."""
        for state in states:
            if state not in STATES:
                raise InputError(f"There is no state {state!r}. Choose from {', '.join(STATES)}.")
        return _frozen(np.array([state in states for state in STATES])[self.states])

    @property
    def active(self) -> NDArray[np.bool_]:
        """Which units are latent, subclinical or clinical."""
        return self.in_state(*_ACTIVE)

    @property
    def active_units(self) -> int:
        """How many units are latent, subclinical or clinical."""
        with self._custody.engine() as engine:
            begun = engine.day > 0
        return _units(self._custody, "state", _ACTIVE) if begun else int(self.active.sum())

    @property
    def infected_units(self) -> int:
        """How many infections there have been, apart from the initial ones."""
        return _units(self._custody, "infected")


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array
