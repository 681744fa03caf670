"""Vaccination rings: the requests that a detection makes, and each waiting unit's place among the rings."""

from libc.math cimport INFINITY, sqrt

from .codes cimport NONE, SLACK
from .grid cimport buckets_around, push_item
from .landscape cimport Site, centre_at, distance, squared_distance
from .model cimport RingRule
from .random cimport derive
from .rtree cimport Centre, find_around
from .state cimport (
    AWAITING_RING_VACCINATION, DESTROYED_TODAY, Candidate, CrowdState, History, Proposal, Reached, Ring, Vaccination,
    Waiter, changed_place, crowd_state, has, history, known_history, prefetch_found,
)
from .support cimport ranked, sort_ranked
from .waiting cimport add_request, unfile, waiter_of


cdef inline RingRule* radii_of(State* s, int32_t site) noexcept nogil:
    return &s.rules.summaries[s.land.sites[site].type].widest


cdef inline double outermost(RingRule* radii) noexcept nogil:
    return max(radii.circle, radii.outer)


cdef bint is_repeat(State* s, int32_t site) noexcept nogil:
    """A second ring from one crowd on one day would request nobody new."""
    if s.land.sites[site].units == 1:
        return False
    cdef CrowdState* crowd = crowd_state(s, &s.land.sites[site])
    if crowd.vaccination_ring_day == s.day:
        return True
    changed_place(s, site)
    crowd.vaccination_ring_day = s.day
    return False


cdef inline bint would_accept(State* s, int32_t unit, bint suppressive) noexcept nogil:
    if s.statuses[unit].slot == 0:
        return True
    cdef History* past = known_history(s, unit)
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
    cdef Vaccination* vaccination = &s.vaccination
    cdef int32_t home = s.land.units[centre_unit].site, unit
    cdef double km, reach = outermost(radii_of(s, home)) + SLACK
    if outermost(radii_of(s, home)) < 0 or is_repeat(s, home):
        return
    cdef Centre centre = centre_at(s.land, home)
    cdef RingRule* rules = &s.rules.rings[s.land.units[centre_unit].type * s.types]
    cdef RingRule* rule
    cdef Site* site
    cdef bint suppressive, requested
    cdef int32_t i, proposal = vaccination.proposals.size(), first_reached = vaccination.reached.size()
    find_around(&s.land.everything, &s.land.nothing_closed, &centre, home, reach, &s.search)
    prefetch_found(s)
    for i in range(s.search.count):
        site = &s.land.sites[s.search.lanes[i]]
        rule, km = &rules[site.type], distance(&centre, site)
        suppressive = km <= rule.circle + SLACK
        requested = suppressive | (rule.inner - SLACK <= km) & (km <= rule.outer + SLACK)
        for unit in range(site.first_unit, site.first_unit + site.units):
            if has(s, unit, AWAITING_RING_VACCINATION) and km <= reach:
                vaccination.reached.push_back(Reached(unit, km))
            if requested and would_accept(s, unit, suppressive):
                vaccination.candidates.push_back(Candidate(unit, proposal, suppressive, turn_of(s, unit, luck)))
    vaccination.proposals.push_back(Proposal(centre_unit, first_reached, vaccination.reached.size()))


cdef inline void move_home(State* s, Waiter* waiter, int32_t ring, double km) noexcept nogil:
    if waiter.home != NONE:
        s.vaccination.rings[waiter.home].waiting -= 1
    waiter.home, waiter.home_distance = ring, km
    s.vaccination.rings[ring].waiting += 1
    unfile(s, waiter)


cdef inline void deepen(State* s, Waiter* waiter, double from_outside, double from_inside) noexcept nogil:
    if (from_outside > waiter.depth_from_outside) | (from_inside < waiter.depth_from_inside):
        waiter.depth_from_outside = max(waiter.depth_from_outside, from_outside)
        waiter.depth_from_inside = min(waiter.depth_from_inside, from_inside)
        unfile(s, waiter)


cdef inline void compare(State* s, Waiter* waiter, int32_t ring, RingRule* radii, double km) noexcept nogil:
    """Update a waiting unit for a ring that reaches it. Doing so twice changes nothing."""
    if (km < waiter.home_distance - SLACK) | (km <= waiter.home_distance + SLACK) & (ring < waiter.home):
        move_home(s, waiter, ring, km)
    if waiter.suppressive:
        if km <= radii.circle + SLACK:
            if waiter.in_hole:
                waiter.in_hole, waiter.depth_from_outside, waiter.depth_from_inside = False, -1, INFINITY
            deepen(s, waiter, radii.circle - km, km)
    elif waiter.in_hole:
        return
    elif km < radii.inner - SLACK:
        waiter.in_hole = True
        unfile(s, waiter)
    elif km <= radii.outer + SLACK:
        deepen(s, waiter, radii.outer - km, km - radii.inner)


cdef void compare_with_all_rings(State* s, int32_t unit) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    cdef Waiter* waiter = waiter_of(s, unit)
    cdef Site* site = &s.land.sites[s.land.units[unit].site]
    cdef int32_t buckets[4]
    cdef int32_t* link
    cdef Ring* ring
    cdef double square
    cdef int corner
    buckets_around(&vaccination.grid, site.x, site.y, buckets)
    for corner in range(4):
        link = &vaccination.grid.heads[buckets[corner]]
        while link[0] != NONE:
            ring = &vaccination.rings[link[0]]
            if not ring.active:
                link[0] = ring.next_in_bucket
                continue
            square = squared_distance(&ring.place, site)
            # The first test only saves the root; the second is the very one that the ring's requests passed.
            if square <= 1.001 * ring.reach * ring.reach and sqrt(square) <= ring.reach:
                compare(s, waiter, link[0], ring.radii, sqrt(square))
            link = &ring.next_in_bucket


cdef void activate_ring(State* s, Proposal* proposal) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    cdef int32_t i, index = vaccination.ring_count, site = s.land.units[proposal.centre].site
    cdef Reached* reached
    vaccination.ring_count += 1
    if index == vaccination.rings.size():
        vaccination.rings.resize(index + 1)
    cdef Ring* ring = &vaccination.rings[index]
    ring.place, ring.radii = centre_at(s.land, site), radii_of(s, site)
    ring.centre, ring.reach, ring.waiting, ring.active = proposal.centre, outermost(ring.radii) + SLACK, 0, True
    ring.members.clear()
    ring.next_in_bucket = push_item(&vaccination.grid, ring.place.x, ring.place.y, index)
    history(s, proposal.centre).ring = index
    vaccination.active_rings.push_back(index)
    for i in range(proposal.first_reached, proposal.last_reached):
        reached = &vaccination.reached[i]
        if has(s, reached.unit, AWAITING_RING_VACCINATION) and waiter_of(s, reached.unit).home != NONE:
            compare(s, waiter_of(s, reached.unit), index, ring.radii, reached.km)


cdef void accept(State* s, Candidate* request) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    if not would_accept(s, request.unit, request.suppressive):
        return
    cdef History* past = known_history(s, request.unit)
    past.requested_on, past.request_was_suppressive = s.day, request.suppressive
    cdef bint joins = not has(s, request.unit, AWAITING_RING_VACCINATION)
    add_request(s, request.unit, request.turn)
    cdef Waiter* waiter = waiter_of(s, request.unit)
    if joins:
        waiter.suppressive = request.suppressive
        vaccination.homeless.push_back(request.unit)
    elif request.suppressive and not waiter.suppressive:
        vaccination.promoted.push_back(ranked(request.turn, 0, request.unit))
    past = known_history(s, vaccination.proposals[request.proposal].centre)
    if past.ring == NONE:
        # Until the ring is active, this holds its position in `new_rings`, counted down from -2.
        past.ring = -2 - vaccination.new_rings.size()
        vaccination.new_rings.push_back(ranked(request.turn, 0, request.proposal))
    elif past.ring < NONE:
        vaccination.new_rings[-2 - past.ring].rank = min(vaccination.new_rings[-2 - past.ring].rank, request.turn)


cdef void promote(State* s, int32_t unit) noexcept nogil:
    """The depths and the hole mark that the unit has from the rings so far still count."""
    if waiter_of(s, unit).home == NONE:
        compare_with_all_rings(s, unit)
    waiter_of(s, unit).suppressive = True


cdef void activate_and_promote(State* s) noexcept nogil:
    """In turn, since a ring that comes before a unit's suppressive request can still put it in a hole."""
    cdef Vaccination* vaccination = &s.vaccination
    cdef Py_ssize_t i, done = 0, promotions = vaccination.promoted.size()
    sort_ranked(vaccination.new_rings)
    sort_ranked(vaccination.promoted)
    for i in range(vaccination.new_rings.size()):
        while done < promotions and vaccination.promoted[done].rank < vaccination.new_rings[i].rank:
            promote(s, vaccination.promoted[done].item)
            done += 1
        activate_ring(s, &vaccination.proposals[vaccination.new_rings[i].item])
    for i in range(promotions):
        if i >= done:
            promote(s, vaccination.promoted[i].item)
        compare_with_all_rings(s, vaccination.promoted[i].item)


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
        winners = known_history(s, requests[i].unit).winning_request
        if winners[0] != NONE:
            accept(s, &requests[winners[0]])
            if winners[1] != NONE and winners[1] != winners[0]:
                accept(s, &requests[winners[1]])
            winners[0] = winners[1] = NONE
    activate_and_promote(s)
    vaccination.proposals.clear()
    vaccination.reached.clear()
    vaccination.candidates.clear()
    vaccination.new_rings.clear()
    vaccination.promoted.clear()


cdef void find_homes(State* s) noexcept nogil:
    """Compare new units with all rings. This can wait until the teams work, since no ring retires before then."""
    cdef Py_ssize_t i
    cdef int32_t unit
    for i in range(s.vaccination.homeless.size()):
        unit = s.vaccination.homeless[i]
        if has(s, unit, AWAITING_RING_VACCINATION) and waiter_of(s, unit).home == NONE:
            compare_with_all_rings(s, unit)
    s.vaccination.homeless.clear()
