"""ADSM's supplemental CSV files: each day's states, events and exposures."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from naadsm._files import replacing
from naadsm.adsm.outline import Outline
from naadsm.adsm.text import quoted, text_cell
from naadsm.population import Population
from naadsm.population.population import id_text
from naadsm.population.states import LETTERS
from naadsm.results.variables import ADSM_PARTS
from naadsm.simulation.records import EVENTS, Columns

_STATES_HEADER = "run,day,ID,status,Lat,Lon"
_EVENTS_HEADER = "Run,Day,Type,Reason,ID,Production type,Size,Lat,Lon,Zone"
_EXPOSURES_HEADER = (
    "Run,Day,Type,Reason,Source_ID,S_ProductionType,S_Lat,S_Lon,S_Zone,Recipient_ID,R_ProductionType,R_Lat,R_Lon,R_Zone"
)
_EVENT_TYPES = {
    "detection": "Detection",
    "trace_started": "TraceInitiated",
    "trace": "TraceFound",
    # ADSM lists these as found, too.
    "trace_failed": "TraceFailed",
    "exam": "Exam",
    "vaccination": "Vaccination",
    "destruction": "Destruction",
}
_TRACED_FROM = {
    "direct_forward": "DirFrom",
    "direct_back": "DirTo",
    "indirect_forward": "IndFrom",
    "indirect_back": "IndTo",
}
_KINDS = tuple(EVENTS)
_NO_SOURCE = ",,,,"
_EVENTS_AT_ONCE = 50_000


class _Event(NamedTuple):
    day: int
    kind: str
    detail: str
    unit: int
    other: int
    zone: int
    other_zone: int


class _Cells(NamedTuple):
    raw_id: str
    id: str
    production_type: str
    size: int
    place: str
    fixed_place: str


class _UnitCells(dict[int, _Cells]):
    """Each unit's cells, made when first needed: most units never appear."""

    def __init__(self, population: Population) -> None:
        self._population, self._ids = population, id_text(population)
        self._types = [text_cell(name) for name in population.production_types]

    def __missing__(self, unit: int) -> _Cells:
        population, label = self._population, self._ids[unit]
        lat, lon = float(population.lat[unit]), float(population.lon[unit])
        kind, size = self._types[population.type_codes[unit]], int(population.sizes[unit])
        self[unit] = _Cells(label, text_cell(label), kind, size, f"{lat:g},{lon:g}", f"{lat:.3f},{lon:.4f}")
        return self[unit]


class Logs:
    """Writes the files of one iteration into a folder, from that iteration's events."""

    def __init__(self, events: Columns, *, iteration: int, outline: Outline, folder: Path) -> None:
        self._events, self._iteration, self._folder = events, iteration, folder
        self._units = _UnitCells(outline.population)
        # The background's rank is -1.
        self._zones = [*map(text_cell, outline.zones), ""]

    def write_states(self, last_day: int) -> None:
        """A row a day for each unit that is not susceptible."""
        self._write("states", _STATES_HEADER, self._state_lines(last_day))

    def write_events(self) -> None:
        """What the authorities found and did."""
        self._write("daily_events", _EVENTS_HEADER, self._event_lines())

    def write_exposures(self) -> None:
        """Contacts, adequate airborne exposures, and infections."""
        self._write("daily_exposures", _EXPOSURES_HEADER, self._exposure_lines())

    def _write(self, stem: str, header: str, lines: Iterable[str]) -> None:
        with (
            replacing(self._folder / f"{stem}_{self._iteration}.csv") as temporary,
            temporary.open("w", encoding="utf-8", newline="") as file,
        ):
            file.write(f"{header}\n")
            file.writelines(lines)

    def _state_lines(self, last_day: int) -> Iterator[str]:
        changes = of_kinds(self._events, ["state"])
        units, slots = np.unique(self._events["unit"][changes], return_inverse=True)
        states = self._events["detail"][changes].tolist()
        day_ends = np.searchsorted(self._events["day"][changes], np.arange(last_day + 1), side="right").tolist()
        endings, listed = np.empty(len(units), object), np.zeros(len(units), bool)
        for day in range(1, last_day + 1):
            for change in range(day_ends[day - 1], day_ends[day]):
                slot, state = slots[change], states[change]
                cells = self._units[int(units[slot])]
                endings[slot], listed[slot] = f"{cells.id},{LETTERS[state]},{cells.fixed_place}\n", state != 0
            yield f"{self._iteration},{day},".join(["", *endings[listed].tolist()])

    def _event_lines(self) -> Iterator[str]:
        for event in self._each(_EVENT_TYPES):
            unit = self._units[event.unit]
            if event.kind in ("trace", "trace_failed"):
                reason = quoted(_TRACED_FROM[event.detail] + self._units[event.other].raw_id)
            else:
                reason = ADSM_PARTS[event.detail]
            yield (
                f"{self._iteration},{event.day},{_EVENT_TYPES[event.kind]},{reason},"
                f"{unit.id},{unit.production_type},{unit.size},{unit.place},{self._zones[event.zone]}\n"
            )

    def _exposure_lines(self) -> Iterator[str]:
        for event in self._each(["exposure", "adequate_exposure", "infection"]):
            start, recipient = f"{self._iteration},{event.day}", self._end(event.unit, event.zone)
            if event.kind != "infection":
                source = self._end(event.other, event.other_zone)
                yield f"{start},Exposure,{ADSM_PARTS[event.detail]},{source},{recipient}\n"
            elif event.detail == "initial":
                yield f"{start},Exposure,Ini,{_NO_SOURCE},{recipient}\n"
                yield f"{start},Infection,Ini,{_NO_SOURCE},{recipient}\n"
            else:
                yield f"{start},Infection,,{_NO_SOURCE},{recipient}\n"

    def _end(self, unit: int, zone: int) -> str:
        cells = self._units[unit]
        return f"{cells.id},{cells.production_type},{cells.place},{self._zones[zone]}"

    def _each(self, kinds: Iterable[str]) -> Iterator[_Event]:
        rows = of_kinds(self._events, kinds)
        for start in range(0, len(rows), _EVENTS_AT_ONCE):
            columns = (self._events[name][rows[start : start + _EVENTS_AT_ONCE]].tolist() for name in _Event._fields)
            for day, code, detail, *rest in zip(*columns, strict=True):
                yield _Event(day, _KINDS[code], EVENTS[_KINDS[code]][detail], *rest)


def of_kinds(events: Columns, kinds: Iterable[str]) -> NDArray[np.intp]:
    """The rows of the events of these kinds."""
    return np.flatnonzero(np.isin(events["kind"], [_KINDS.index(kind) for kind in kinds]))
