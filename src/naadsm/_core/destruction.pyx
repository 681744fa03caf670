"""Destruction: requests, the queue, and the teams' work."""

from .airborne cimport remove_from_plumes
from .capacity cimport capacity_has_ended, capacity_on
from .codes cimport (
    COUNT_DESTROYED, COUNT_DESTRUCTION_QUEUE, COUNT_ZONES, DESTROYED, DESTROYED_BY_ORDER, DIRECT, FOR_DETECTION,
    FOR_RING, INDIRECT, LOG_DESTRUCTION, NONE, SLACK,
)
from .landscape cimport Site, centre_at, squared_distance
from .model cimport RingRule, Settings
from .progression cimport set_state
from .quarantine cimport quarantine
from .random cimport derive
from .recipients cimport close_to_contact
from .rtree cimport Centre, find_around
from .state cimport (
    AWAITING_DESTRUCTION, DESTROYED_TODAY, QUARANTINED, CrowdState, History, changed_place, crowd_state, has, history,
    mark, prefetch_history, prefetch_unit, unmark, zone_of,
)
from .support cimport Ranked, pop_ranked, prefetch, push_ranked, ranked
from .tally cimport count, log, uncount
from .triggers cimport watch_queued
from .waiting cimport cancel_order, refuse_requests

# Added to the key of every request but a caller's orders, which thus come first.
cdef uint64_t AFTER_ORDERS = <uint64_t>1 << 62


cdef uint64_t key_of(State* s, int32_t unit, int reason) noexcept nogil:
    cdef Settings* settings = &s.rules.settings
    if reason == DESTROYED_BY_ORDER:
        return s.day
    return (
        AFTER_ORDERS
        + settings.destruction_weights[0] * s.rules.types[s.land.units[unit].type].destruction_rank
        + settings.destruction_weights[1] * settings.destruction_reason_rank[reason]
        + settings.destruction_weights[2] * s.day
    )


cdef void request_destruction(State* s, int32_t unit, int reason, uint64_t luck) noexcept nogil:
    """Equal keys are served in the order of their rounds, and by luck within a round."""
    if has(s, unit, DESTROYED_TODAY):
        return
    cdef uint64_t key = key_of(s, unit, reason)
    cdef bint joins = not has(s, unit, AWAITING_DESTRUCTION)
    cdef History* past = history(s, unit)
    if joins if s.rules.settings.watch_all_queued else reason == FOR_DETECTION:
        watch_queued(s, unit)
    if joins:
        quarantine(s, unit)
        mark(s, unit, AWAITING_DESTRUCTION)
        count(s, COUNT_DESTRUCTION_QUEUE, unit)
        s.destruction.waiting += 1
    elif key >= past.destruction_key:
        return
    past.destruction_key, past.destruction_reason, past.destruction_requested = key, reason, s.day
    push_ranked(s.destruction.queue, ranked(key, <uint64_t>s.round << 32 | luck >> 32, unit))


cdef bint is_repeat(State* s, int32_t site) noexcept nogil:
    """Two rings from one crowd cover each other's centres, so further ones on the same day add nothing."""
    if s.land.sites[site].units == 1:
        return False
    cdef CrowdState* crowd = crowd_state(s, &s.land.sites[site])
    changed_place(s, site)
    if crowd.destruction_ring_day != s.day:
        crowd.destruction_ring_day, crowd.destruction_rings = s.day, 0
    crowd.destruction_rings += 1
    return crowd.destruction_rings > 2


cdef void request_destruction_ring(State* s, int32_t centre_unit, uint64_t luck) noexcept nogil:
    cdef int kind = s.land.units[centre_unit].type, i
    cdef double widest = s.rules.summaries[kind].widest.destruction, radius
    cdef int32_t home = s.land.units[centre_unit].site, unit
    if widest < 0 or history(s, centre_unit).detections_today > 1 or is_repeat(s, home):
        return
    cdef Centre centre = centre_at(s.land, home)
    cdef RingRule* rules = &s.rules.rings[kind * s.types]
    cdef Site* site
    find_around(&s.land.everything, &s.land.nothing_closed, &centre, home, widest + SLACK, &s.search)
    for i in range(s.search.count):
        prefetch(&s.land.sites[s.search.lanes[i]])
        prefetch_unit(s, s.search.lanes[i])  # without crowds, units have the numbers of their sites
    for i in range(s.search.count):
        site = &s.land.sites[s.search.lanes[i]]
        radius = rules[site.type].destruction
        if radius >= 0 and squared_distance(&centre, site) <= (radius + SLACK) * (radius + SLACK):
            for unit in range(site.first_unit, site.first_unit + site.units):
                if unit != centre_unit:
                    request_destruction(s, unit, FOR_RING, derive(luck, s.land.units[unit].position))


cdef void destroy(State* s, int32_t unit, int reason) noexcept nogil:
    mark(s, unit, DESTROYED_TODAY)
    count(s, COUNT_DESTROYED + reason, unit)
    log(s, LOG_DESTRUCTION, reason, unit, NONE)
    refuse_requests(s, unit)
    cancel_order(s, unit)
    s.destroyed.push_back(unit)


cdef inline bint teams_at_work(State* s) noexcept nogil:
    return s.destruction.clock_from != NONE and s.day > s.destruction.clock_from + s.rules.settings.destruction_delay


cdef void destroy_from_queue(State* s) noexcept nogil:
    if not teams_at_work(s):
        return
    cdef int32_t wait, capacity = capacity_on(
        &s.rules.charts[s.rules.settings.destruction_capacity], s.destruction.capacity,
        s.day - s.destruction.clock_from - 1,
    )
    cdef Ranked first
    cdef History* past
    s.today.destruction_capacity = capacity
    while capacity > 0 and not s.destruction.queue.empty():
        first = pop_ranked(s.destruction.queue)
        if not s.destruction.queue.empty():
            prefetch_history(s, s.destruction.queue[0].item)
        past = history(s, first.item)
        if first.rank != past.destruction_key:
            continue
        capacity -= 1
        wait = s.day - past.destruction_requested
        s.today.destruction_wait_sum += wait
        s.today.destruction_wait_max = max(s.today.destruction_wait_max, wait)
        s.destruction.waiting -= 1
        unmark(s, first.item, AWAITING_DESTRUCTION)
        uncount(s, COUNT_DESTRUCTION_QUEUE, first.item)
        destroy(s, first.item, past.destruction_reason)


cdef void remove_destroyed(State* s) noexcept nogil:
    """Overnight. The list is left for `progress`, which drops the cases among them."""
    cdef Py_ssize_t i
    cdef int32_t unit, site
    for i in range(s.destroyed.size()):
        prefetch_unit(s, s.destroyed[min(i + 16, s.destroyed.size() - 1)])
        site = s.land.units[s.destroyed[min(i + 8, s.destroyed.size() - 1)]].site
        prefetch(&s.places[site])
        prefetch(&s.land.type_lanes[site])
        prefetch(&s.air.cover[site])
        unit = s.destroyed[i]
        site = s.land.units[unit].site
        remove_from_plumes(s, unit)
        set_state(s, unit, DESTROYED)
        changed_place(s, site).has_destroyed = True
        if not s.crowds.empty() and s.land.sites[site].units > 1:
            crowd_state(s, &s.land.sites[site]).destroyed += 1
        if zone_of(s, site) < s.zone_count:
            count(s, COUNT_ZONES + 2 * zone_of(s, site) + 1, unit)
        if not has(s, unit, QUARANTINED):
            close_to_contact(s, unit, DIRECT)
        close_to_contact(s, unit, INDIRECT)


cdef bint destruction_pending(State* s) noexcept nogil:
    if s.destruction.waiting == 0:
        return False
    return not teams_at_work(s) or not capacity_has_ended(
        &s.rules.charts[s.rules.settings.destruction_capacity], s.destruction.capacity,
        s.day - s.destruction.clock_from - 1,
    )
