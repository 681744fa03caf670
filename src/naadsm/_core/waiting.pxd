# Who is waiting for vaccine, with which requests.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint64_t

from .codes cimport COUNT_VACCINATION_QUEUE, COUNT_VACCINATION_REQUESTS, NONE
from .landscape cimport Unit
from .state cimport (
    AWAITING_ORDERED_VACCINATION, AWAITING_RING_VACCINATION, State, Waiter, has, mark, prefetch_unit, unmark,
)
from .support cimport prefetch
from .tally cimport tally


cdef void add_further_request(State* s, Waiter* waiter) noexcept nogil
cdef void cancel_requests(State* s, int32_t unit) noexcept nogil
cdef void refuse_requests(State* s, int32_t unit) noexcept nogil
cdef void expire_requests(State* s) noexcept nogil
cdef void add_order(State* s, int32_t unit) noexcept nogil
cdef void cancel_order(State* s, int32_t unit) noexcept nogil


cdef inline Waiter* waiter_of(State* s, int32_t unit) noexcept nogil:
    """Of a unit that is AWAITING_RING_VACCINATION. The pointer lasts until any unit joins or leaves."""
    return &s.vaccination.waiters[s.vaccination.tickets[unit].waiter]


cdef inline void prefetch_queued(State* s, int32_t unit) noexcept nogil:
    prefetch_unit(s, unit)
    prefetch(&s.vaccination.tickets[unit])


cdef inline void unfile(State* s, Waiter* waiter) noexcept nogil:
    """Call when a unit's home or priority changes. It is filed again when the order is next needed."""
    s.vaccination.unfiled.push_if(waiter.entry != NONE, waiter.unit)
    waiter.entry = NONE


cdef inline void count_request(State* s, int32_t unit, int sign, bint is_only) noexcept nogil:
    """With a unit's only request or order, the unit itself joins or leaves the queue."""
    cdef Unit herd = s.land.units[unit]
    tally(s, COUNT_VACCINATION_REQUESTS, herd.type, sign, sign * herd.size)
    s.vaccination.requested.units += sign
    s.vaccination.requested.animals += sign * herd.size
    if is_only:
        tally(s, COUNT_VACCINATION_QUEUE, herd.type, sign, sign * herd.size)
        s.vaccination.waiting += sign


cdef inline void note_peak(State* s) noexcept nogil:
    """Call after adding requests."""
    s.today.vaccination_peak_requests = max(s.today.vaccination_peak_requests, s.vaccination.requested.units)
    s.today.vaccination_peak_animals = max(s.today.vaccination_peak_animals, s.vaccination.requested.animals)


cdef inline void add_first_request(State* s, int32_t unit, uint64_t turn, bint suppressive) noexcept nogil:
    cdef uint64_t joined = <uint64_t>s.round << 32 | turn >> 32
    count_request(s, unit, 1, not has(s, unit, AWAITING_ORDERED_VACCINATION))
    mark(s, unit, AWAITING_RING_VACCINATION)
    s.vaccination.tickets[unit].waiter = s.vaccination.waiters.size()
    s.vaccination.unfiled.push_back(unit)
    s.vaccination.homeless.push_back(unit)
    s.vaccination.waiters.push_back(
        Waiter(unit, s.day, s.day, NONE, NONE, NONE, NONE, suppressive, False, INFINITY, -1, INFINITY, joined)
    )


cdef inline int32_t use_oldest_request(State* s, Waiter* waiter) noexcept nogil:
    """Return the day that it was made. With its last request, the last waiter takes a unit's place in the list."""
    cdef int32_t unit = waiter.unit, day = waiter.oldest_day
    if waiter.second != NONE:
        count_request(s, unit, -1, False)
        waiter.oldest_day = s.vaccination.requests[waiter.second].day
        waiter.second = s.vaccination.requests[waiter.second].following
        unfile(s, waiter)
        return day
    count_request(s, unit, -1, not has(s, unit, AWAITING_ORDERED_VACCINATION))
    unmark(s, unit, AWAITING_RING_VACCINATION)
    if waiter.home != NONE:
        s.vaccination.rings[waiter.home].waiting -= 1
    waiter[0] = s.vaccination.waiters.back()
    s.vaccination.tickets[waiter.unit].waiter = s.vaccination.tickets[unit].waiter
    s.vaccination.waiters.pop_back()
    return day
