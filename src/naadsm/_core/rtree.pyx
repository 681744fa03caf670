"""A packed, static R-tree of points."""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport uint64_t

from .support cimport Ranked, ranked, sort_points, sort_ranked, split_points


cdef extern from "lanes.hpp" namespace "naadsm" nogil:
    bint has_wide_filters()
    Filters choose_filters(bint wide)

cdef struct Box:
    float west
    float east
    float south
    float north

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


cdef void find_under(
    Tree* tree, Mask* mask, Centre* centre, double radius, int top, int32_t block, Search* search
) noexcept nogil:
    """Find the open lanes within `radius` of the centre that lie under a block of level `top`."""
    cdef Band band
    cdef int level
    aim_band(&band, tree, mask, centre)
    bound_band(&band, 0, radius)
    search.visits.clear()
    search.visits.push_back(block)
    for level in range(top, 0, -1):
        descend(&band, level, search)
    find_lanes(&band, search)


cdef void find_within(Tree* tree, Mask* mask, Centre* centre, double radius, Search* search) noexcept nogil:
    """Find the open lanes within `radius` of the centre."""
    search.count = 0
    if tree.levels > 0:
        find_under(tree, mask, centre, radius + rounding_error(tree, centre, radius), tree.levels - 1, 0, search)


cdef inline bint encloses(Tree* tree, int level, int32_t entry, Centre* centre, double radius) noexcept nogil:
    cdef Node* node = level_nodes(tree, level) + (entry >> 4)
    cdef double across = min(centre.x - node.west[entry & 15], node.east[entry & 15] - centre.x) * centre.x_scale
    return min(across, centre.y - node.south[entry & 15], node.north[entry & 15] - centre.y) > radius


cdef void find_around(
    Tree* tree, Mask* mask, Centre* centre, int32_t lane, double radius, Search* search
) noexcept nogil:
    """As `find_within`, for a centre at a lane. Boxes never overlap, so one that holds the circle holds all of it."""
    cdef int top = min(1, tree.levels - 1)
    radius += rounding_error(tree, centre, radius)
    while top < tree.levels - 1 and not encloses(tree, top + 1, lane >> 4 * (top + 1), centre, radius):
        top += 1
    find_under(tree, mask, centre, radius, top, 0 if top == tree.levels - 1 else lane >> 4 * (top + 1), search)
