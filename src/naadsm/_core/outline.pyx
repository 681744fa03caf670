"""The outline of one zone: a growing union of equal circles, with every enclosed area filled."""

from libc.math cimport INFINITY, cos, fabs, sin, sqrt
from libc.stdint cimport uint64_t

from .angles cimport angle_of, turn_of
from .codes cimport NONE, PI, SLACK
from .grid cimport add_item, clear_grid, find_discs, find_filed_in, place_disc, remove_disc, size_grid
from .support cimport fail, prefetch, ranked, sort_ranked

# A circle that passes within this share of its radius of a corner of the boundary is moved by a hair, since rounding
# could otherwise tell the corner's two arcs different things (controlled perturbation). Regular grids of units do this.
cdef double TOO_CLOSE = 1e-10
cdef double FIRST_NUDGE = 1e-8
cdef double SAME_CENTRE = 1e-7

cdef enum:  # what `plan_cuts` found
    CLEAN, DEGENERATE, DUPLICATE


cdef void size_outline(Outline* outline, double radius, Py_ssize_t most_circles) noexcept nogil:
    outline.radius = radius
    size_grid(&outline.grid, most_circles, 2 * radius + SLACK, 1)


cdef void clear_outline(Outline* outline) noexcept nogil:
    outline.area = outline.perimeter = outline.pieces = 0
    outline.arcs.clear()
    outline.parents.clear()
    clear_grid(&outline.grid)


cdef inline double cross(Offset a, Offset b) noexcept nogil:
    return a.x * b.y - a.y * b.x


cdef inline Offset minus(Offset a, Offset b) noexcept nogil:
    return Offset(a.x - b.x, a.y - b.y)


cdef inline double squared(Offset a) noexcept nogil:
    return a.x * a.x + a.y * a.y


cdef inline double area_under(Outline* outline, Arc* arc, Offset origin) noexcept nogil:
    cdef double sector = outline.radius * outline.radius * arc.sweep
    return (sector + cross(minus(arc.centre, origin), minus(arc.end, arc.start))) / 2


cdef inline void count_arc(Outline* outline, Arc* arc, double sign) noexcept nogil:
    outline.area += sign * area_under(outline, arc, outline.arcs[0].centre)
    outline.perimeter += sign * outline.radius * arc.sweep


cdef inline void remove_arc(Outline* outline, int32_t index) noexcept nogil:
    count_arc(outline, &outline.arcs[index], -1)
    outline.arcs[index].sweep = -1
    remove_disc(&outline.grid, index)


cdef void shape_arc(Outline* outline, int32_t index, Offset* start, Offset* end) noexcept nogil:
    cdef Arc* arc = &outline.arcs[index]
    cdef double x = arc.centre.x, y = arc.centre.y, reach = outline.radius
    cdef double along = start.x * end.x + start.y * end.y, across = cross(start[0], end[0])
    count_arc(outline, arc, -1)
    arc.start, arc.end, arc.sweep = start[0], end[0], angle_of(along, across)
    count_arc(outline, arc, 1)
    if across > 0:  # less than half a circle lies in the disc whose diameter is its chord
        x, y = x + (arc.start.x + arc.end.x) / 2, y + (arc.start.y + arc.end.y) / 2
        reach = sqrt(squared(minus(arc.end, arc.start))) / 2
    place_disc(&outline.grid, index, x, y, outline.radius + reach + SLACK)


cdef inline int32_t new_arc(Outline* outline, Offset centre, int32_t circle, int32_t following) noexcept nogil:
    """Add an arc of no length, for `shape_arc` to stretch."""
    cdef Offset start = Offset(outline.radius, 0)
    add_item(&outline.grid, centre.x, centre.y)
    outline.arcs.push_back(Arc(centre, start, start, 0, circle, following))
    return outline.arcs.size() - 1


cdef inline bint faces(Arc* arc, Offset direction) noexcept nogil:
    cdef double past_start = cross(arc.start, direction), before_end = cross(direction, arc.end)
    if arc.sweep <= PI:
        return (past_start > 0) & (before_end > 0)
    return (past_start >= 0) | (before_end >= 0)


cdef int plan_cut(Outline* outline, int32_t index, Offset apart) noexcept nogil:
    """Work out what the circle whose centre is `apart` from this arc's does to the arc."""
    cdef Arc* arc = &outline.arcs[index]
    cdef double square = outline.radius * outline.radius, start_out, end_out, rise
    cdef Cut cut
    cut.arc = index
    if arc.following == index:
        # A whole circle is cut like an arc whose two ends lie in the covered part.
        cut.starts_inside = cut.ends_inside = cut.crossed = True
    else:
        start_out = squared(minus(arc.start, apart)) - square
        end_out = squared(minus(arc.end, apart)) - square
        if min(fabs(start_out), fabs(end_out)) < 2 * TOO_CLOSE * square:
            return DEGENERATE
        cut.starts_inside, cut.ends_inside = start_out < 0, end_out < 0
        if not (cut.starts_inside | cut.ends_inside | faces(arc, apart)):
            return CLEAN
        # An equal circle covers less than half of another.
        cut.crossed = (not cut.starts_inside) | (not cut.ends_inside) | (arc.sweep > PI)
    rise = sqrt(square / squared(apart) - 0.25)
    cut.entry = Offset(apart.x / 2 + rise * apart.y, apart.y / 2 - rise * apart.x)
    cut.exit = Offset(apart.x / 2 - rise * apart.y, apart.y / 2 + rise * apart.x)
    outline.cuts.push_back(cut)
    cdef bint enters = cut.crossed & (cut.ends_inside | (not cut.starts_inside))
    cdef bint leaves = cut.crossed & (cut.starts_inside | (not cut.ends_inside))
    outline.crossings.push_if(enters, Crossing(minus(cut.entry, apart), index, True, cut.ends_inside, False, NONE))
    outline.crossings.push_if(leaves, Crossing(minus(cut.exit, apart), index, False, cut.ends_inside, False, NONE))
    return CLEAN


cdef inline bint alternate(Outline* outline, Crossing* here, Crossing* following) noexcept nogil:
    cdef bint apart = squared(minus(here.point, following.point)) >= (TOO_CLOSE * outline.radius) ** 2
    return apart and here.is_entry != following.is_entry


cdef bint order_crossings(Outline* outline) noexcept nogil:
    """Sort the crossings around the new circle; return whether entries and exits alternate, clear of each other."""
    cdef Py_ssize_t i, count = outline.crossings.size()
    cdef Crossing* here
    cdef Crossing* following
    if count == 2:
        here, following = &outline.crossings[0], &outline.crossings[1]
        here.following, following.following = 1, 0
        return alternate(outline, here, following)
    outline.order.clear()
    for i in range(count):
        here = &outline.crossings[i]
        outline.order.push_back(ranked(<uint64_t><long long>(turn_of(here.point.x, here.point.y) * 1e18), 0, i))
    sort_ranked(outline.order)
    for i in range(count):
        here = &outline.crossings[outline.order[i].item]
        here.following = outline.order[i + 1 if i + 1 < count else 0].item
        if not alternate(outline, here, &outline.crossings[here.following]):
            return False
    return True


cdef int plan_cuts(Outline* outline, Offset centre, int32_t* twin) noexcept nogil:
    cdef Arc* arc
    cdef Offset apart
    cdef double overlapping = (2 * outline.radius * (1 - TOO_CLOSE)) ** 2, same = (SAME_CENTRE * outline.radius) ** 2
    find_discs(&outline.grid, centre.x, centre.y)
    cdef int32_t* near = outline.grid.found.data()
    cdef Py_ssize_t i, count = outline.grid.found.size()
    for i in range(count):
        prefetch(&outline.arcs[near[i]])
    outline.cuts.clear()
    outline.crossings.clear()
    outline.near_boundary |= count > 0
    for i in range(count):
        arc = &outline.arcs[near[i]]
        apart = minus(centre, arc.centre)
        if squared(apart) < same:
            twin[0] = arc.circle
            return DUPLICATE
        if squared(apart) < overlapping and plan_cut(outline, near[i], apart) == DEGENERATE:
            return DEGENERATE
    return CLEAN if order_crossings(outline) else DEGENERATE


cdef Crossing* exit_after(Outline* outline, Crossing* entry) noexcept nogil:
    """Where the boundary that goes into the new circle here comes out again."""
    cdef int32_t arc = outline.arcs[entry.arc].following if entry.ends_inside else entry.arc
    cdef Py_ssize_t i, _
    for _ in range(outline.cuts.size()):
        for i in range(outline.crossings.size()):
            if outline.crossings[i].arc == arc and not outline.crossings[i].is_entry:
                return &outline.crossings[i]
        arc = outline.arcs[arc].following
    fail("a zone's outline never leaves a circle that it enters")
    return NULL


cdef int count_overlaps(Outline* outline) noexcept nogil:
    """The number of separate areas that the new circle shares with the zone. Call before the cuts are made."""
    cdef Py_ssize_t i
    cdef int overlaps = 0
    cdef Crossing* entry
    for i in range(outline.crossings.size()):
        entry = &outline.crossings[i]
        overlaps += entry.is_entry and not entry.counted
        while entry.is_entry and not entry.counted:
            entry.counted = True
            entry = &outline.crossings[exit_after(outline, entry).following]
    return overlaps


cdef int join(Outline* outline, int32_t circle, int32_t other) noexcept nogil:
    """Put two circles in one piece; return 1 if they were in two."""
    circle, other = piece_of(outline, circle), piece_of(outline, other)
    outline.parents[max(circle, other)] = min(circle, other)
    return circle != other


cdef int make_cuts(Outline* outline, int32_t circle) noexcept nogil:
    """Trim the arcs that the new circle covers, and return the number of pieces that it meets."""
    cdef Py_ssize_t i, crossing = 0
    cdef int met = 0, _
    cdef int32_t rest
    cdef Cut* cut
    cdef Arc arc
    for i in range(outline.cuts.size()):
        cut = &outline.cuts[i]
        arc = outline.arcs[cut.arc]
        rest = cut.arc
        if not cut.crossed:
            remove_arc(outline, cut.arc)
            continue
        met += join(outline, circle, arc.circle)
        if cut.starts_inside:
            shape_arc(outline, cut.arc, &cut.exit, &cut.entry if cut.ends_inside else &arc.end)
        else:
            shape_arc(outline, cut.arc, &arc.start, &cut.entry)
            if not cut.ends_inside:
                rest = new_arc(outline, arc.centre, arc.circle, arc.following)
                shape_arc(outline, rest, &cut.exit, &arc.end)
        # The crossings stand in the order of their cuts: two if the arc's ends are on the same side, else one.
        for _ in range(1 + (cut.starts_inside == cut.ends_inside)):
            outline.crossings[crossing].arc = cut.arc if outline.crossings[crossing].is_entry else rest
            crossing += 1
    return met


cdef void close_cycles(Outline* outline, Offset centre, int32_t circle) noexcept nogil:
    """Lead the boundary along the new circle from each entry to the next exit."""
    cdef Py_ssize_t i
    cdef Crossing* entry
    cdef Crossing* way_out
    cdef int32_t arc
    for i in range(outline.crossings.size()):
        entry = &outline.crossings[i]
        if entry.is_entry:
            way_out = &outline.crossings[entry.following]
            arc = new_arc(outline, centre, circle, way_out.arc)
            shape_arc(outline, arc, &entry.point, &way_out.point)
            outline.arcs[entry.arc].following = arc


cdef bint in_hole(Outline* outline, Hole* hole, double x, double y) noexcept nogil:
    """For a point outside the circles around the hole, the polygon of its corners gives the same answer as its arcs."""
    cdef Offset* corners = outline.corners.data() + hole.first_corner
    cdef Offset a = corners[hole.corners - 1], b
    cdef bint inside = False
    cdef int32_t i
    if not (hole.low.x <= x <= hole.high.x and hole.low.y <= y <= hole.high.y):
        return False
    for i in range(hole.corners):
        b = corners[i]
        if (a.y > y) != (b.y > y) and x < a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y):
            inside = not inside
        a = b
    return inside


cdef void remove_cycle(Outline* outline, int32_t index) noexcept nogil:
    while outline.arcs[index].sweep >= 0:
        remove_arc(outline, index)
        index = outline.arcs[index].following


cdef void absorb_islands(Outline* outline, Hole* hole, int32_t circle) noexcept nogil:
    cdef Py_ssize_t i
    cdef Arc* arc
    if min(hole.high.x - hole.low.x, hole.high.y - hole.low.y) < 2 * outline.radius:
        return
    find_filed_in(&outline.grid, hole.low.x, hole.high.x, hole.low.y, hole.high.y)
    for i in range(outline.grid.found.size()):
        arc = &outline.arcs[outline.grid.found[i]]
        if arc.sweep >= 0 and piece_of(outline, arc.circle) != piece_of(outline, circle):
            if in_hole(outline, hole, arc.centre.x, arc.centre.y):
                outline.pieces -= join(outline, circle, arc.circle)
                remove_cycle(outline, outline.grid.found[i])


cdef bint fill_if_hole(Outline* outline, int32_t first) noexcept nogil:
    cdef Hole hole = Hole(outline.corners.size(), 0, Offset(INFINITY, INFINITY), Offset(-INFINITY, -INFINITY))
    cdef int32_t index = first
    cdef double area = 0
    cdef Offset corner
    cdef Arc* arc
    while hole.corners == 0 or index != first:
        arc = &outline.arcs[index]
        area += area_under(outline, arc, outline.arcs[first].centre)
        corner = Offset(arc.centre.x + arc.start.x, arc.centre.y + arc.start.y)
        outline.corners.push_back(corner)
        hole.corners += 1
        hole.low = Offset(min(hole.low.x, corner.x), min(hole.low.y, corner.y))
        hole.high = Offset(max(hole.high.x, corner.x), max(hole.high.y, corner.y))
        index = arc.following
    if area > outline.radius * outline.radius:  # a hole's is negative, and a piece has at least a circle's
        return False
    remove_cycle(outline, first)
    absorb_islands(outline, &hole, outline.arcs[first].circle)
    outline.holes.push_back(hole)
    return True


cdef void fill_holes(Outline* outline, int32_t first_new_arc, int holes) noexcept nogil:
    """Walk from all new arcs in step, so that finding a small hole never takes a walk round the whole piece."""
    cdef int32_t first, walker
    cdef bint walking = True
    outline.walkers.clear()
    for first in range(first_new_arc, outline.arcs.size()):
        outline.walkers.push_back(first)
    while holes > 0:
        if not walking:
            fail("a zone's outline lost track of an enclosed area")
        walking = False
        for first in range(first_new_arc, outline.arcs.size()):
            walker = outline.walkers[first - first_new_arc]
            if walker == NONE or outline.arcs[first].sweep < 0:
                continue
            walking = True
            walker = outline.arcs[walker].following
            outline.walkers[first - first_new_arc] = NONE if walker == first else walker
            if walker == first:
                holes -= fill_if_hole(outline, first)


cdef void add_circle(Outline* outline, double x, double y, int32_t covered_by) noexcept nogil:
    """Add the next circle. `covered_by` is a circle of the piece that its centre is in, or NONE."""
    cdef int32_t circle = outline.parents.size(), arc
    cdef Offset centre = Offset(x, y)
    cdef double nudge = FIRST_NUDGE * outline.radius
    cdef int attempt = 0, met, overlaps
    outline.parents.push_back(circle)
    outline.holes.clear()
    outline.corners.clear()
    outline.near_boundary = False
    cdef int found = plan_cuts(outline, centre, &covered_by)
    while found == DEGENERATE:
        attempt += 1
        if attempt > 30:
            fail("a zone's circle could not be placed clear of the corners of its outline")
        centre = Offset(x + nudge * cos(2.4 * attempt + circle), y + nudge * sin(2.4 * attempt + circle))
        nudge *= 1.5
        found = plan_cuts(outline, centre, &covered_by)
    if found == CLEAN and not outline.crossings.empty():
        overlaps = count_overlaps(outline) if outline.crossings.size() > 2 else 1
        met = make_cuts(outline, circle)
        arc = outline.arcs.size()
        close_cycles(outline, centre, circle)
        outline.pieces += 1 - met
        # No piece had a hole, so by Euler's formula each overlap beyond one for each piece encloses one.
        fill_holes(outline, arc, overlaps - met)
    elif covered_by != NONE:
        join(outline, circle, covered_by)
    else:
        arc = new_arc(outline, centre, circle, outline.arcs.size())
        outline.arcs[arc].sweep = 2 * PI
        place_disc(&outline.grid, arc, centre.x, centre.y, 2 * outline.radius + SLACK)
        count_arc(outline, &outline.arcs[arc], 1)
        outline.pieces += 1
        outline.near_boundary = True
