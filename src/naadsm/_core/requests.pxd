from libc.stdint cimport int32_t, uint64_t

from .state cimport State


cdef void propose_vaccination_ring(State* s, int32_t centre_unit, uint64_t luck) noexcept nogil
cdef void accept_requests(State* s) noexcept nogil
cdef void close_requests_for_today(State* s) noexcept nogil
