# A packed, static R-tree of points with 16 entries to a block.
#
# Level 0 holds the points, in leaves; entry i of each higher level is the box around block i of the level below.
# A point's place in level 0 is its "lane". Searches run in single precision and return a few lanes too many, never
# too few: callers make the exact test.

from libc.math cimport fabs
from libc.stdint cimport int32_t, uint16_t, uint32_t

from .blocks cimport Band, Filters, Leaf, Node
from .support cimport List, Point


cdef enum:
    MOST_LEVELS = 8

cdef cppclass Tree:
    List[Leaf] leaves
    List[Node] nodes  # level 1, then level 2, ...
    List[int32_t] ids  # of the point in each lane
    int levels  # the last has one block; 0 if there are no points
    int32_t entries[MOST_LEVELS]  # in each level
    int32_t first_block[MOST_LEVELS]  # of each level, counting leaves and nodes together
    double extent  # the largest coordinate, which bounds the rounding error
    double spacing  # the typical distance between neighbours

# Points that searches are to skip. A box is closed once everything in it is.
cdef cppclass Mask:
    List[uint16_t] closed  # a bit per entry, for each block
    List[int32_t] touched  # the blocks with a bit set

# Scratch space, and the result of the last search: the first `count` of `lanes`, in rising order.
cdef cppclass Search:
    List[int32_t] lanes
    int count
    List[uint32_t] visits
    List[uint32_t] next_visits
    List[uint32_t] kept_visits
    List[float] misses

cdef struct Centre:
    double x
    double y
    double x_scale  # multiplies east-west distances; at most 1


cdef Filters filters  # the widest that the processor has

cdef void build_tree(Tree* tree, List[Point]* points) noexcept nogil
cdef void size_mask(Tree* tree, Mask* mask) noexcept nogil
cdef void close_full_boxes(Tree* tree, Mask* mask, int32_t leaf) noexcept nogil
cdef void clear_mask(Mask* mask) noexcept nogil
cdef void find_within(Tree* tree, Mask* mask, Centre* centre, double radius, Search* search) noexcept nogil
cdef void find_around(
    Tree* tree, Mask* mask, Centre* centre, int32_t lane, double radius, Search* search
) noexcept nogil


cdef inline int32_t* room_for(List[int32_t]& lanes, Py_ssize_t blocks) noexcept nogil:
    if lanes.size() < 16 * blocks:
        lanes.resize(32 * blocks)
    return lanes.data()


cdef inline Node* level_nodes(Tree* tree, int level) noexcept nogil:
    return tree.nodes.data() + (tree.first_block[level] - tree.leaves.size())


cdef inline double rounding_of(double value) noexcept nogil:
    """A generous multiple of single precision's relative error, 6e-8, over the few operations of a filter."""
    return 1e-6 * value


cdef inline double rounding_error(Tree* tree, Centre* centre, double radius) noexcept nogil:
    return rounding_of(max(tree.extent, fabs(centre.x), fabs(centre.y)) + radius + 1)


cdef inline void aim_band(Band* band, Tree* tree, Mask* mask, Centre* centre) noexcept nogil:
    band.x_scale, band.scaled_x, band.y = <float>centre.x_scale, <float>(centre.x * centre.x_scale), <float>centre.y
    band.leaves, band.nodes, band.first_block = tree.leaves.data(), tree.nodes.data(), tree.first_block
    band.closed, band.skipped_leaf, band.skipped_bit = mask.closed.data(), 0, 0


cdef inline void bound_band(Band* band, double inner, double outer) noexcept nogil:
    inner = (inner + fabs(inner)) / 2  # at least 0, without a branch
    band.low, band.high = <float>(inner * inner), <float>(outer * outer)


cdef inline void descend(Band* bands, int level, Search* search) noexcept nogil:
    """Replace the visits to blocks of this level by those to their children that touch the band."""
    cdef int count = search.visits.size()
    search.next_visits.clear()
    cdef uint32_t* children = search.next_visits.room(16 * count)
    search.next_visits.keep(filters.boxes(bands, level, search.visits.data(), count, children))
    search.visits.swap(search.next_visits)


cdef inline void find_lanes(Band* bands, Search* search) noexcept nogil:
    """In the leaves that are to be visited."""
    cdef int count = search.visits.size()
    search.count = filters.points(bands, search.visits.data(), count, <uint32_t*>room_for(search.lanes, count))


cdef inline uint16_t close_entry(Mask* mask, int32_t block, int32_t entry) noexcept nogil:
    cdef uint16_t before = mask.closed[block], after = before | 1 << (entry & 15)
    mask.closed[block] = after
    mask.touched.push_if(before == 0, block)
    return after


cdef inline void close_lane(Tree* tree, Mask* mask, int32_t lane) noexcept nogil:
    if close_entry(mask, lane >> 4, lane) == 0xFFFF or lane | 15 >= tree.entries[0]:
        close_full_boxes(tree, mask, lane >> 4)
