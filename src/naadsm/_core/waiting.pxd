# Who is waiting for vaccine, with which requests.

from libc.stdint cimport int32_t, uint64_t

from .codes cimport NONE
from .state cimport State, Waiter, known_history


cdef void add_request(State* s, int32_t unit, uint64_t turn) noexcept nogil
cdef int32_t use_oldest_request(State* s, int32_t unit) noexcept nogil
cdef void cancel_requests(State* s, int32_t unit) noexcept nogil
cdef void expire_requests(State* s) noexcept nogil
cdef void add_order(State* s, int32_t unit) noexcept nogil
cdef void cancel_order(State* s, int32_t unit) noexcept nogil


cdef inline Waiter* waiter_of(State* s, int32_t unit) noexcept nogil:
    """Of a unit that is AWAITING_RING_VACCINATION. The pointer lasts until any unit joins or leaves."""
    return &s.vaccination.waiters[known_history(s, unit).waiter]


cdef inline void unfile(State* s, Waiter* waiter) noexcept nogil:
    """Call when a unit's home or priority changes. It is filed again when the order is next needed."""
    if waiter.entry != NONE:
        waiter.entry = NONE
        s.vaccination.unfiled.push_back(waiter.unit)
