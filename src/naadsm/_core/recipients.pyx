"""Which unit receives a contact of a given length."""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t, uint32_t

from .blocks cimport BAND_SHIFT, BELOW_BAND, MOST_BANDS
from .codes cimport NONE, SLACK
from .landscape cimport Site, Unit, centre_at, crowd_at, distance
from .nearest cimport Circle, find_nearest
from .rtree cimport Mask, close_lane
from .state cimport Option, Shipment, changed_place, crowd_state, prefetch_unit
from .support cimport prefetch
from .zones cimport may_move


cdef inline Mask* closed_sites(State* s, int route, int kind) noexcept nogil:
    return &s.contacts.closed[route * s.land.types + kind]


cdef inline int64_t* closed_members(State* s, int route, Site* site) noexcept nogil:
    return &s.contacts.closed_in_crowds[route][crowd_at(s.land, site).first_member]


cdef void add_closed_animals(State* s, int route, Site* site, int32_t unit, int64_t animals) noexcept nogil:
    cdef int64_t* sums = closed_members(s, route, site)
    cdef int32_t end = unit - site.first_unit + 1
    crowd_state(s, site).closed_animals[route] += animals
    while end <= site.units:
        sums[end - 1] += animals
        end += end & -end


cdef inline int64_t open_animals(State* s, int route, Site* site) noexcept nogil:
    """Of a site whose lane is open."""
    if site.units == 1:
        return site.size
    return crowd_at(s.land, site).animals - crowd_state(s, site).closed_animals[route]


cdef void close_to_contact(State* s, int32_t unit, int route) noexcept nogil:
    """Take a unit out of the candidates for good. It must still be one."""
    cdef Unit* herd = &s.land.units[unit]
    cdef Site* site = &s.land.sites[herd.site]
    if not s.crowds.empty() and site.units > 1:
        changed_place(s, herd.site)
        add_closed_animals(s, route, site, unit, herd.size)
        if open_animals(s, route, site) > 0:
            return
    close_lane(&s.land.by_type[herd.type], closed_sites(s, route, herd.type), s.land.type_lanes[herd.site])


cdef int32_t member_with_animal(State* s, int route, Site* site, int64_t animal) noexcept nogil:
    """The unit that holds this one of a crowd's open animals, by descent of the Fenwick tree."""
    cdef int64_t* closed = closed_members(s, route, site)
    cdef int64_t* before = &s.land.animals_before[crowd_at(s.land, site).first_member]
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


cdef inline bint draw_circle(State* s, Shipment* shipment, Circle* circle) noexcept nogil:
    """Return whether there are any units of the recipient's type."""
    shipment.exposure.recipient, shipment.least_gap, shipment.animals = NONE, INFINITY, 0
    if shipment.type >= s.land.types or s.land.by_type[shipment.type].levels == 0:
        return False
    cdef int route = shipment.exposure.route
    cdef Site* home = &s.land.sites[shipment.home]
    # A source is open to the contacts that it can make, but is no candidate.
    cdef int32_t alone = home.type == shipment.type
    if home.units > 1:
        alone &= open_animals(s, route, home) == s.land.units[shipment.exposure.source].size
    circle.tree, circle.mask = &s.land.by_type[shipment.type], closed_sites(s, route, shipment.type)
    circle.centre = shipment.centre = centre_at(s.land, shipment.home)
    circle.radius, circle.skipped_lane = shipment.km, s.land.type_lanes[shipment.home] | (alone - 1)
    return True


cdef Option* list_options(State* s) noexcept nogil:
    """The `search.count` sites that may be the best for their shipment, or tied with it."""
    cdef Circle circles[MOST_BANDS]
    cdef Shipment* shipments[MOST_BANDS]
    cdef Py_ssize_t i, count = 0
    for i in range(s.contacts.shipments.size()):
        shipments[count] = &s.contacts.shipments[i]
        count += draw_circle(s, shipments[count], &circles[count])
    find_nearest(circles, count, SLACK, &s.search)
    cdef Option* options = s.contacts.options.room(s.search.count)
    cdef uint32_t* found = <uint32_t*>s.search.lanes.data()
    for i in range(s.search.count):
        prefetch(&circles[found[i] >> BAND_SHIFT].tree.ids[found[i] & BELOW_BAND])
    for i in range(s.search.count):
        options[i].shipment = shipments[found[i] >> BAND_SHIFT]
        options[i].site = circles[found[i] >> BAND_SHIFT].tree.ids[found[i] & BELOW_BAND]
        prefetch(&s.land.sites[options[i].site])
        if s.zone_count:
            prefetch(&s.places[options[i].site])
    return options


cdef inline void measure_gap(State* s, Option* option) noexcept nogil:
    option.gap = fabs(distance(&option.shipment.centre, &s.land.sites[option.site]) - option.shipment.km)
    option.shipment.least_gap = min(option.shipment.least_gap, option.gap)


cdef inline void weigh(State* s, Option* option) noexcept nogil:
    cdef Shipment* shipment = option.shipment
    option.first_animal = shipment.animals
    option.animals = open_animals(s, shipment.exposure.route, &s.land.sites[option.site])
    if option.site == shipment.home:
        option.animals -= s.land.units[shipment.exposure.source].size
    shipment.animals += option.animals


cdef int32_t other_member(State* s, Option* option, int64_t animal) noexcept nogil:
    cdef int route = option.shipment.exposure.route
    cdef int32_t source = option.shipment.exposure.source, unit
    cdef Site* site = &s.land.sites[option.site]
    if option.site != option.shipment.home:
        return member_with_animal(s, route, site, animal)
    add_closed_animals(s, route, site, source, s.land.units[source].size)
    unit = member_with_animal(s, route, site, animal)
    add_closed_animals(s, route, site, source, -s.land.units[source].size)
    return unit


cdef inline void take_if_picked(State* s, Option* option) noexcept nogil:
    cdef Shipment* shipment = option.shipment
    cdef Site* site = &s.land.sites[option.site]
    cdef int64_t animal = min(<int64_t>(shipment.pick * shipment.animals), shipment.animals - 1) - option.first_animal
    if 0 <= animal < option.animals:
        shipment.exposure.recipient = site.first_unit if site.units == 1 else other_member(s, option, animal)
        prefetch_unit(s, shipment.exposure.recipient)


cdef void choose_recipients(State* s) noexcept nogil:
    """Give each shipment the candidate whose distance is nearest to its own, or NONE. Ties are settled by size.

    There may be up to MOST_BANDS. Each stage is done for all before the next, so that their waits for memory overlap.
    """
    cdef Option* options = list_options(s)
    cdef Py_ssize_t i, tied = 0, count = s.search.count
    for i in range(count):
        measure_gap(s, &options[i])
    for i in range(count):
        if options[i].gap <= options[i].shipment.least_gap + SLACK:
            if may_move(s, options[i].shipment.home, options[i].site):
                options[tied] = options[i]
                weigh(s, &options[tied])
                tied += 1
    for i in range(tied):
        take_if_picked(s, &options[i])
