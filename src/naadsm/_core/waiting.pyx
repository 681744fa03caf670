"""Who is waiting for vaccine, with which requests."""

from libc.math cimport INFINITY

from .codes cimport COUNT_VACCINATION_QUEUE, COUNT_VACCINATION_REQUESTS, NONE
from .state cimport (
    AWAITING_ORDERED_VACCINATION, AWAITING_RING_VACCINATION, Order, Request, Vaccination, has, mark, unmark,
)
from .tally cimport count, tally, uncount


cdef enum:
    AWAITING_VACCINATION = AWAITING_RING_VACCINATION | AWAITING_ORDERED_VACCINATION


cdef void count_request(State* s, int32_t unit, int sign) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    tally(s, COUNT_VACCINATION_REQUESTS, s.land.units[unit].type, sign, sign * s.land.units[unit].size)
    vaccination.requested.units += sign
    vaccination.requested.animals += sign * s.land.units[unit].size
    if sign > 0:
        s.today.vaccination_peak_requests = max(s.today.vaccination_peak_requests, vaccination.requested.units)
        s.today.vaccination_peak_animals = max(s.today.vaccination_peak_animals, vaccination.requested.animals)


cdef void join_queue(State* s, int32_t unit, int flag) noexcept nogil:
    if not has(s, unit, AWAITING_VACCINATION):
        count(s, COUNT_VACCINATION_QUEUE, unit)
        s.vaccination.waiting += 1
    mark(s, unit, flag)


cdef void leave_queue(State* s, int32_t unit, int flag) noexcept nogil:
    unmark(s, unit, flag)
    if not has(s, unit, AWAITING_VACCINATION):
        uncount(s, COUNT_VACCINATION_QUEUE, unit)
        s.vaccination.waiting -= 1


cdef void add_request(State* s, int32_t unit, uint64_t turn) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    cdef int32_t request = vaccination.requests.size()
    cdef Waiter* waiter
    vaccination.requests.push_back(Request(s.day, NONE))
    count_request(s, unit, 1)
    if has(s, unit, AWAITING_RING_VACCINATION):
        waiter = waiter_of(s, unit)
        vaccination.requests[waiter.newest].following = request
        waiter.newest = request
        if s.rules.serves_newest:
            unfile(s, waiter)
        return
    join_queue(s, unit, AWAITING_RING_VACCINATION)
    known_history(s, unit).waiter = vaccination.waiters.size()
    vaccination.unfiled.push_back(unit)
    cdef uint64_t joined = <uint64_t>s.round << 32 | turn >> 32
    vaccination.waiters.push_back(
        Waiter(unit, request, request, NONE, NONE, False, False, INFINITY, -1, INFINITY, joined)
    )


cdef int32_t use_oldest_request(State* s, int32_t unit) noexcept nogil:
    """Return the day that it was made. With its last request, all is forgotten of a unit's place in the rings."""
    cdef Vaccination* vaccination = &s.vaccination
    cdef Waiter* waiter = waiter_of(s, unit)
    cdef Request request = vaccination.requests[waiter.oldest]
    count_request(s, unit, -1)
    waiter.oldest = request.following
    if request.following == NONE:
        if waiter.home != NONE:
            vaccination.rings[waiter.home].waiting -= 1
        leave_queue(s, unit, AWAITING_RING_VACCINATION)
        known_history(s, vaccination.waiters.back().unit).waiter = known_history(s, unit).waiter
        waiter[0] = vaccination.waiters.back()
        vaccination.waiters.pop_back()
    else:
        unfile(s, waiter)
    return request.day


cdef void cancel_requests(State* s, int32_t unit) noexcept nogil:
    while has(s, unit, AWAITING_RING_VACCINATION):
        use_oldest_request(s, unit)


cdef void expire_requests(State* s) noexcept nogil:
    """On a day that begins with no programme: drop what is too old to be honoured, or was made before a stop."""
    cdef Vaccination* vaccination = &s.vaccination
    cdef int32_t unit, keep_from = max(s.day - s.rules.settings.retrospective_days, vaccination.stopped_on + 1)
    cdef Py_ssize_t i
    # Backward, since a unit that leaves is replaced by the last.
    for i in range(vaccination.waiters.size() - 1, -1, -1):
        unit = vaccination.waiters[i].unit
        while has(s, unit, AWAITING_RING_VACCINATION):
            if vaccination.requests[vaccination.waiters[i].oldest].day >= keep_from:
                break
            use_oldest_request(s, unit)


cdef void add_order(State* s, int32_t unit) noexcept nogil:
    if not has(s, unit, AWAITING_ORDERED_VACCINATION):
        join_queue(s, unit, AWAITING_ORDERED_VACCINATION)
        count_request(s, unit, 1)
        s.vaccination.orders.push_back(Order(unit, s.day))
        s.vaccination.orders_waiting += 1


cdef void cancel_order(State* s, int32_t unit) noexcept nogil:
    if has(s, unit, AWAITING_ORDERED_VACCINATION):
        leave_queue(s, unit, AWAITING_ORDERED_VACCINATION)
        count_request(s, unit, -1)
        s.vaccination.orders_waiting -= 1
