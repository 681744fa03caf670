"""Which sites a zone's circle around a site takes in: by a search, or from the worker's memo."""

from libc.stdint cimport uint16_t, uint32_t

from .codes cimport SLACK
from .landscape cimport squared_distance
from .memo cimport MOST_WORDS, Notes, prefetch_note
from .rtree cimport Centre, Mask, find_around, room_for
from .support cimport lowest_bit, prefetch


cdef enum:
    VISITS_BEFORE_NOTING = 3  # making a note costs several searches
    WIDEST_NOTED = 12  # times the typical distance between sites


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


cdef void note_circle(State* s, int32_t home, int zone) noexcept nogil:
    """List the leaves of the tree that the circle has sites of, each followed by the bits of those lanes."""
    cdef Py_ssize_t i, used = 0, count = find_in_circle(s, home, zone, &s.land.nothing_closed)
    cdef uint32_t* words = s.memo.words.room(1 + 2 * count)
    cdef uint32_t site
    for i in range(count):
        site = s.search.lanes[i]
        if used == 0 or site >> 4 != words[used - 1]:
            used += 2
            words[used - 1], words[used] = site >> 4, 0
        words[used] |= 1 << (site & 15)
    words[0] = used
    s.memo.words.keep(1 + used)


cdef void count_visit(State* s, int32_t home) noexcept nogil:
    """Note the circles of a site that is often a focus."""
    cdef Notes* notes = &s.memo.notes[home]
    cdef int zone
    if -VISITS_BEFORE_NOTING < notes.circles <= 0:
        notes.circles -= 1
    elif notes.circles < 0 and s.memo.words.size() < MOST_WORDS and is_worth_noting(s, 0):
        notes.circles = s.memo.words.size() + 1
        for zone in range(s.zone_count):
            if is_worth_noting(s, zone):
                note_circle(s, home, zone)
    prefetch_note(s.memo, notes.circles, 64)


cdef Py_ssize_t recall_circle(State* s, int32_t note, int zone) noexcept nogil:
    """As `find_in_circle`, for the sites that the zone does not cover yet."""
    cdef uint32_t* words = &s.memo.words[note - 1]
    cdef uint16_t* covered = s.zones.covered[zone].closed.data()
    cdef Py_ssize_t i, _, leaves = 0, found = 0
    cdef uint32_t lanes
    for _ in range(zone):
        words += 1 + words[0]
    cdef uint32_t* left = s.zones.uncovered.room(words[0])
    for i in range(words[0] // 2):
        lanes = words[2 + 2 * i] & ~covered[words[1 + 2 * i]]
        left[2 * leaves], left[2 * leaves + 1] = words[1 + 2 * i], lanes
        leaves += lanes != 0
    cdef int32_t* sites = room_for(s.search.lanes, leaves)
    for i in range(leaves):
        lanes = left[2 * i + 1]
        while lanes:
            sites[found] = 16 * left[2 * i] + lowest_bit(lanes)
            prefetch(&s.land.sites[sites[found]])
            prefetch(&s.places[sites[found]])
            lanes, found = lanes & (lanes - 1), found + 1
    return found


cdef Py_ssize_t find_uncovered(State* s, int32_t home, int zone) noexcept nogil:
    """Put the circle's sites that are not yet in the zone in `search.lanes`, and return their number."""
    cdef int32_t note = s.memo.notes[home].circles
    if note > 0 and is_worth_noting(s, zone):
        return recall_circle(s, note, zone)
    return find_in_circle(s, home, zone, &s.zones.covered[zone])
