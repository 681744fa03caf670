from libc.stdint cimport int32_t

from .state cimport State


cdef void close_to_contact(State* s, int32_t unit, int route) noexcept nogil
cdef int32_t choose_recipient(
    State* s, int32_t source, int route, int kind, double km, double pick
) noexcept nogil
