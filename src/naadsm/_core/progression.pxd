from libc.stdint cimport int32_t

from .state cimport State


cdef void set_state(State* s, int32_t unit, int state) noexcept nogil
cdef void begin_vaccinations(State* s) noexcept nogil
cdef void begin_infections(State* s) noexcept nogil
cdef void progress(State* s) noexcept nogil
