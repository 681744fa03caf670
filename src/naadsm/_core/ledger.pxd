# The rows that an iteration records. `simulation/records.py` says what each column means.

from libc.stdint cimport int16_t, int32_t, int64_t

from .landscape cimport Land
from .support cimport List


cdef struct Count:
    int64_t units
    int64_t animals

cdef struct Total:
    int64_t units
    int64_t animals
    int64_t unit_days  # until the iteration is closed: the sum of change * day
    int64_t animal_days
    int64_t first_day
    int64_t last_day

cdef cppclass Tally:  # by far the largest table, so it is kept in columns from the start
    List[int32_t] iteration
    List[int32_t] day
    List[int16_t] counter
    List[int16_t] type
    List[int64_t] units
    List[int64_t] animals

cdef struct DayRow:
    int32_t iteration
    int32_t day
    double prevalence
    int64_t destruction_wait_sum
    int64_t vaccination_wait_sum
    int64_t vaccination_peak_requests
    int64_t vaccination_peak_animals
    int32_t destruction_capacity
    int32_t vaccination_capacity
    int32_t destruction_wait_max
    int32_t vaccination_wait_max
    int32_t vaccination_trigger
    int32_t vaccinating

cdef struct ZoneRow:
    int32_t iteration
    int32_t day
    int32_t zone
    int32_t pieces
    double area_km2
    double perimeter_km

cdef struct IterationRow:
    int32_t iteration
    int32_t days
    int32_t stop_reason
    int32_t disease_days
    int64_t infected_units_at_detection
    int64_t infected_animals_at_detection
    int32_t vaccination_start_day
    int32_t destruction_queue_peak
    int32_t vaccination_queue_peak

cdef struct UnitCounts:  # of iterations
    int32_t infected
    int32_t detected
    int32_t destroyed
    int32_t vaccinated
    int32_t zone_focus

cdef struct IndexRow:
    int32_t iteration
    int32_t unit
    int32_t state

cdef struct EventRow:
    int32_t iteration
    int32_t day
    int32_t unit
    int32_t other
    int16_t kind
    int16_t detail
    int16_t zone
    int16_t other_zone

cdef cppclass UnitLedger:
    List[int32_t] listed  # the units to which anything happened
    List[UnitCounts] counts  # of each unit
    List[int32_t] in_zone  # of each unit: 0 if it is not listed, else 1 + the iterations in which it was in a zone

cdef cppclass Ledger:  # all that was recorded since it was last collected
    bint logs_events
    bint logs_exposures
    List[IterationRow] iterations
    List[Total] totals
    Tally tally
    List[DayRow] days
    List[ZoneRow] zones
    UnitLedger* units  # the worker's: it is too large to copy, and empty until an iteration is closed
    List[IndexRow] index_cases
    List[EventRow] events


cdef dict collect(Ledger* ledger, Land* land)
