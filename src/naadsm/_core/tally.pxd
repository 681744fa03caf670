# Counts and logs what happens.

from libc.stdint cimport int32_t, int64_t

from .ledger cimport Count
from .state cimport State


cdef void add_event(State* s, int kind, int detail, int32_t unit, int32_t other) noexcept nogil
cdef void close_day(State* s) noexcept nogil
cdef void close_iteration(State* s) noexcept nogil


cdef inline void tally(State* s, int counter, int kind, int64_t units, int64_t animals) noexcept nogil:
    cdef Count* cell = &s.counts[counter * s.types + kind]
    cell.units += units
    cell.animals += animals
    s.counted[counter] = True


cdef inline void count(State* s, int counter, int32_t unit) noexcept nogil:
    tally(s, counter, s.land.units[unit].type, 1, s.land.units[unit].size)


cdef inline void uncount(State* s, int counter, int32_t unit) noexcept nogil:
    tally(s, counter, s.land.units[unit].type, -1, -s.land.units[unit].size)


cdef inline void log(State* s, int kind, int detail, int32_t unit, int32_t other) noexcept nogil:
    if s.ledger.logs_events:
        add_event(s, kind, detail, unit, other)
