"""Zones: their foci, and which units they cover."""

from libc.math cimport hypot
from libc.stdint cimport int64_t, uint16_t, uint32_t

from .codes cimport COUNT_FOCUS, COUNT_ZONES, LOG_FOCUS, NONE, SLACK
from .landscape cimport Land, Site, animals_at, squared_distance
from .ledger cimport Count, ZoneRow
from .memo cimport MOST_WORDS, Notes, prefetch_note
from .outline cimport Hole, add_circle, in_hole
from .rtree cimport Centre, Mask, close_lane, find_around, find_within
from .state cimport EVER_FOCUS, changed_place, destroyed_at, mark, zone_of
from .support cimport List, lowest_bit, prefetch
from .tally cimport count, log, tally


cdef enum:
    VISITS_BEFORE_NOTING = 3  # making a note costs several searches
    WIDEST_NOTED = 12  # times the typical distance between sites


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


cdef void cover(State* s, int32_t* sites, Py_ssize_t count, int zone, int32_t focus) noexcept nogil:
    """Bring these sites into the zone. None may be in it, or in a smaller one."""
    cdef Land* land = s.land
    cdef Place* places = s.places.data()
    cdef Mask* covered = s.zones.covered.data()
    cdef int32_t* changed = s.changed_sites.room(count)
    cdef Py_ssize_t i, listed = 0
    cdef int was, wider, zone_count = s.zone_count
    cdef int32_t index
    cdef int64_t animals
    cdef Place* place
    cdef Site* site
    for i in range(count):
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


cdef Py_ssize_t find_in_circle(State* s, int32_t home, int zone, Mask* skipped) noexcept nogil:
    """Put the sites in `search.lanes`, and return their number."""
    cdef Centre centre = Centre(s.land.sites[home].x, s.land.sites[home].y, 1)
    cdef double radius = s.rules.zone_radii[zone] + SLACK
    cdef Py_ssize_t i, inside = 0
    cdef int32_t site
    find_around(&s.land.everything, skipped, &centre, home, radius, &s.search)
    cdef int32_t* sites = s.search.lanes.data()
    for i in range(s.search.count):
        prefetch(&s.land.sites[sites[i]])
    for i in range(s.search.count):
        site = sites[inside] = sites[i]
        prefetch(&s.places[site])
        inside += squared_distance(&centre, &s.land.sites[site]) <= radius * radius
    return inside


cdef inline bint is_worth_noting(State* s, int zone) noexcept nogil:
    """Most of a large circle is covered already, and a search skips that part."""
    return s.rules.zone_radii[zone] <= WIDEST_NOTED * s.land.everything.spacing


cdef void note_circles(State* s, int32_t home) noexcept nogil:
    """For each zone, list the leaves of the tree that its circle has sites of, each followed by their lanes' bits."""
    cdef List[uint32_t]* words = &s.memo.words
    cdef Py_ssize_t i, first
    cdef int32_t site, leaf
    cdef int zone
    s.memo.notes[home].circles = words.size() + 1
    for zone in range(s.zone_count):
        if not is_worth_noting(s, zone):
            break
        first, leaf = words.size(), NONE
        words.push_back(0)
        for i in range(find_in_circle(s, home, zone, &s.land.nothing_closed)):
            site = s.search.lanes[i]
            if site >> 4 != leaf:
                leaf = site >> 4
                words.push_back(leaf)
                words.push_back(0)
            words[0][words.size() - 1] |= 1 << (site & 15)
        words[0][first] = words.size() - first - 1


cdef Py_ssize_t recall_circle(State* s, int32_t note, int zone) noexcept nogil:
    """As `find_in_circle`, for the sites that the zone does not cover yet."""
    cdef uint32_t* words = &s.memo.words[note - 1]
    cdef uint16_t* covered = s.zones.covered[zone].closed.data()
    cdef Py_ssize_t i, leaves = 0, found = 0
    cdef uint32_t lanes
    for i in range(zone):
        words += 1 + words[0]
    cdef uint32_t* left = s.zones.uncovered.room(words[0])
    for i in range(words[0] // 2):
        lanes = words[2 + 2 * i] & ~covered[words[1 + 2 * i]]
        left[2 * leaves], left[2 * leaves + 1] = words[1 + 2 * i], lanes
        leaves += lanes != 0
    if s.search.lanes.size() < 16 * leaves:
        s.search.lanes.resize(16 * leaves)
    cdef int32_t* sites = s.search.lanes.data()
    for i in range(leaves):
        lanes = left[2 * i + 1]
        while lanes:
            sites[found] = 16 * left[2 * i] + lowest_bit(lanes)
            prefetch(&s.land.sites[sites[found]])
            prefetch(&s.places[sites[found]])
            lanes, found = lanes & (lanes - 1), found + 1
    return found


cdef void cover_circle(State* s, int32_t home, int zone, int32_t focus) noexcept nogil:
    cdef int32_t note = s.memo.notes[home].circles
    cdef Py_ssize_t count
    if note > 0 and is_worth_noting(s, zone):
        count = recall_circle(s, note, zone)
    else:
        count = find_in_circle(s, home, zone, &s.zones.covered[zone])
    cover(s, s.search.lanes.data(), count, zone, focus)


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
    cdef Py_ssize_t hole
    cdef Outline* outline
    cdef Notes* notes = &s.memo.notes[site]
    if -VISITS_BEFORE_NOTING < notes.circles <= 0:
        notes.circles -= 1
    elif notes.circles < 0 and s.memo.words.size() < MOST_WORDS and is_worth_noting(s, 0):
        note_circles(s, site)
    prefetch_note(s.memo, notes.circles, 64)
    # Smallest first, so that a unit is counted into its zone once.
    for zone in range(s.zone_count):
        outline = &s.zones.outlines[zone]
        add_circle(outline, centre.x, centre.y, earlier_focus if was <= zone else NONE)
        if outline.near_boundary:
            cover_circle(s, site, zone, focus)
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
