"""Hands the recorded rows to Python as columns."""

import numpy as np


# NumPy's aligned layout is the compiler's, which `columns` checks.
ITERATION = np.dtype([
    ("iteration", "i4"), ("days", "i4"), ("stop_reason", "i4"), ("disease_days", "i4"),
    ("infected_units_at_detection", "i8"), ("infected_animals_at_detection", "i8"), ("vaccination_start_day", "i4"),
    ("destruction_queue_peak", "i4"), ("vaccination_queue_peak", "i4"),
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
INDEX_CASE = np.dtype([("iteration", "i4"), ("unit", "i4"), ("state", "i4")])
EVENT = np.dtype([
    ("iteration", "i4"), ("day", "i4"), ("unit", "i4"), ("other", "i4"), ("kind", "i2"), ("detail", "i2"),
    ("zone", "i2"), ("other_zone", "i2"),
])
UNIT_COLUMNS = ("unit", "infected", "detected", "destroyed", "vaccinated", "in_zone", "zone_focus")


cdef object view(void* rows, Py_ssize_t size, dtype):
    if size == 0:
        return np.empty(0, dtype)
    return np.frombuffer(<char[:size]><char*>rows, dtype)


cdef dict columns(void* rows, Py_ssize_t count, Py_ssize_t row_size, dtype):
    if dtype.itemsize != row_size:
        raise RuntimeError(f"rows of {row_size} bytes do not match {dtype}")
    table = view(rows, count * row_size, dtype)
    return {name: table[name].copy() for name in dtype.names}


cdef object column(void* values, Py_ssize_t count, dtype):
    return view(values, count * np.dtype(dtype).itemsize, dtype).copy()


cdef dict take_tally(Tally* tally):
    cdef Py_ssize_t rows = tally.day.size()
    cdef dict table = {
        "iteration": column(tally.iteration.data(), rows, np.int32),
        "day": column(tally.day.data(), rows, np.int32),
        "counter": column(tally.counter.data(), rows, np.int16),
        "type": column(tally.type.data(), rows, np.int16),
        "units": column(tally.units.data(), rows, np.int64),
        "animals": column(tally.animals.data(), rows, np.int64),
    }
    tally.iteration.clear()
    tally.day.clear()
    tally.counter.clear()
    tally.type.clear()
    tally.units.clear()
    tally.animals.clear()
    return table


cdef dict take_units(UnitLedger* ledger, Land* land):
    table = np.empty((len(UNIT_COLUMNS), ledger.listed.size()), np.int32)
    cdef int32_t[:, ::1] values = table
    cdef UnitCounts counts
    cdef Py_ssize_t row
    cdef int32_t unit
    for row in range(ledger.listed.size()):
        unit = ledger.listed[row]
        counts = ledger.counts[unit]
        values[0, row], values[1, row], values[2, row] = land.units[unit].position, counts.infected, counts.detected
        values[3, row], values[4, row] = counts.destroyed, counts.vaccinated
        values[5, row], values[6, row] = ledger.in_zone[unit] - 1, counts.zone_focus
        ledger.counts[unit], ledger.in_zone[unit] = UnitCounts(0, 0, 0, 0, 0), 0
    ledger.listed.clear()
    return dict(zip(UNIT_COLUMNS, table, strict=True))


cdef dict collect(Ledger* ledger, Land* land):
    """Return the tables, and empty the ledger."""
    cdef dict tables = {
        "iterations": columns(ledger.iterations.data(), ledger.iterations.size(), sizeof(IterationRow), ITERATION),
        "totals": view(ledger.totals.data(), ledger.totals.size() * sizeof(Total), np.int64).copy(),
        "tally": take_tally(&ledger.tally),
        "days": columns(ledger.days.data(), ledger.days.size(), sizeof(DayRow), DAY),
        "zones": columns(ledger.zones.data(), ledger.zones.size(), sizeof(ZoneRow), ZONE),
        "units": take_units(ledger.units, land),
        "index_cases": columns(ledger.index_cases.data(), ledger.index_cases.size(), sizeof(IndexRow), INDEX_CASE),
        "events": columns(ledger.events.data(), ledger.events.size(), sizeof(EventRow), EVENT),
    }
    ledger.iterations.clear()
    ledger.totals.clear()
    ledger.days.clear()
    ledger.zones.clear()
    ledger.index_cases.clear()
    ledger.events.clear()
    return tables
