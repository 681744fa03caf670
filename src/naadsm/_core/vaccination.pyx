"""The vaccination teams' work: a caller's orders first, then ring by ring."""

from libc.math cimport fabs
from libc.stdint cimport int32_t

from .capacity cimport capacity_has_ended, capacity_on
from .charts cimport Chart
from .codes cimport COUNT_VACCINATED, LOG_VACCINATION, NONE, SLACK, SUSCEPTIBLE, VACCINATED_BY_ORDER, VACCINATED_IN_RING
from .landscape cimport Unit
from .model cimport BY_TYPE, LARGEST, NEWEST, OLDEST, OUTSIDE_IN, SMALLEST, Start
from .state cimport (
    AWAITING_ORDERED_VACCINATION, AWAITING_RING_VACCINATION, EVER_VACCINATED, History, Member, Order, Ring, Vaccination,
    Waiter, has, history, mark,
)
from .tally cimport count, log
from .waiting cimport cancel_order, cancel_requests, expire_requests, use_oldest_request, waiter_of

cdef double IN_A_HOLE = 1e9  # a depth beyond any other


cdef void set_keys(State* s, Member* member, Waiter* waiter) noexcept nogil:
    """Only depths are ever within the slack of each other without being equal: all other keys are whole numbers."""
    cdef Unit* herd = &s.land.units[waiter.unit]
    cdef int i, criterion
    for i in range(4):
        criterion = s.rules.settings.vaccination_criteria[i]
        if criterion == NONE:
            member.keys[i] = 0
        elif criterion == BY_TYPE:
            member.keys[i] = s.rules.types[herd.type].vaccination_rank
        elif criterion == OLDEST:
            member.keys[i] = s.vaccination.requests[waiter.oldest].day
        elif criterion == NEWEST:
            member.keys[i] = -s.vaccination.requests[waiter.newest].day
        elif criterion == LARGEST or criterion == SMALLEST:
            member.keys[i] = -herd.size if criterion == LARGEST else herd.size
        elif waiter.in_hole:
            member.keys[i] = IN_A_HOLE
        else:
            member.keys[i] = waiter.depth_from_outside if criterion == OUTSIDE_IN else waiter.depth_from_inside


cdef inline bint goes_before(Member* one, Member* other) noexcept nogil:
    cdef int i
    for i in range(4):
        if fabs(one.keys[i] - other.keys[i]) > SLACK:
            return one.keys[i] < other.keys[i]
    return one.joined > other.joined


cdef void sift_down(Ring* ring, Py_ssize_t parent) noexcept nogil:
    # Not the standard library's heap: with its slack, the order is not a strict one.
    cdef Member* heap = ring.members.data()
    cdef Member moving = heap[parent]
    cdef Py_ssize_t child = 2 * parent + 1, size = ring.members.size()
    while child < size:
        if child + 1 < size and goes_before(&heap[child + 1], &heap[child]):
            child += 1
        if not goes_before(&heap[child], &moving):
            break
        heap[parent] = heap[child]
        parent, child = child, 2 * child + 1
    heap[parent] = moving


cdef inline bint is_current(State* s, Member* member) noexcept nogil:
    return has(s, member.unit, AWAITING_RING_VACCINATION) and waiter_of(s, member.unit).homing == member.homing


cdef void put_in_order(State* s, Ring* ring) noexcept nogil:
    cdef Py_ssize_t i, kept = 0
    for i in range(ring.members.size()):
        if is_current(s, &ring.members[i]):
            ring.members[kept] = ring.members[i]
            set_keys(s, &ring.members[kept], waiter_of(s, ring.members[kept].unit))
            kept += 1
    ring.members.resize(kept)
    for i in range(kept // 2 - 1, -1, -1):
        sift_down(ring, i)
    ring.ordered = True


cdef bint take_best(State* s, Ring* ring, Member* best) noexcept nogil:
    """Take the ring's best unit off its heap, if it has one that was not served today."""
    if not ring.ordered:
        put_in_order(s, ring)
    while not ring.members.empty():
        best[0] = ring.members[0]
        ring.members[0] = ring.members.back()
        ring.members.pop_back()
        if not ring.members.empty():
            sift_down(ring, 0)
        if is_current(s, best):
            return True
    return False


cdef bint vaccinate(State* s, int32_t unit, int reason, int32_t requested_on) noexcept nogil:
    """Return whether it used capacity, which a unit vaccinated too recently does not."""
    cdef History* past = history(s, unit)
    if s.day - past.vaccinated_on < max(s.rules.types[s.land.units[unit].type].days_between_vaccinations, 1):
        return False
    past.vaccinated_on = s.day
    mark(s, unit, EVER_VACCINATED)
    count(s, COUNT_VACCINATED + reason, unit)
    log(s, LOG_VACCINATION, reason, unit, NONE)
    s.vaccinated.push_back(Start(unit, SUSCEPTIBLE, 0, 0))
    s.today.vaccination_wait_sum += s.day - requested_on
    s.today.vaccination_wait_max = max(s.today.vaccination_wait_max, s.day - requested_on)
    return True


cdef int32_t serve_orders(State* s, int32_t capacity) noexcept nogil:
    cdef Order order
    while capacity > 0 and s.vaccination.orders_waiting > 0:
        order = s.vaccination.orders[s.vaccination.first_order]
        s.vaccination.first_order += 1
        if has(s, order.unit, AWAITING_ORDERED_VACCINATION):
            cancel_order(s, order.unit)
            capacity -= vaccinate(s, order.unit, VACCINATED_BY_ORDER, order.day)
    return capacity


cdef int32_t turn_of_best_unit(State* s) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    cdef Member best, other
    cdef int32_t home = NONE, turn = 0
    cdef Py_ssize_t i
    for i in range(vaccination.waiters.size()):
        set_keys(s, &other, &vaccination.waiters[i])
        other.joined = vaccination.waiters[i].joined
        if home == NONE or goes_before(&other, &best):
            best, home = other, vaccination.waiters[i].home
    while vaccination.active_rings[turn] != home:
        turn += 1
    return turn


cdef bint serve_ring(State* s, Ring* ring, int32_t* capacity) noexcept nogil:
    """Return whether the ring had a unit to serve."""
    cdef Member best
    while take_best(s, ring, &best):
        if waiter_of(s, best.unit).in_hole:
            cancel_requests(s, best.unit)
            continue
        capacity[0] -= vaccinate(s, best.unit, VACCINATED_IN_RING, use_oldest_request(s, best.unit))
        if has(s, best.unit, AWAITING_RING_VACCINATION):
            s.vaccination.served.push_back(best)
        return True
    return False


cdef void serve_rings(State* s, int32_t capacity) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    cdef int32_t rings = vaccination.active_rings.size(), position
    cdef Py_ssize_t i, kept
    cdef Ring* ring
    if vaccination.turn == NONE:
        vaccination.turn = turn_of_best_unit(s)
    # The rings that may still have a unit, in the order of their turns.
    vaccination.rota.clear()
    for position in range(vaccination.turn, vaccination.turn + rings):
        vaccination.rota.push_back(position if position < rings else position - rings)
    while capacity > 0 and not vaccination.rota.empty():
        kept = 0
        for i in range(vaccination.rota.size()):
            position = vaccination.rota[i]
            if serve_ring(s, &vaccination.rings[vaccination.active_rings[position]], &capacity):
                vaccination.turn = position + 1 if position + 1 < rings else 0
                vaccination.rota[kept] = position
                kept += 1
                if capacity == 0:
                    break
        vaccination.rota.resize(kept)
    for i in range(vaccination.served.size()):
        ring = &vaccination.rings[waiter_of(s, vaccination.served[i].unit).home]
        ring.members.push_back(vaccination.served[i])
        ring.ordered = False
    vaccination.served.clear()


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
            ring.active = False
            history(s, ring.centre).ring = NONE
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
        serve_rings(s, capacity)
        retire_empty_rings(s)


cdef bint vaccination_pending(State* s) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    if vaccination.orders_waiting == 0 and (not vaccination.running or vaccination.waiters.empty()):
        return False
    if vaccination.started_on == s.day and vaccination.capacity == NONE:
        return True  # the teams have not started yet
    return not capacity_has_ended(capacity_chart(s), vaccination.capacity, capacity_day(s))
