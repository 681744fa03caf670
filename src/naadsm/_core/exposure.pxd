from libc.stdint cimport int32_t

from .model cimport Start
from .state cimport Exposure, State


cdef void send(State* s, Exposure* exposure, int delay) noexcept nogil
cdef void deliver_delayed(State* s) noexcept nogil
cdef void infect(State* s, Start start, int cause, int32_t source) noexcept nogil
cdef void settle_exposures(State* s) noexcept nogil
