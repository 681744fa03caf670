"""Columns that say how each unit stands, in the population's order."""

import numpy as np

from libc.stdint cimport int32_t

from .codes cimport DESTROYED, NONE, VACCINE_IMMUNE
from .state cimport (
    AWAITING_DESTRUCTION, AWAITING_ORDERED_VACCINATION, AWAITING_RING_VACCINATION, DESTROYED_TODAY, EVER_VACCINATED,
    QUARANTINE_ORDERED, has, zone_of,
)


FLAGS = {
    "quarantined": QUARANTINE_ORDERED,
    "destroyed": DESTROYED_TODAY,
    "vaccinated": EVER_VACCINATED,
    "awaiting_destruction": AWAITING_DESTRUCTION,
    "awaiting_vaccination": AWAITING_RING_VACCINATION | AWAITING_ORDERED_VACCINATION,
}


cdef object flagged(State* s, int flags):
    column = np.zeros(s.statuses.size(), np.bool_)
    cdef unsigned char[::1] values = column.view(np.uint8)
    cdef Py_ssize_t i
    for i in range(s.histories.size()):
        values[s.land.units[s.histories[i].unit].position] = has(s, s.histories[i].unit, flags)
    return column


cdef object detection_days(State* s):
    column = np.zeros(s.statuses.size(), np.int32)
    cdef int32_t[::1] values = column
    cdef Py_ssize_t i
    for i in range(s.histories.size()):
        values[s.land.units[s.histories[i].unit].position] = max(s.histories[i].first_detected, 0)
    return column


cdef object states(State* s):
    column = np.zeros(s.statuses.size(), np.uint8)
    cdef unsigned char[::1] values = column
    cdef Py_ssize_t i
    for i in range(s.histories.size()):
        values[s.land.units[s.histories[i].unit].position] = s.statuses[s.histories[i].unit].state
    if s.day == 0:
        for i in range(s.infected.size()):
            values[s.land.units[s.infected[i].unit].position] = s.infected[i].state
        for i in range(s.vaccinated.size()):
            values[s.land.units[s.vaccinated[i].unit].position] = VACCINE_IMMUNE
        for i in range(s.destroyed.size()):
            values[s.land.units[s.destroyed[i]].position] = DESTROYED
    return column


cdef object zones(State* s):
    column = np.full(s.statuses.size(), NONE, np.int8)
    cdef signed char[::1] values = column
    cdef Py_ssize_t i
    cdef int32_t site, unit
    for i in range(s.changed_sites.size()):
        site = s.changed_sites[i]
        if s.places[site].depth > 0:
            for unit in range(s.land.sites[site].first_unit, s.land.sites[site].first_unit + s.land.sites[site].units):
                values[s.land.units[unit].position] = zone_of(s, site)
    return column


cdef object unit_column(State* s, str name):
    if name == "state":
        return states(s)
    if name == "zone":
        return zones(s)
    if name == "detection_day":
        return detection_days(s)
    return flagged(s, FLAGS[name])
