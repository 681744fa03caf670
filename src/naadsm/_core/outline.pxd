# The outline of one zone: a growing union of equal circles, with every enclosed area filled.
#
# Only the boundary is kept, as one anticlockwise cycle of arcs around each piece. A new circle meets just the arcs
# near it, so one deep inside a zone costs next to nothing. Area follows from Green's theorem, arc by arc.

from libc.stdint cimport int32_t

from .grid cimport Grid
from .support cimport List, Ranked


cdef struct Offset:
    double x
    double y

cdef struct Arc:
    Offset centre
    Offset start  # from the centre
    Offset end
    double sweep  # radians; exactly 2 pi for a whole circle, and negative once the arc is gone
    int32_t circle
    int32_t following  # on its cycle

cdef struct Cut:  # what a new circle does to one arc
    int32_t arc
    bint starts_inside
    bint ends_inside
    bint crossed
    Offset entry  # from the arc's centre
    Offset exit

cdef struct Crossing:  # where the boundary goes into or comes out of a new circle
    Offset point  # from the new centre
    int32_t arc
    bint is_entry
    bint ends_inside  # of the arc
    bint counted
    int32_t following  # anticlockwise round the new circle

cdef struct Hole:  # an area that the latest circle enclosed
    int32_t first_corner  # in `corners`
    int32_t corners
    Offset low  # its bounding box
    Offset high

cdef cppclass Outline:
    double radius
    double area
    double perimeter
    int32_t pieces
    List[Arc] arcs
    Grid grid  # a disc for each arc: circles centred outside it stay clear of the arc by the slack
    List[int32_t] parents  # union-find over circles: those of one piece share a root
    # Left by the latest circle.
    List[Hole] holes
    List[Offset] corners
    bint near_boundary  # whether it comes within the 10 m of slack of any area outside the zone
    # Scratch.
    List[Cut] cuts
    List[Crossing] crossings
    List[Ranked] order
    List[int32_t] walkers


cdef void size_outline(Outline* outline, double radius, Py_ssize_t most_circles) noexcept nogil
cdef void clear_outline(Outline* outline) noexcept nogil
cdef void add_circle(Outline* outline, double x, double y, int32_t covered_by) noexcept nogil
cdef bint in_hole(Outline* outline, Hole* hole, double x, double y) noexcept nogil


cdef inline int32_t piece_of(Outline* outline, int32_t circle) noexcept nogil:
    while outline.parents[circle] != circle:
        outline.parents[circle] = outline.parents[outline.parents[circle]]
        circle = outline.parents[circle]
    return circle
