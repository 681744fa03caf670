"""Active vaccination rings, and each waiting unit's place among them."""

from libc.math cimport INFINITY

from .codes cimport NONE, SLACK
from .grid cimport Grid, add_item, find_discs, place_disc
from .landscape cimport Site, centre_at, distance
from .state cimport AWAITING_RING_VACCINATION, Proposal, Ring, Vaccination, Waiter, has, known_history
from .support cimport prefetch, sort_ranked
from .waiting cimport prefetch_queued, unfile, waiter_of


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
    cdef Grid* grid = &s.vaccination.grid
    cdef Waiter* waiter = waiter_of(s, unit)
    cdef Site* site = &s.land.sites[s.land.units[unit].site]
    cdef Py_ssize_t i
    cdef Ring* ring
    cdef double km
    find_discs(grid, site.x, site.y)
    for i in range(grid.found.size()):
        ring = &s.vaccination.rings[grid.found[i]]
        km = distance(&ring.place, site)
        if km <= ring.reach:
            compare(s, waiter, grid.found[i], ring.radii, km)


cdef void activate_ring(State* s, Proposal* proposal) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    cdef int32_t i, unit, index = vaccination.ring_count, site = s.land.units[proposal.centre].site
    vaccination.ring_count += 1
    if index == vaccination.rings.size():
        vaccination.rings.resize(index + 1)
    cdef Ring* ring = &vaccination.rings[index]
    ring.place, ring.radii = centre_at(s.land, site), radii_of(s, site)
    ring.centre, ring.reach, ring.waiting = proposal.centre, outermost(ring.radii) + SLACK, 0
    ring.members.clear()
    add_item(&vaccination.grid, ring.place.x, ring.place.y)
    place_disc(&vaccination.grid, index, ring.place.x, ring.place.y, ring.reach)
    known_history(s, proposal.centre).ring = index
    vaccination.active_rings.push_back(index)
    for i in range(proposal.first_reached, proposal.last_reached):
        unit = vaccination.reached[i]
        if has(s, unit, AWAITING_RING_VACCINATION) and waiter_of(s, unit).home != NONE:
            site = unit if s.crowds.empty() else s.land.units[unit].site
            compare(s, waiter_of(s, unit), index, ring.radii, distance(&ring.place, &s.land.sites[site]))


cdef void promote(State* s, int32_t unit) noexcept nogil:
    """The depths and the hole mark that the unit has from the rings so far still count."""
    if waiter_of(s, unit).home == NONE:
        compare_with_all_rings(s, unit)
    waiter_of(s, unit).suppressive = True


cdef void activate_and_promote(State* s) noexcept nogil:
    """In turn, since a ring that comes before a unit's suppressive request can still put it in a hole."""
    cdef Vaccination* vaccination = &s.vaccination
    cdef Py_ssize_t i, done = 0, promotions = vaccination.promoted.size()
    cdef Proposal* proposal
    for i in range(vaccination.reached.size() if s.crowds.empty() else 0):
        prefetch(&s.land.sites[vaccination.reached[i]])
    sort_ranked(vaccination.new_rings)
    sort_ranked(vaccination.promoted)
    for i in range(vaccination.new_rings.size()):
        proposal = &vaccination.proposals[vaccination.new_rings[i].item]
        if known_history(s, proposal.centre).ring != NONE:
            continue
        while done < promotions and vaccination.promoted[done].rank < vaccination.new_rings[i].rank:
            promote(s, vaccination.promoted[done].item)
            done += 1
        activate_ring(s, proposal)
    for i in range(promotions):
        if i >= done:
            promote(s, vaccination.promoted[i].item)
        compare_with_all_rings(s, vaccination.promoted[i].item)
    vaccination.new_rings.clear()
    vaccination.promoted.clear()


cdef void find_homes(State* s) noexcept nogil:
    """Compare new units with all rings. This can wait until the teams work, since no ring retires before then."""
    cdef Py_ssize_t i
    cdef int32_t unit
    for i in range(s.vaccination.homeless.size()):
        prefetch_queued(s, s.vaccination.homeless[min(i + 4, s.vaccination.homeless.size() - 1)])
        unit = s.vaccination.homeless[i]
        if has(s, unit, AWAITING_RING_VACCINATION) and waiter_of(s, unit).home == NONE:
            compare_with_all_rings(s, unit)
    s.vaccination.homeless.clear()
