from libc.stdint cimport int32_t, uint64_t

from .state cimport State


cdef void request_destruction(State* s, int32_t unit, int reason, uint64_t luck) noexcept nogil
cdef void request_destruction_ring(State* s, int32_t centre_unit, uint64_t luck) noexcept nogil
cdef void destroy(State* s, int32_t unit, int reason) noexcept nogil
cdef void destroy_from_queue(State* s) noexcept nogil
cdef void remove_destroyed(State* s) noexcept nogil
cdef bint destruction_pending(State* s) noexcept nogil
