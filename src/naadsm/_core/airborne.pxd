from libc.stdint cimport int32_t

from .state cimport Case, State


cdef void update_airborne_sources(State* s) noexcept nogil
cdef void remove_from_plumes(State* s, int32_t unit) noexcept nogil
cdef void withdraw_cover(State* s) noexcept nogil
cdef void spread_by_air(State* s) noexcept nogil
