"""Which unit receives a contact of a given length."""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t, uint16_t

from .codes cimport NONE, SLACK
from .landscape cimport Site, Unit, animals_at, centre_at, distance
from .rtree cimport Centre, Mask, Tree, close_lane, find_nearest_to_circle
from .state cimport changed_place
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


cdef int32_t pick_among_tied(State* s, int32_t home, int route, Tree* tree, double km, double pick) noexcept nogil:
    cdef Centre centre = centre_at(s.land, home)
    cdef double best = INFINITY
    cdef int64_t animals = 0, animal
    cdef int32_t index
    cdef Site* site
    cdef Py_ssize_t i
    s.contacts.gaps.clear()
    s.contacts.tied.clear()
    for i in range(s.search.count):
        s.contacts.gaps.push_back(fabs(distance(&centre, &s.land.sites[tree.ids[s.search.lanes[i]]]) - km))
        best = min(best, s.contacts.gaps[i])
    for i in range(s.search.count):
        index = tree.ids[s.search.lanes[i]]
        if s.contacts.gaps[i] <= best + SLACK and may_move(s, home, index):
            s.contacts.tied.push_back(index)
            animals += open_animals(s, route, &s.land.sites[index])
    animal = min(<int64_t>(pick * animals), animals - 1)
    for i in range(s.contacts.tied.size()):
        site = &s.land.sites[s.contacts.tied[i]]
        if animal < open_animals(s, route, site):
            return site.first_unit if site.crowd == NONE else member_with_animal(s, route, site, animal)
        animal -= open_animals(s, route, site)
    return NONE


cdef int32_t choose_recipient(State* s, int32_t source, int route, int kind, double km, double pick) noexcept nogil:
    """The candidate whose distance is nearest to `km`, or NONE. The uniform number `pick` settles ties, by size."""
    if kind >= s.land.types:
        return NONE
    cdef Unit* herd = &s.land.units[source]
    cdef Site* home = &s.land.sites[herd.site]
    cdef Tree* tree = &s.land.by_type[kind]
    cdef Mask* mask = closed_sites(s, route, kind)
    cdef Centre centre = centre_at(s.land, herd.site)
    cdef int32_t recipient, lane = 0
    cdef uint16_t neighbours = 0
    # A source is open to the contacts that it can make, but is no candidate: close it for the length of this search.
    cdef bint hidden = herd.type == kind
    if hidden:
        lane = s.land.type_lanes[herd.site]
        neighbours = mask.closed[lane >> 4]
        if home.crowd != NONE:
            add_closed_animals(s, route, home, source, herd.size)
        if home.crowd == NONE or open_animals(s, route, home) == 0:
            mask.closed[lane >> 4] |= 1 << (lane & 15)
    find_nearest_to_circle(tree, mask, &centre, km, SLACK, &s.search)
    recipient = pick_among_tied(s, herd.site, route, tree, km, pick)
    if hidden:
        mask.closed[lane >> 4] = neighbours
        if home.crowd != NONE:
            add_closed_animals(s, route, home, source, -herd.size)
    return recipient
