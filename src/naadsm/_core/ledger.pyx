"""Hands the recorded rows to Python as columns."""

import numpy as np


# NumPy's aligned layout is the compiler's, which `columns` checks.
ITERATION = np.dtype([
    ("iteration", "i4"), ("days", "i4"), ("stop_reason", "i4"), ("disease_days", "i4"),
    ("infected_units_at_detection", "i8"), ("infected_animals_at_detection", "i8"), ("vaccination_start_day", "i4"),
    ("destruction_queue_peak", "i4"), ("vaccination_queue_peak", "i4"),
], align=True)
TALLY = np.dtype([
    ("iteration", "i4"), ("day", "i4"), ("counter", "i2"), ("type", "i2"), ("units", "i8"), ("animals", "i8"),
], align=True)
DAY = np.dtype([
    ("iteration", "i4"), ("day", "i4"), ("prevalence", "f8"), ("destruction_wait_sum", "i8"),
    ("vaccination_wait_sum", "i8"), ("vaccination_peak_requests", "i8"), ("vaccination_peak_animals", "i8"),
    ("destruction_capacity", "i4"), ("vaccination_capacity", "i4"), ("destruction_wait_max", "i4"),
    ("vaccination_wait_max", "i4"), ("vaccination_trigger", "i4"), ("vaccinating", "i4"),
], align=True)
ZONE = np.dtype([
    ("iteration", "i4"), ("day", "i4"), ("zone", "i4"), ("pieces", "i4"), ("area_km2", "f8"), ("perimeter_km", "f8"),
], align=True)
UNIT = np.dtype([
    (name, "i4") for name in ("unit", "infected", "detected", "destroyed", "vaccinated", "in_zone", "zone_focus")
])
INDEX_CASE = np.dtype([("iteration", "i4"), ("unit", "i4"), ("state", "i4")])
EVENT = np.dtype([
    ("iteration", "i4"), ("day", "i4"), ("unit", "i4"), ("other", "i4"), ("kind", "i2"), ("detail", "i2"),
    ("zone", "i2"), ("other_zone", "i2"),
])


cdef object view(void* rows, Py_ssize_t size, dtype):
    if size == 0:
        return np.empty(0, dtype)
    return np.frombuffer(<char[:size]><char*>rows, dtype)


cdef dict columns(void* rows, Py_ssize_t count, Py_ssize_t row_size, dtype):
    if dtype.itemsize != row_size:
        raise RuntimeError(f"rows of {row_size} bytes do not match {dtype}")
    table = view(rows, count * row_size, dtype)
    return {name: table[name].copy() for name in dtype.names}


cdef dict collect(Ledger* ledger, Land* land):
    """Return the tables, and empty the ledger."""
    cdef Py_ssize_t i
    for i in range(ledger.units.size()):
        ledger.unit_slots[ledger.units[i].unit] = 0
        ledger.units[i].unit = land.units[ledger.units[i].unit].position
    cdef dict tables = {
        "iterations": columns(ledger.iterations.data(), ledger.iterations.size(), sizeof(IterationRow), ITERATION),
        "totals": view(ledger.totals.data(), ledger.totals.size() * sizeof(Total), np.int64).copy(),
        "tally": columns(ledger.tally.data(), ledger.tally.size(), sizeof(TallyRow), TALLY),
        "days": columns(ledger.days.data(), ledger.days.size(), sizeof(DayRow), DAY),
        "zones": columns(ledger.zones.data(), ledger.zones.size(), sizeof(ZoneRow), ZONE),
        "units": columns(ledger.units.data(), ledger.units.size(), sizeof(UnitRow), UNIT),
        "index_cases": columns(ledger.index_cases.data(), ledger.index_cases.size(), sizeof(IndexRow), INDEX_CASE),
        "events": columns(ledger.events.data(), ledger.events.size(), sizeof(EventRow), EVENT),
    }
    ledger.iterations.clear()
    ledger.totals.clear()
    ledger.tally.clear()
    ledger.days.clear()
    ledger.zones.clear()
    ledger.units.clear()
    ledger.index_cases.clear()
    ledger.events.clear()
    return tables
