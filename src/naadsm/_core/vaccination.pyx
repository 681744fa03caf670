"""The vaccination teams' work: a caller's orders first, then ring by ring."""

from libc.stdint cimport int32_t

from .capacity cimport capacity_has_ended, capacity_on
from .charts cimport Chart
from .codes cimport COUNT_VACCINATED, LOG_VACCINATION, NONE, SUSCEPTIBLE, VACCINATED_BY_ORDER, VACCINATED_IN_RING
from .grid cimport remove_disc
from .model cimport Start
from .priority cimport file_waiting_units, home_of_best_unit, take_best, unfile_all
from .rings cimport find_homes
from .state cimport (
    AWAITING_ORDERED_VACCINATION, AWAITING_RING_VACCINATION, EVER_VACCINATED, Member, Order, Ring, Vaccination, Waiter,
    has, known_history, mark,
)
from .support cimport prefetch, prefetch_lines
from .tally cimport count, log
from .waiting cimport cancel_order, cancel_requests, expire_requests, prefetch_queued, use_oldest_request, waiter_of


cdef inline bint is_due(State* s, int32_t unit) noexcept nogil:
    cdef int32_t interval = max(s.rules.types[s.land.units[unit].type].days_between_vaccinations, 1)
    return (not has(s, unit, EVER_VACCINATED)) | (s.day - s.vaccination.tickets[unit].vaccinated_on >= interval)


cdef inline bint vaccinate(State* s, int32_t unit, int reason, int32_t requested_on) noexcept nogil:
    """Return whether it used capacity, which a unit vaccinated too recently does not."""
    if not is_due(s, unit):
        return False
    s.vaccination.tickets[unit].vaccinated_on = s.day
    mark(s, unit, EVER_VACCINATED)
    count(s, COUNT_VACCINATED + reason, unit)
    log(s, LOG_VACCINATION, reason, unit, NONE)
    s.vaccinated.push_back(Start(unit, SUSCEPTIBLE, 0, 0))
    s.today.vaccination_wait_sum += s.day - requested_on
    s.today.vaccination_wait_max = max(s.today.vaccination_wait_max, s.day - requested_on)
    return True


cdef inline bint serve(State* s, Waiter* waiter) noexcept nogil:
    cdef int32_t unit = waiter.unit
    return vaccinate(s, unit, VACCINATED_IN_RING, use_oldest_request(s, waiter))


cdef int32_t serve_orders(State* s, int32_t capacity) noexcept nogil:
    cdef Order order
    while capacity > 0 and s.vaccination.orders_waiting > 0:
        order = s.vaccination.orders[s.vaccination.first_order]
        s.vaccination.first_order += 1
        if has(s, order.unit, AWAITING_ORDERED_VACCINATION):
            cancel_order(s, order.unit)
            capacity -= vaccinate(s, order.unit, VACCINATED_BY_ORDER, order.day)
    return capacity


cdef void begin_at_best_unit(State* s) noexcept nogil:
    cdef int32_t home = home_of_best_unit(s)
    s.vaccination.turn = 0
    while s.vaccination.active_rings[s.vaccination.turn] != home:
        s.vaccination.turn += 1


cdef bint serve_ring(State* s, Ring* ring, int32_t* capacity) noexcept nogil:
    """Return whether the ring had a unit to serve."""
    cdef int32_t unit = take_best(s, ring)
    while unit != NONE and waiter_of(s, unit).in_hole:
        cancel_requests(s, unit)
        unit = take_best(s, ring)
    if unit != NONE:
        capacity[0] -= serve(s, waiter_of(s, unit))
    return unit != NONE


cdef inline Ring* ring_at_turn(Vaccination* vaccination, Py_ssize_t turn) noexcept nogil:
    return &vaccination.rings[vaccination.active_rings[vaccination.rota[min(turn, vaccination.rota.size() - 1)]]]


cdef inline void prefetch_turns(State* s, Py_ssize_t turn) noexcept nogil:
    """Each of the coming turns is one link further along the way from a ring to its best unit."""
    prefetch(&ring_at_turn(&s.vaccination, turn + 6).members)
    cdef Ring* ring = ring_at_turn(&s.vaccination, turn + 4)
    prefetch_lines(ring.members.data(), min(ring.members.size(), 7) * sizeof(Member))
    prefetch(ring.members.data() + max(ring.members.size() - 1, 0))
    ring = ring_at_turn(&s.vaccination, turn + 2)
    if not ring.members.empty():
        prefetch_queued(s, ring.members[0].unit)
    ring = ring_at_turn(&s.vaccination, turn + 1)
    if not ring.members.empty() and has(s, ring.members[0].unit, AWAITING_RING_VACCINATION):
        prefetch(waiter_of(s, ring.members[0].unit))


cdef void serve_rings(State* s, int32_t capacity) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    cdef int32_t rings = vaccination.active_rings.size(), position
    cdef Py_ssize_t i, kept
    file_waiting_units(s)
    # The rings that may still have a unit, in the order of their turns.
    vaccination.rota.clear()
    for position in range(vaccination.turn, vaccination.turn + rings):
        vaccination.rota.push_back(position if position < rings else position - rings)
    while capacity > 0 and not vaccination.rota.empty():
        kept = 0
        for i in range(vaccination.rota.size()):
            prefetch_turns(s, i)
            position = vaccination.rota[i]
            if serve_ring(s, &vaccination.rings[vaccination.active_rings[position]], &capacity):
                vaccination.turn = position + 1 if position + 1 < rings else 0
                vaccination.rota[kept] = position
                kept += 1
                if capacity == 0:
                    break
        vaccination.rota.resize(kept)


cdef bint can_serve_everyone(State* s, int32_t capacity) noexcept nogil:
    cdef Py_ssize_t i
    if s.vaccination.waiters.size() < capacity:
        return True
    for i in range(s.vaccination.waiters.size()):
        prefetch_queued(s, s.vaccination.waiters[min(i + 8, s.vaccination.waiters.size() - 1)].unit)
        capacity -= is_due(s, s.vaccination.waiters[i].unit)
        if capacity == 0:
            return False
    return True


cdef void serve_everyone(State* s) noexcept nogil:
    """As `serve_rings` with capacity to spare, when the order decides nothing but where the turn ends."""
    cdef Vaccination* vaccination = &s.vaccination
    cdef int32_t rings = vaccination.active_rings.size(), first = vaccination.turn, most = 1, position
    cdef Py_ssize_t i
    cdef Waiter* waiter
    cdef Ring* ring
    for i in range(rings):
        vaccination.rings[vaccination.active_rings[i]].served = 0
    # Backward, since a unit that leaves is replaced by the last.
    for i in range(vaccination.waiters.size() - 1, -1, -1):
        prefetch_queued(s, vaccination.waiters[max(i - 8, 0)].unit)
        waiter = &vaccination.waiters[i]
        if waiter.in_hole:
            cancel_requests(s, waiter.unit)
        else:
            vaccination.rings[waiter.home].served += 1
            serve(s, waiter)
    unfile_all(s)
    # The last turn would have gone to the last of the rings with the most units.
    for position in range(first, first + rings):
        ring = &vaccination.rings[vaccination.active_rings[position if position < rings else position - rings]]
        if ring.served >= most:
            most, vaccination.turn = ring.served, (position + 1) % rings


cdef void serve_requests(State* s, int32_t capacity) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    cdef bint spare = can_serve_everyone(s, capacity)
    if spare and vaccination.requested.units == vaccination.waiters.size() and not s.rules.has_annuli:
        # The queue empties and all rings retire, so nobody's place in them matters.
        while not vaccination.waiters.empty():
            prefetch_queued(s, vaccination.waiters[max(vaccination.waiters.size() - 8, 0)].unit)
            serve(s, &vaccination.waiters.back())
        vaccination.homeless.clear()
        vaccination.unfiled.clear()
        return
    find_homes(s)
    if vaccination.turn == NONE:
        begin_at_best_unit(s)
    if spare:
        serve_everyone(s)
    else:
        serve_rings(s, capacity)


cdef void retire_empty_rings(State* s) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    cdef Py_ssize_t i, kept = 0
    cdef Ring* ring
    for i in range(vaccination.active_rings.size()):
        ring = &vaccination.rings[vaccination.active_rings[i]]
        if ring.waiting > 0:
            vaccination.active_rings[kept] = vaccination.active_rings[i]
            kept += 1
        else:
            remove_disc(&vaccination.grid, vaccination.active_rings[i])
            known_history(s, ring.centre).ring = NONE
    vaccination.active_rings.resize(kept)
    vaccination.turn = max(min(vaccination.turn, kept - 1), 0)


cdef inline Chart* capacity_chart(State* s) noexcept nogil:
    return &s.rules.charts[s.rules.settings.vaccination_capacity[s.vaccination.programmes > 1]]


cdef inline int32_t capacity_day(State* s) noexcept nogil:
    cdef int32_t clock_from = s.vaccination.clock_from if s.vaccination.running else s.vaccination.orders_clock_from
    return s.day - clock_from - 1


cdef void vaccinate_from_queue(State* s) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    if not vaccination.running:
        expire_requests(s)
        if vaccination.orders_waiting == 0:
            return
    s.today.vaccination_capacity = capacity_on(capacity_chart(s), vaccination.capacity, capacity_day(s))
    cdef int32_t capacity = serve_orders(s, s.today.vaccination_capacity)
    if vaccination.running and capacity > 0 and not vaccination.waiters.empty():
        serve_requests(s, capacity)
        retire_empty_rings(s)


cdef bint vaccination_pending(State* s) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    if vaccination.orders_waiting == 0 and (not vaccination.running or vaccination.waiters.empty()):
        return False
    if vaccination.started_on == s.day and vaccination.capacity == NONE:
        return True  # the teams have not started yet
    return not capacity_has_ended(capacity_chart(s), vaccination.capacity, capacity_day(s))
