# Quarantine: ordered at any time of a day, in force from the next, for good.

from libc.stdint cimport int32_t

from .codes cimport COUNT_QUARANTINED, DESTROYED, DIRECT, LOG_QUARANTINE, NONE
from .recipients cimport close_to_contact
from .state cimport QUARANTINE_ORDERED, QUARANTINED, State, has, mark, prefetch_unit
from .support cimport prefetch
from .tally cimport count, log


cdef inline void quarantine(State* s, int32_t unit) noexcept nogil:
    if not has(s, unit, QUARANTINE_ORDERED) and s.statuses[unit].state != DESTROYED:
        mark(s, unit, QUARANTINE_ORDERED)
        count(s, COUNT_QUARANTINED, unit)
        log(s, LOG_QUARANTINE, NONE, unit, NONE)
        s.quarantined.push_back(unit)
        prefetch(&s.land.type_lanes[s.land.units[unit].site])


cdef inline void begin_quarantines(State* s) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(s.quarantined.size()):
        prefetch_unit(s, s.quarantined[min(i + 8, s.quarantined.size() - 1)])
        mark(s, s.quarantined[i], QUARANTINED)
        close_to_contact(s, s.quarantined[i], DIRECT)
    s.quarantined.clear()
