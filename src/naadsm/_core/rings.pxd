from libc.stdint cimport int32_t

from .model cimport RingRule
from .state cimport State


cdef void activate_and_promote(State* s) noexcept nogil
cdef void find_homes(State* s) noexcept nogil


cdef inline RingRule* radii_of(State* s, int32_t site) noexcept nogil:
    return &s.rules.summaries[s.land.sites[site].type].widest


cdef inline double outermost(RingRule* radii) noexcept nogil:
    return max(radii.circle, radii.outer)
