"""Vaccination rings: the requests that a detection makes, and each waiting unit's place among the rings."""

from libc.math cimport INFINITY

from .codes cimport NONE, SLACK
from .grid cimport buckets_around, push_item
from .landscape cimport Site, centre_at, distance
from .model cimport RingRule
from .random cimport derive
from .rtree cimport Centre, find_within
from .state cimport (
    AWAITING_RING_VACCINATION, DESTROYED_TODAY, Candidate, CrowdState, History, Member, Ring, Vaccination, Waiter,
    changed_place, has, history,
)
from .support cimport ranked, sort_ranked
from .waiting cimport add_request, waiter_of


cdef inline RingRule* radii_of(State* s, int32_t site) noexcept nogil:
    return &s.rules.summaries[s.land.sites[site].type].widest


cdef inline double outermost(RingRule* radii) noexcept nogil:
    return max(radii.circle, radii.outer)


cdef bint is_repeat(State* s, int32_t site) noexcept nogil:
    """A second ring from one crowd on one day would request nobody new."""
    if s.land.sites[site].crowd == NONE:
        return False
    cdef CrowdState* crowd = &s.crowds[s.land.sites[site].crowd]
    if crowd.vaccination_ring_day == s.day:
        return True
    changed_place(s, site)
    crowd.vaccination_ring_day = s.day
    return False


cdef inline bint would_accept(State* s, int32_t unit, bint suppressive) noexcept nogil:
    if s.statuses[unit].slot == 0:
        return True
    cdef History* past = history(s, unit)
    if has(s, unit, DESTROYED_TODAY):
        return False
    if past.first_detected > 0 and not s.rules.types[s.land.units[unit].type].vaccinate_detected:
        return False
    return past.requested_on != s.day or (suppressive and not past.request_was_suppressive)


cdef inline uint64_t turn_of(State* s, int32_t unit, uint64_t luck) noexcept nogil:
    """A fixed random value shuffles nothing, so requests then keep the order in which they were made."""
    if s.rules.settings.fixed_random >= 0:
        return <uint64_t>s.vaccination.candidates.size() << 32
    return derive(luck, s.land.units[unit].position)


cdef void propose_vaccination_ring(State* s, int32_t centre_unit, uint64_t luck) noexcept nogil:
    cdef int32_t home = s.land.units[centre_unit].site, unit
    if outermost(radii_of(s, home)) < 0 or is_repeat(s, home):
        return
    cdef Centre centre = centre_at(s.land, home)
    cdef RingRule* rules = &s.rules.rings[s.land.units[centre_unit].type * s.types]
    cdef RingRule* rule
    cdef Site* site
    cdef double km
    cdef bint suppressive
    cdef Candidate request
    cdef int i
    find_within(&s.land.everything, &s.land.nothing_closed, &centre, outermost(radii_of(s, home)) + SLACK, &s.search)
    for i in range(s.search.count):
        site = &s.land.sites[s.search.lanes[i]]
        rule, km = &rules[site.type], distance(&centre, site)
        suppressive = km <= rule.circle + SLACK
        if suppressive or rule.inner - SLACK <= km <= rule.outer + SLACK:
            for unit in range(site.first_unit, site.first_unit + site.units):
                if would_accept(s, unit, suppressive):
                    request = Candidate(unit, centre_unit, suppressive, turn_of(s, unit, luck))
                    s.vaccination.candidates.push_back(request)


cdef void move_home(State* s, Waiter* waiter, int32_t ring, double km) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    cdef Member member
    if waiter.home != NONE:
        vaccination.rings[waiter.home].waiting -= 1
    vaccination.homings += 1
    waiter.home, waiter.home_distance, waiter.homing = ring, km, vaccination.homings
    member.unit, member.homing, member.joined = waiter.unit, waiter.homing, waiter.joined
    vaccination.rings[ring].members.push_back(member)
    vaccination.rings[ring].waiting += 1


cdef inline void deepen(Waiter* waiter, double from_outside, double from_inside) noexcept nogil:
    waiter.depth_from_outside = max(waiter.depth_from_outside, from_outside)
    waiter.depth_from_inside = min(waiter.depth_from_inside, from_inside)


cdef void compare(State* s, Waiter* waiter, int32_t ring, RingRule* radii, double km) noexcept nogil:
    """Update a waiting unit for a ring that reaches it. Doing so twice changes nothing."""
    if km < waiter.home_distance - SLACK or (km <= waiter.home_distance + SLACK and ring < waiter.home):
        move_home(s, waiter, ring, km)
    if waiter.suppressive:
        if km <= radii.circle + SLACK:
            if waiter.in_hole:
                waiter.in_hole, waiter.depth_from_outside, waiter.depth_from_inside = False, -1, INFINITY
            deepen(waiter, radii.circle - km, km)
    elif km < radii.inner - SLACK:
        waiter.in_hole = True
    elif km <= radii.outer + SLACK and not waiter.in_hole:
        deepen(waiter, radii.outer - km, km - radii.inner)
    s.vaccination.rings[waiter.home].ordered = False


cdef void compare_with_all_rings(State* s, int32_t unit) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    cdef Waiter* waiter = waiter_of(s, unit)
    cdef Site* site = &s.land.sites[s.land.units[unit].site]
    cdef int32_t buckets[4]
    cdef int32_t* link
    cdef Ring* ring
    cdef Centre centre
    cdef double km
    cdef int corner
    buckets_around(&vaccination.grid, site.x, site.y, buckets)
    for corner in range(4):
        link = &vaccination.grid.heads[buckets[corner]]
        while link[0] != NONE:
            ring = &vaccination.rings[link[0]]
            if not ring.active:
                link[0] = ring.next_in_bucket
                continue
            centre = centre_at(s.land, ring.site)
            km = distance(&centre, site)
            if km <= outermost(radii_of(s, ring.site)) + SLACK:
                compare(s, waiter, link[0], radii_of(s, ring.site), km)
            link = &ring.next_in_bucket


cdef void compare_with_all_waiting(State* s, int32_t ring) noexcept nogil:
    """But for those that have just joined, and are yet to be compared with all rings."""
    cdef Centre centre = centre_at(s.land, s.vaccination.rings[ring].site)
    cdef RingRule* radii = radii_of(s, s.vaccination.rings[ring].site)
    cdef Site* site
    cdef int32_t unit
    cdef double km
    cdef int i
    find_within(&s.land.everything, &s.land.nothing_closed, &centre, outermost(radii) + SLACK, &s.search)
    for i in range(s.search.count):
        site = &s.land.sites[s.search.lanes[i]]
        for unit in range(site.first_unit, site.first_unit + site.units):
            if has(s, unit, AWAITING_RING_VACCINATION) and waiter_of(s, unit).home != NONE:
                km = distance(&centre, site)
                if km <= outermost(radii) + SLACK:
                    compare(s, waiter_of(s, unit), ring, radii, km)


cdef void activate_ring(State* s, int32_t centre_unit) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    cdef int32_t index = vaccination.ring_count, site = s.land.units[centre_unit].site
    vaccination.ring_count += 1
    if index == vaccination.rings.size():
        vaccination.rings.resize(index + 1)
    cdef Ring* ring = &vaccination.rings[index]
    ring.centre, ring.site, ring.waiting, ring.active, ring.ordered = centre_unit, site, 0, True, False
    ring.members.clear()
    ring.next_in_bucket = push_item(&vaccination.grid, s.land.sites[site].x, s.land.sites[site].y, index)
    history(s, centre_unit).ring = index
    vaccination.active_rings.push_back(index)
    compare_with_all_waiting(s, index)


cdef void accept(State* s, Candidate* request) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    if not would_accept(s, request.unit, request.suppressive):
        return
    cdef History* past = history(s, request.unit)
    past.requested_on, past.request_was_suppressive = s.day, request.suppressive
    cdef bint joins = not has(s, request.unit, AWAITING_RING_VACCINATION)
    add_request(s, request.unit, request.turn)
    cdef Waiter* waiter = waiter_of(s, request.unit)
    if joins or (request.suppressive and not waiter.suppressive):
        waiter.suppressive = request.suppressive
        vaccination.to_compare.push_back(request.unit)
    past = history(s, request.centre)
    if past.ring == NONE:
        # Until the ring is active, this holds its position in `new_rings`, counted down from -2.
        past.ring = -2 - vaccination.new_rings.size()
        vaccination.new_rings.push_back(ranked(request.turn, 0, request.centre))
    elif past.ring < NONE:
        vaccination.new_rings[-2 - past.ring].rank = min(vaccination.new_rings[-2 - past.ring].rank, request.turn)


cdef void accept_requests(State* s) noexcept nogil:
    """Take a round's requests as if in the random order of their `turn`, without sorting them.

    Only a unit's first request can count, and its first suppressive one.
    """
    cdef Vaccination* vaccination = &s.vaccination
    cdef Candidate* requests = vaccination.candidates.data()
    cdef int32_t* winners
    cdef Py_ssize_t i
    cdef int kind
    for i in range(vaccination.candidates.size()):
        winners = history(s, requests[i].unit).winning_request
        for kind in range(1 + requests[i].suppressive):
            if winners[kind] == NONE or requests[i].turn < requests[winners[kind]].turn:
                winners[kind] = i
    for i in range(vaccination.candidates.size()):
        winners = history(s, requests[i].unit).winning_request
        for kind in range(2):
            if winners[kind] != NONE:
                accept(s, &requests[winners[kind]])
                winners[kind] = NONE
    sort_ranked(vaccination.new_rings)
    for i in range(vaccination.new_rings.size()):
        activate_ring(s, vaccination.new_rings[i].item)
    for i in range(vaccination.to_compare.size()):
        compare_with_all_rings(s, vaccination.to_compare[i])
    vaccination.candidates.clear()
    vaccination.new_rings.clear()
    vaccination.to_compare.clear()
