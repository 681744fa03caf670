from libc.stdint cimport int32_t

from .state cimport State


cdef void close_to_contact(State* s, int32_t unit, int route) noexcept nogil
cdef void choose_recipients(State* s) noexcept nogil
