"""Zones: their foci, and which units they cover."""

from libc.math cimport hypot
from libc.stdint cimport int64_t

from .codes cimport COUNT_FOCUS, COUNT_ZONES, LOG_FOCUS, NONE, SLACK
from .landscape cimport Site, animals_at, squared_distance
from .ledger cimport ZoneRow
from .outline cimport Hole, add_circle, in_hole
from .rtree cimport Centre, close_lane, find_around, find_within
from .state cimport EVER_FOCUS, changed_place, destroyed_animals, mark, prefetch_found, zone_of
from .tally cimport count, log, tally


cdef void request_focus(State* s, int32_t unit) noexcept nogil:
    cdef int32_t site = s.land.units[unit].site
    if s.zone_count == 0:
        return
    count(s, COUNT_FOCUS, unit)
    log(s, LOG_FOCUS, NONE, unit, NONE)
    mark(s, unit, EVER_FOCUS)
    if not s.places[site].is_focus:
        changed_place(s, site).is_focus = True
        s.zones.new_foci.push_back(site)


cdef void count_in_zone(State* s, int32_t index, int zone, int64_t sign) noexcept nogil:
    cdef Site* site = &s.land.sites[index]
    tally(s, COUNT_ZONES + 2 * zone, site.type, sign * site.units, sign * animals_at(s.land, site))
    cdef int32_t destroyed = s.places[index].destroyed
    if destroyed:
        tally(s, COUNT_ZONES + 2 * zone + 1, site.type, sign * destroyed, sign * destroyed_animals(s, index))


cdef void cover(State* s, int32_t site, int zone, int32_t focus) noexcept nogil:
    cdef int was = zone_of(s, site), wider
    cdef Place* place = changed_place(s, site)
    if was < s.zone_count:
        count_in_zone(s, site, was, -1)
    count_in_zone(s, site, zone, 1)
    for wider in range(zone, was):
        close_lane(&s.land.everything, &s.zones.covered[wider], site)
    place.depth, place.focus = s.zone_count - zone, focus


cdef void cover_circle(State* s, Centre* centre, int32_t site, int zone, int32_t focus) noexcept nogil:
    cdef double radius = s.rules.zone_radii[zone] + SLACK
    cdef int i
    find_around(&s.land.everything, &s.zones.covered[zone], centre, site, radius, &s.search)
    prefetch_found(s)
    for i in range(s.search.count):
        if squared_distance(centre, &s.land.sites[s.search.lanes[i]]) <= radius * radius:
            cover(s, s.search.lanes[i], zone, focus)


cdef void cover_hole(State* s, Hole* hole, int zone, int32_t focus) noexcept nogil:
    cdef Centre middle = Centre((hole.low.x + hole.high.x) / 2, (hole.low.y + hole.high.y) / 2, 1)
    cdef double radius = hypot(hole.high.x - middle.x, hole.high.y - middle.y)
    cdef Site* site
    cdef int i
    find_within(&s.land.everything, &s.zones.covered[zone], &middle, radius, &s.search)
    for i in range(s.search.count):
        site = &s.land.sites[s.search.lanes[i]]
        if in_hole(&s.zones.outlines[zone], hole, site.x, site.y):
            cover(s, s.search.lanes[i], zone, focus)


cdef void draw_focus(State* s, int32_t site) noexcept nogil:
    cdef Centre centre = Centre(s.land.sites[site].x, s.land.sites[site].y, 1)
    cdef int32_t focus = s.zones.outlines[0].parents.size(), earlier_focus = s.places[site].focus
    cdef int zone, was = zone_of(s, site)
    cdef Py_ssize_t hole
    cdef Outline* outline
    # Smallest first, so that a unit is counted into its zone once.
    for zone in range(s.zone_count):
        outline = &s.zones.outlines[zone]
        add_circle(outline, centre.x, centre.y, earlier_focus if was <= zone else NONE)
        if outline.near_boundary:
            cover_circle(s, &centre, site, zone, focus)
        for hole in range(outline.holes.size()):
            cover_hole(s, &outline.holes[hole], zone, focus)


cdef void draw_foci(State* s) noexcept nogil:
    cdef Py_ssize_t i
    cdef Outline* outline
    if s.zones.new_foci.empty():
        return
    for i in range(s.zones.new_foci.size()):
        draw_focus(s, s.zones.new_foci[i])
    s.zones.new_foci.clear()
    for i in range(s.zone_count):
        outline = &s.zones.outlines[i]
        s.ledger.zones.push_back(
            ZoneRow(s.outcome.iteration, s.day, i, outline.pieces, outline.area, outline.perimeter)
        )
