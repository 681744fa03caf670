"""A packed, static R-tree of points."""

from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport uint64_t

from .blocks cimport Band, Levels
from .support cimport Ranked, prefetch, ranked, sort_points, sort_ranked, split_points


cdef extern from "lanes.hpp" namespace "naadsm" nogil:
    bint has_wide_filters()
    Filters choose_filters(bint wide)

cdef struct Box:
    float west
    float east
    float south
    float north

# A generous multiple of single precision's relative error, 6e-8, over the few operations of a filter.
cdef double ROUNDING = 1e-6

filters = choose_filters(True)


def use_vector_instructions(bint wanted):
    """Switch between the portable filters and the processor's widest; return whether the latter are in use."""
    global filters
    filters = choose_filters(wanted)
    return wanted and has_wide_filters()


cdef Box box_around(Point* points, Py_ssize_t count) noexcept nogil:
    cdef Box box = Box(INFINITY, -INFINITY, INFINITY, -INFINITY)
    cdef Py_ssize_t i
    for i in range(count):
        box.west = min(box.west, points[i].x)
        box.east = max(box.east, points[i].x)
        box.south = min(box.south, points[i].y)
        box.north = max(box.north, points[i].y)
    return box


cdef void pack(Point* points, Py_ssize_t count) noexcept nogil:
    """Order the points by halving the longer side, at block boundaries, so that no two boxes of a level overlap."""
    cdef Py_ssize_t block = 16, middle
    cdef Box box
    if count <= 16:
        sort_points(points, points + count)
        return
    while block * 16 < count:
        block *= 16
    middle = (count + block - 1) // block // 2 * block
    box = box_around(points, count)
    split_points(points, points + middle, points + count, box.east - box.west >= box.north - box.south)
    pack(points, middle)
    pack(points + middle, count - middle)


cdef void add_level(Tree* tree, List[Point]* points, Py_ssize_t span) noexcept nogil:
    """Add the boxes around each `span` points."""
    cdef Py_ssize_t entries = (points.size() + span - 1) // span, first = tree.nodes.size(), entry
    cdef Node* node
    cdef Box box
    tree.entries[tree.levels] = entries
    tree.first_block[tree.levels] = tree.leaves.size() + first
    tree.levels += 1
    tree.nodes.resize(first + (entries + 15) // 16)
    for entry in range((entries + 15) // 16 * 16):
        box = Box(INFINITY, INFINITY, INFINITY, INFINITY)
        if entry < entries:
            box = box_around(points.data() + entry * span, min(span, points.size() - entry * span))
        node = &tree.nodes[first + entry // 16]
        node.west[entry % 16] = box.west
        node.east[entry % 16] = box.east
        node.south[entry % 16] = box.south
        node.north[entry % 16] = box.north


cdef double typical_spacing(List[Point]* points) noexcept nogil:
    """From the median size of a sample of leaves, which far-off outliers do not move."""
    cdef List[Ranked] sizes
    cdef Py_ssize_t first = 0
    cdef Box box
    while first < points.size():
        box = box_around(points.data() + first, min(16, points.size() - first))
        sizes.push_back(ranked(<uint64_t>(1e6 * (box.east - box.west + box.north - box.south)), 0, 0))
        first += 16 * (1 + points.size() // 4096)
    sort_ranked(sizes)
    return sizes[sizes.size() // 2].rank / 7e6


cdef void build_tree(Tree* tree, List[Point]* points) noexcept nogil:
    """Build an empty tree from the points, which are left in the order of their lanes."""
    cdef Py_ssize_t count = points.size(), lane, span = 16
    cdef Box box = box_around(points.data(), count)
    if count == 0:
        return
    pack(points.data(), count)
    tree.leaves.resize((count + 15) // 16)
    tree.ids.resize(count)
    for lane in range(tree.leaves.size() * 16):
        tree.leaves[lane // 16].x[lane % 16] = points.data()[lane].x if lane < count else INFINITY
        tree.leaves[lane // 16].y[lane % 16] = points.data()[lane].y if lane < count else INFINITY
        if lane < count:
            tree.ids[lane] = points.data()[lane].id
    tree.entries[0] = count
    tree.levels = 1
    while span < count:
        add_level(tree, points, span)
        span *= 16
    tree.extent = max(fabs(box.west), fabs(box.east), fabs(box.south), fabs(box.north))
    tree.spacing = typical_spacing(points)


cdef void size_mask(Tree* tree, Mask* mask) noexcept nogil:
    mask.closed.resize(tree.leaves.size() + tree.nodes.size())


cdef void close_full_boxes(Tree* tree, Mask* mask, int32_t leaf) noexcept nogil:
    cdef int level
    cdef int32_t entry = leaf, block = leaf
    for level in range(1, tree.levels):
        if mask.closed[block] != (1 << min(16, tree.entries[level - 1] - 16 * entry)) - 1:
            return
        block = tree.first_block[level] + (entry >> 4)
        close_entry(mask, block, entry)
        entry >>= 4


cdef void clear_mask(Mask* mask) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(mask.touched.size()):
        mask.closed[mask.touched[i]] = 0
    mask.touched.clear()


cdef inline Node* level_nodes(Tree* tree, int level) noexcept nogil:
    return tree.nodes.data() + (tree.first_block[level] - tree.leaves.size())


cdef inline double rounding_error(Tree* tree, Centre* centre, double radius) noexcept nogil:
    return ROUNDING * (max(tree.extent, fabs(centre.x), fabs(centre.y)) + radius + 1)


cdef inline void set_band(Band* band, Centre* centre, double inner, double outer) noexcept nogil:
    band.x = <float>centre.x
    band.y = <float>centre.y
    band.x_scale = <float>centre.x_scale
    band.low = <float>(inner * inner) if inner > 0 else 0
    band.high = <float>(outer * outer)


cdef inline int find_leaves_under(
    Tree* tree, Mask* mask, Band* band, int top, int32_t block, Search* search
) noexcept nogil:
    """Put the leaves under a block of level `top` that touch the band in `search.leaves`; return their number."""
    cdef Py_ssize_t parents = (tree.entries[0] >> 8) + 1
    cdef Levels levels
    levels.nodes, levels.closed, levels.first_block = tree.nodes.data(), mask.closed.data(), tree.first_block
    cdef int32_t* leaves = room_for(search.leaves, parents)
    cdef int i, count = filters.leaves(&levels, top, block, band, leaves, room_for(search.lanes, parents))
    for i in range(count):
        prefetch(tree.leaves[leaves[i]].x)
        prefetch(tree.leaves[leaves[i]].y)
    return count


cdef inline int find_leaves(Tree* tree, Mask* mask, Band* band, Search* search) noexcept nogil:
    return find_leaves_under(tree, mask, band, tree.levels - 1, 0, search)


cdef inline void find_lanes(Tree* tree, Mask* mask, Band* band, int leaves, Search* search) noexcept nogil:
    search.count = filters.points(
        tree.leaves.data(), mask.closed.data(), search.leaves.data(), leaves, band, room_for(search.lanes, leaves)
    )


cdef void find_within(Tree* tree, Mask* mask, Centre* centre, double radius, Search* search) noexcept nogil:
    """Find the open lanes within `radius` of the centre."""
    cdef Band band
    search.count = 0
    if tree.levels > 0:
        set_band(&band, centre, 0, radius + rounding_error(tree, centre, radius))
        find_lanes(tree, mask, &band, find_leaves(tree, mask, &band, search), search)


cdef inline bint encloses(Tree* tree, int level, int32_t entry, Centre* centre, double radius) noexcept nogil:
    cdef Node* node = level_nodes(tree, level) + (entry >> 4)
    cdef double across = min(centre.x - node.west[entry & 15], node.east[entry & 15] - centre.x) * centre.x_scale
    return min(across, centre.y - node.south[entry & 15], node.north[entry & 15] - centre.y) > radius


cdef void find_around(
    Tree* tree, Mask* mask, Centre* centre, int32_t lane, double radius, Search* search
) noexcept nogil:
    """As `find_within`, for a centre at a lane. Boxes never overlap, so one that holds the circle holds all of it."""
    cdef Band band
    cdef int top = min(1, tree.levels - 1)
    radius += rounding_error(tree, centre, radius)
    while top < tree.levels - 1 and not encloses(tree, top + 1, lane >> 4 * (top + 1), centre, radius):
        top += 1
    set_band(&band, centre, 0, radius)
    lane = 0 if top == tree.levels - 1 else lane >> 4 * (top + 1)
    find_lanes(tree, mask, &band, find_leaves_under(tree, mask, &band, top, lane, search), search)


cdef inline double gap_in_leaves(
    Tree* tree, Mask* mask, Band* band, double radius, int32_t* leaves, int count, float* misses
) noexcept nogil:
    """A distance from the circle within which one of these leaves has an open point; infinity if none has one."""
    cdef double square = radius * radius
    cdef double miss = filters.closest(
        tree.leaves.data(), mask.closed.data(), leaves, count, band, <float>square, misses
    )
    # The filter does not say on which side of the circle the point lies, so allow for the farther.
    if miss > square * (1 + ROUNDING):
        return sqrt(square + miss) - radius
    return radius - sqrt(max(square - miss * (1 + ROUNDING) - square * ROUNDING, 0.0))


cdef double shrink_gap(
    Tree* tree, Mask* mask, Band* band, double radius, int level, int32_t block, double best
) noexcept nogil:
    """Branch and bound, nearest box first: slower than a guess that holds, but safe wherever the circle lies."""
    cdef double gaps[16]
    cdef float misses[8]
    cdef double west, east, south, north, near_x, near_y, far_x, far_y
    cdef int lane, nearest, lanes = min(16, tree.entries[level] - 16 * block)
    if level == 0:
        return min(best, gap_in_leaves(tree, mask, band, radius, &block, 1, misses))
    cdef Node* node = level_nodes(tree, level) + block
    cdef int closed = mask.closed[tree.first_block[level] + block]
    for lane in range(lanes):
        west, east = node.west[lane] - band.x, band.x - node.east[lane]
        south, north = node.south[lane] - band.y, band.y - node.north[lane]
        near_x, near_y = max(west, east, 0.0) * band.x_scale, max(south, north, 0.0)
        far_x, far_y = min(west, east) * band.x_scale, min(south, north)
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
        best = shrink_gap(tree, mask, band, radius, level - 1, 16 * block + nearest, best)


cdef void find_nearest_to_circle(
    Tree* tree, Mask* mask, Centre* centre, double radius, double tie, Search* search
) noexcept nogil:
    """Find the open lane nearest to the circle, and all that are within `tie` of being as near."""
    cdef Band band
    cdef int leaves
    cdef double width, gap, error = rounding_error(tree, centre, radius)
    search.count = 0
    if tree.levels == 0:
        return
    # First try a band that should hold a few points. Any point in its leaves bounds the answer.
    width = tree.spacing * tree.spacing / (tree.spacing + radius + 1e-9) + tie + 2 * error
    set_band(&band, centre, radius - width, radius + width)
    leaves = find_leaves(tree, mask, &band, search)
    gap = gap_in_leaves(tree, mask, &band, radius, search.leaves.data(), leaves, search.misses.room(8 * leaves))
    if gap == INFINITY:
        width, gap = 0, shrink_gap(tree, mask, &band, radius, tree.levels - 1, 0, INFINITY)
        if gap == INFINITY:
            return
    gap = gap * (1 + 4 * ROUNDING) + tie + 2 * error
    set_band(&band, centre, radius - gap, radius + gap)
    if gap > width:
        leaves = find_leaves(tree, mask, &band, search)
    else:
        leaves = filters.narrow(search.leaves.data(), leaves, search.misses.data(), <float>(gap * (2 * radius + gap)))
    find_lanes(tree, mask, &band, leaves, search)
