"""Which unit receives a contact of a given length."""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t, uint16_t

from .codes cimport NONE, SLACK
from .landscape cimport Site, Unit, animals_at, centre_at, distance
from .rtree cimport Centre, Mask, Tree, close_lane, find_nearest_to_circle
from .state cimport Shipment, changed_place
from .support cimport prefetch
from .zones cimport may_move


cdef inline Mask* closed_sites(State* s, int route, int kind) noexcept nogil:
    return &s.contacts.closed[route * s.land.types + kind]


cdef inline int64_t* closed_members(State* s, int route, Site* site) noexcept nogil:
    return &s.contacts.closed_in_crowds[route][s.land.crowds[site.crowd].first_member]


cdef void add_closed_animals(State* s, int route, Site* site, int32_t unit, int64_t animals) noexcept nogil:
    cdef int64_t* sums = closed_members(s, route, site)
    cdef int32_t end = unit - site.first_unit + 1
    s.crowds[site.crowd].closed_animals[route] += animals
    while end <= site.units:
        sums[end - 1] += animals
        end += end & -end


cdef inline int64_t open_animals(State* s, int route, Site* site) noexcept nogil:
    """Of a site whose lane is open."""
    return animals_at(s.land, site) - (0 if site.crowd == NONE else s.crowds[site.crowd].closed_animals[route])


cdef void close_to_contact(State* s, int32_t unit, int route) noexcept nogil:
    """Take a unit out of the candidates for good. It must still be one."""
    cdef Unit* herd = &s.land.units[unit]
    cdef Site* site = &s.land.sites[herd.site]
    if site.crowd != NONE:
        changed_place(s, herd.site)
        add_closed_animals(s, route, site, unit, herd.size)
        if open_animals(s, route, site) > 0:
            return
    close_lane(&s.land.by_type[herd.type], closed_sites(s, route, herd.type), s.land.type_lanes[herd.site])


cdef int32_t member_with_animal(State* s, int route, Site* site, int64_t animal) noexcept nogil:
    """The unit that holds this one of a crowd's open animals, by descent of the Fenwick tree."""
    cdef int64_t* closed = closed_members(s, route, site)
    cdef int64_t* before = &s.land.animals_before[s.land.crowds[site.crowd].first_member]
    cdef int64_t skipped
    cdef int32_t member = 0, step = 1
    while 2 * step < site.units:
        step *= 2
    while step:
        if member + step < site.units:
            skipped = before[member + step] - before[member] - closed[member + step - 1]
            if skipped <= animal:
                animal -= skipped
                member += step
        step >>= 1
    return site.first_unit + member


cdef void find_nearest(State* s, Shipment* shipment) noexcept nogil:
    """List the lanes that may be the best or tied with it."""
    shipment.first_nearest = shipment.last_nearest = s.contacts.nearest.size()
    if shipment.type >= s.land.types or s.land.by_type[shipment.type].levels == 0:
        return
    cdef int route = shipment.exposure.route, i
    cdef Unit* herd = &s.land.units[shipment.exposure.source]
    cdef Tree* tree = &s.land.by_type[shipment.type]
    cdef Mask* mask = closed_sites(s, route, shipment.type)
    cdef Centre centre = centre_at(s.land, herd.site)
    cdef int32_t lane = s.land.type_lanes[herd.site] if herd.type == shipment.type else 0
    cdef uint16_t neighbours = mask.closed[lane >> 4]
    # A source is open to the contacts that it can make, but is no candidate: close it for the length of this search.
    if herd.type == shipment.type and open_animals(s, route, &s.land.sites[herd.site]) == herd.size:
        mask.closed[lane >> 4] |= 1 << (lane & 15)
    find_nearest_to_circle(tree, mask, &centre, shipment.km, SLACK, &s.search)
    mask.closed[lane >> 4] = neighbours
    for i in range(s.search.count):
        prefetch(&tree.ids[s.search.lanes[i]])
        s.contacts.nearest.push_back(s.search.lanes[i])
    shipment.last_nearest += s.search.count


cdef inline void look_up_sites(State* s, Shipment* shipment) noexcept nogil:
    cdef int32_t i, site
    for i in range(shipment.first_nearest, shipment.last_nearest):
        site = s.contacts.nearest[i] = s.land.by_type[shipment.type].ids[s.contacts.nearest[i]]
        prefetch(&s.land.sites[site])
        if s.zone_count:
            prefetch(&s.places[site])


cdef inline void measure_gaps(State* s, Shipment* shipment) noexcept nogil:
    cdef Centre centre = centre_at(s.land, s.land.units[shipment.exposure.source].site)
    cdef Site* site
    cdef int32_t i
    for i in range(shipment.first_nearest, shipment.last_nearest):
        site = &s.land.sites[s.contacts.nearest[i]]
        s.contacts.gaps[i] = fabs(distance(&centre, site) - shipment.km)
        prefetch(&s.land.units[site.first_unit])


cdef int32_t pick_among_tied(State* s, Shipment* shipment, int32_t home) noexcept nogil:
    cdef int route = shipment.exposure.route
    cdef double best = INFINITY
    cdef int64_t animals = 0, animal
    cdef Site* site
    cdef int32_t i
    s.contacts.tied.clear()
    for i in range(shipment.first_nearest, shipment.last_nearest):
        best = min(best, s.contacts.gaps[i])
    for i in range(shipment.first_nearest, shipment.last_nearest):
        if s.contacts.gaps[i] <= best + SLACK and may_move(s, home, s.contacts.nearest[i]):
            s.contacts.tied.push_back(s.contacts.nearest[i])
            animals += open_animals(s, route, &s.land.sites[s.contacts.nearest[i]])
    animal = min(<int64_t>(shipment.pick * animals), animals - 1)
    for i in range(s.contacts.tied.size()):
        site = &s.land.sites[s.contacts.tied[i]]
        if animal < open_animals(s, route, site):
            return site.first_unit if site.crowd == NONE else member_with_animal(s, route, site, animal)
        animal -= open_animals(s, route, site)
    return NONE


cdef void pick_recipient(State* s, Shipment* shipment) noexcept nogil:
    cdef int32_t source = shipment.exposure.source
    cdef Unit* herd = &s.land.units[source]
    cdef Site* home = &s.land.sites[herd.site]
    cdef bint among_candidates = home.crowd != NONE and herd.type == shipment.type
    if among_candidates:
        add_closed_animals(s, shipment.exposure.route, home, source, herd.size)
    shipment.exposure.recipient = pick_among_tied(s, shipment, herd.site)
    if among_candidates:
        add_closed_animals(s, shipment.exposure.route, home, source, -herd.size)
    prefetch(s.statuses.data() + max(shipment.exposure.recipient, 0))


cdef void choose_recipients(State* s) noexcept nogil:
    """Give each shipment the candidate whose distance is nearest to its own, or NONE. Ties are settled by size.

    Each stage is done for all of them before the next, so that their waits for memory overlap.
    """
    cdef Py_ssize_t i, count = s.contacts.shipments.size()
    s.contacts.nearest.clear()
    for i in range(count):
        find_nearest(s, &s.contacts.shipments[i])
    for i in range(count):
        look_up_sites(s, &s.contacts.shipments[i])
    s.contacts.gaps.resize(s.contacts.nearest.size())
    for i in range(count):
        measure_gaps(s, &s.contacts.shipments[i])
    for i in range(count):
        pick_recipient(s, &s.contacts.shipments[i])
