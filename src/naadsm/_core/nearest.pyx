"""The open lanes that are nearest to a circle.

A first band should hold a few points. Any point in its leaves bounds the answer, which nearly always lies among them.
"""

from libc.math cimport INFINITY, sqrt
from libc.stdint cimport uint32_t

from .blocks cimport BAND_SHIFT, MOST_BANDS, Band, Node
from .rtree cimport (
    MOST_LEVELS, aim_band, bound_band, descend, filters, find_lanes, level_nodes, rounding_error, rounding_of,
)
from .support cimport lowest_bit


cdef inline double gap_for(double miss, double radius) noexcept nogil:
    """A distance from the circle within which a point lies whose squared distance is off by `miss`, on either side."""
    cdef double square = radius * radius
    if miss > square + rounding_of(square):
        return sqrt(square + miss) - radius
    return radius - sqrt(max(square - miss - rounding_of(square + miss), 0.0))


cdef double shrink_gap(
    Circle* circle, Band* bands, uint32_t number, int level, int32_t block, double best
) noexcept nogil:
    """Branch and bound, nearest box first: slower than a guess that holds, but safe wherever the circle lies."""
    cdef Tree* tree = circle.tree
    cdef double gaps[16]
    cdef double west, east, south, north, near_x, near_y, far_x, far_y, radius = circle.radius
    cdef int lane, nearest, lanes = min(16, tree.entries[level] - 16 * block)
    cdef uint32_t visit = number << BAND_SHIFT | block
    cdef float miss
    if level == 0:
        filters.closest(bands, &visit, 1, &miss)
        return min(best, gap_for(miss, radius))
    cdef Node* node = level_nodes(tree, level) + block
    cdef int closed = circle.mask.closed[tree.first_block[level] + block]
    for lane in range(lanes):
        west, east = node.west[lane] - circle.centre.x, circle.centre.x - node.east[lane]
        south, north = node.south[lane] - circle.centre.y, circle.centre.y - node.north[lane]
        near_x, near_y = max(west, east, 0.0) * circle.centre.x_scale, max(south, north, 0.0)
        far_x, far_y = min(west, east) * circle.centre.x_scale, min(south, north)
        gaps[lane] = max(sqrt(near_x * near_x + near_y * near_y) - radius, radius - sqrt(far_x * far_x + far_y * far_y))
        if closed >> lane & 1:
            gaps[lane] = INFINITY
    while True:
        nearest = 0
        for lane in range(1, lanes):
            nearest = lane if gaps[lane] < gaps[nearest] else nearest
        if gaps[nearest] >= best or best <= tree.spacing:
            return best
        gaps[nearest] = INFINITY
        best = shrink_gap(circle, bands, number, level - 1, 16 * block + nearest, best)


cdef void find_leaves(Circle* circles, Band* bands, uint32_t chosen, Search* search) noexcept nogil:
    """Visit the leaves that touch the bands whose bits are set. Each search joins in at the top level of its tree."""
    cdef uint32_t[MOST_LEVELS] joining = [0, 0, 0, 0, 0, 0, 0, 0]
    cdef int level
    while chosen:
        joining[circles[lowest_bit(chosen)].tree.levels - 1] |= chosen & -chosen
        chosen &= chosen - 1
    search.visits.clear()
    for level in range(MOST_LEVELS - 1, -1, -1):
        chosen = joining[level]
        while chosen:
            search.visits.push_back(<uint32_t>lowest_bit(chosen) << BAND_SHIFT)
            chosen &= chosen - 1
        if level > 0 and not search.visits.empty():
            descend(bands, level, search)


cdef void keep_leaves(Search* search, float* most_misses) noexcept nogil:
    """Those that miss their circle by no more than its limit."""
    cdef uint32_t* visits = search.visits.data()
    cdef float* misses = search.misses.data()
    cdef Py_ssize_t i, kept = 0
    cdef uint32_t visit
    for i in range(search.visits.size()):
        visit = visits[kept] = visits[i]
        kept += misses[i] <= most_misses[visit >> BAND_SHIFT]
    search.visits.resize(kept)


cdef void add_leaves(Circle* circles, Band* bands, uint32_t chosen, Search* search) noexcept nogil:
    """As `find_leaves`, after those that are to be visited already."""
    cdef Py_ssize_t i
    search.kept_visits.swap(search.visits)
    find_leaves(circles, bands, chosen, search)
    for i in range(search.visits.size()):
        search.kept_visits.push_back(search.visits[i])
    search.kept_visits.swap(search.visits)


cdef void find_nearest(Circle* circles, int count, double tie, Search* search) noexcept nogil:
    cdef Band bands[MOST_BANDS]
    cdef double slacks[MOST_BANDS]
    cdef double widths[MOST_BANDS]
    cdef float most_misses[MOST_BANDS]
    cdef uint32_t i, every = 0, too_narrow = 0  # the last two have a bit for each circle
    cdef double gap, radius, spacing
    cdef Circle* circle
    for i in range(count):
        circle, every = &circles[i], 2 * every + 1
        radius, spacing = circle.radius, circle.tree.spacing
        slacks[i] = tie + 2 * rounding_error(circle.tree, &circle.centre, radius)
        widths[i] = spacing * spacing / (spacing + radius + 1e-9) + slacks[i]
        aim_band(&bands[i], circle.tree, circle.mask, &circle.centre)
        bound_band(&bands[i], radius - widths[i], radius + widths[i])
        bands[i].square, bands[i].least_miss = <float>(radius * radius), INFINITY
        bands[i].skipped_leaf = i << BAND_SHIFT | circle.skipped_lane >> 4  # NONE gives all ones, which no leaf has
        bands[i].skipped_bit = 1 << (circle.skipped_lane & 15)
    find_leaves(circles, bands, every, search)
    filters.closest(bands, search.visits.data(), search.visits.size(), search.misses.room(search.visits.size()))
    for i in range(count):
        radius, most_misses[i] = circles[i].radius, -1
        gap = gap_for(bands[i].least_miss, radius)
        if gap == INFINITY:
            widths[i], gap = 0, shrink_gap(&circles[i], bands, i, circles[i].tree.levels - 1, 0, INFINITY)
            if gap == INFINITY:
                continue
        gap += 4 * rounding_of(gap) + slacks[i]
        bound_band(&bands[i], radius - gap, radius + gap)
        if gap > widths[i]:
            too_narrow |= <uint32_t>1 << i
        else:
            most_misses[i] = <float>(gap * (2 * radius + gap))
    keep_leaves(search, most_misses)
    if too_narrow:
        add_leaves(circles, bands, too_narrow, search)
    find_lanes(bands, search)
