"""Who is waiting for vaccine, with which requests."""

from .state cimport NEVER_AGAIN, Order, Request, Vaccination


cdef void add_further_request(State* s, Waiter* waiter) noexcept nogil:
    cdef int32_t request = s.vaccination.requests.size()
    s.vaccination.requests.push_back(Request(s.day, NONE))
    count_request(s, waiter.unit, 1, False)
    if waiter.second == NONE:
        waiter.second = request
    else:
        s.vaccination.requests[waiter.last].following = request
    waiter.last, waiter.newest_day = request, s.day
    if s.rules.serves_newest:
        unfile(s, waiter)


cdef void cancel_requests(State* s, int32_t unit) noexcept nogil:
    while has(s, unit, AWAITING_RING_VACCINATION):
        use_oldest_request(s, waiter_of(s, unit))


cdef void refuse_requests(State* s, int32_t unit) noexcept nogil:
    """Those that it has, and all later ones. The unit must have a history."""
    cancel_requests(s, unit)
    s.statuses[unit].requested = NEVER_AGAIN


cdef void expire_requests(State* s) noexcept nogil:
    """On a day that begins with no programme: drop what is too old to be honoured, or was made before a stop."""
    cdef Vaccination* vaccination = &s.vaccination
    cdef int32_t unit, keep_from = max(s.day - s.rules.settings.retrospective_days, vaccination.stopped_on + 1)
    cdef Py_ssize_t i
    # Backward, since a unit that leaves is replaced by the last.
    for i in range(vaccination.waiters.size() - 1, -1, -1):
        unit = vaccination.waiters[i].unit
        while has(s, unit, AWAITING_RING_VACCINATION) and vaccination.waiters[i].oldest_day < keep_from:
            use_oldest_request(s, &vaccination.waiters[i])


cdef void add_order(State* s, int32_t unit) noexcept nogil:
    if not has(s, unit, AWAITING_ORDERED_VACCINATION):
        mark(s, unit, AWAITING_ORDERED_VACCINATION)
        count_request(s, unit, 1, not has(s, unit, AWAITING_RING_VACCINATION))
        note_peak(s)
        s.vaccination.orders.push_back(Order(unit, s.day))
        s.vaccination.orders_waiting += 1


cdef void cancel_order(State* s, int32_t unit) noexcept nogil:
    if has(s, unit, AWAITING_ORDERED_VACCINATION):
        unmark(s, unit, AWAITING_ORDERED_VACCINATION)
        count_request(s, unit, -1, not has(s, unit, AWAITING_RING_VACCINATION))
        s.vaccination.orders_waiting -= 1
