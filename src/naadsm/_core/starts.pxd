from libc.stdint cimport int32_t, uint64_t

from .state cimport State


cdef void begin_iteration(State* s, uint64_t seed, int32_t iteration) noexcept nogil
cdef void change_future(State* s, uint64_t seed) noexcept nogil
