from libc.stdint cimport int32_t

from .state cimport Case, State


cdef void start_blowing(State* s) noexcept nogil
cdef void stop_blowing(State* s, int32_t unit) noexcept nogil
cdef void remove_from_plumes(State* s, int32_t unit) noexcept nogil
cdef void withdraw_cover(State* s) noexcept nogil
cdef void spread_by_air(State* s) noexcept nogil
