"""Zones: their foci, and which units they cover."""

from libc.math cimport hypot
from libc.stdint cimport int64_t

from .circles cimport count_visit, find_uncovered
from .codes cimport COUNT_FOCUS, COUNT_ZONES, LOG_FOCUS, NONE
from .landscape cimport Land, Site, animals_at
from .ledger cimport Count, ZoneRow
from .outline cimport Hole, add_circle, in_hole
from .rtree cimport Centre, Mask, close_lane, find_within
from .state cimport EVER_FOCUS, changed_place, destroyed_at, mark, zone_of
from .support cimport prefetch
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


cdef void move_destroyed(State* s, Site* site, int was, int zone) noexcept nogil:
    cdef Count destroyed = destroyed_at(s, site)
    if was < s.zone_count:
        tally(s, COUNT_ZONES + 2 * was + 1, site.type, -destroyed.units, -destroyed.animals)
    tally(s, COUNT_ZONES + 2 * zone + 1, site.type, destroyed.units, destroyed.animals)


cdef void cover(State* s, int32_t* sites, Py_ssize_t found, int zone, int32_t focus) noexcept nogil:
    """Bring these sites into the zone. None may be in it, or in a smaller one."""
    cdef Land* land = s.land
    cdef Place* places = s.places.data()
    cdef Mask* covered = s.zones.covered.data()
    cdef int32_t* changed = s.changed_sites.room(found)
    cdef Py_ssize_t i, listed = 0
    cdef int was, wider, zone_count = s.zone_count
    cdef int32_t index
    cdef int64_t animals
    cdef Place* place
    cdef Site* site
    for i in range(found):
        index = changed[listed] = sites[i]
        site, place = &land.sites[index], &places[index]
        was, animals = zone_count - place.depth, animals_at(land, site)
        listed += not place.listed
        tally(s, COUNT_ZONES + 2 * zone, site.type, site.units, animals)
        close_lane(&land.everything, &covered[zone], index)
        if was < zone_count:
            tally(s, COUNT_ZONES + 2 * was, site.type, -site.units, -animals)
        for wider in range(zone + 1, was):
            close_lane(&land.everything, &covered[wider], index)
        if place.has_destroyed:
            move_destroyed(s, site, was, zone)
        place.focus, place.depth, place.listed = focus, zone_count - zone, True
    s.changed_sites.keep(listed)


cdef void cover_hole(State* s, Hole* hole, int zone, int32_t focus) noexcept nogil:
    cdef Centre middle = Centre((hole.low.x + hole.high.x) / 2, (hole.low.y + hole.high.y) / 2, 1)
    cdef double radius = hypot(hole.high.x - middle.x, hole.high.y - middle.y)
    cdef Py_ssize_t i, inside = 0
    cdef int32_t site
    find_within(&s.land.everything, &s.zones.covered[zone], &middle, radius, &s.search)
    cdef int32_t* sites = s.search.lanes.data()
    for i in range(s.search.count):
        site = sites[inside] = sites[i]
        inside += in_hole(&s.zones.outlines[zone], hole, s.land.sites[site].x, s.land.sites[site].y)
    cover(s, sites, inside, zone, focus)


cdef void draw_focus(State* s, int32_t site) noexcept nogil:
    cdef Centre centre = Centre(s.land.sites[site].x, s.land.sites[site].y, 1)
    cdef int32_t focus = s.zones.outlines[0].parents.size(), earlier_focus = s.places[site].focus
    cdef int zone, was = zone_of(s, site)
    cdef Py_ssize_t found, hole
    cdef Outline* outline
    count_visit(s, site)
    # Smallest first, so that a unit is counted into its zone once.
    for zone in range(s.zone_count):
        outline = &s.zones.outlines[zone]
        add_circle(outline, centre.x, centre.y, earlier_focus if was <= zone else NONE)
        if outline.near_boundary:
            found = find_uncovered(s, site, zone)
            cover(s, s.search.lanes.data(), found, zone, focus)
        for hole in range(outline.holes.size()):
            cover_hole(s, &outline.holes[hole], zone, focus)


cdef void draw_foci(State* s) noexcept nogil:
    cdef Py_ssize_t i
    cdef Outline* outline
    if s.zones.new_foci.empty():
        return
    for i in range(s.zones.new_foci.size()):
        prefetch(&s.memo.notes[s.zones.new_foci[i]])
        prefetch(&s.land.sites[s.zones.new_foci[i]])
    for i in range(s.zones.new_foci.size()):
        draw_focus(s, s.zones.new_foci[i])
    s.zones.new_foci.clear()
    for i in range(s.zone_count):
        outline = &s.zones.outlines[i]
        s.ledger.zones.push_back(
            ZoneRow(s.outcome.iteration, s.day, i, outline.pieces, outline.area, outline.perimeter)
        )
