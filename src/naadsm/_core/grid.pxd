# Discs that come and go during an iteration, and the search for those that hold a point.
#
# A disc is filed under a place that all of it is within one fixed range of. Cells are twice that range wide, so a
# search covers 2 x 2 of them. The grid wraps round, so it needs no bounds. Searches run in single precision and return
# a few discs too many, never too few.

from libc.math cimport fabs
from libc.stdint cimport int32_t

from .blocks cimport Discs
from .support cimport List


cdef struct Bucket:  # a run of blocks, with its discs in the order that they came
    int32_t first
    int32_t blocks
    int32_t used  # lanes, those of discs that have gone included

cdef cppclass Grid:
    List[Bucket] buckets
    List[int32_t] filled  # buckets to empty for the next iteration
    List[Discs] blocks
    List[int32_t] lanes  # of each item: 8 * block + lane
    List[int32_t] found
    List[int32_t] listed  # scratch
    int bits  # of a row or column number
    double cells_per_x
    double cells_per_y
    double x_scale  # multiplies east-west distances


cdef void size_grid(Grid* grid, Py_ssize_t most_items, double reach, double x_scale) noexcept nogil
cdef void clear_grid(Grid* grid) noexcept nogil
# Items are numbered as they are added. Each needs `place_disc` before the next is, and is not used once removed.
cdef void add_item(Grid* grid, double x, double y) noexcept nogil
# These fill `found`. The first goes cell by cell, from each one's latest item.
cdef void find_discs(Grid* grid, double x, double y) noexcept nogil
cdef void find_filed_in(Grid* grid, double west, double east, double south, double north) noexcept nogil


cdef inline void place_disc(Grid* grid, int32_t item, double x, double y, double radius) noexcept nogil:
    cdef Discs* block = &grid.blocks[grid.lanes[item] >> 3]
    cdef int lane = grid.lanes[item] & 7
    radius += 1e-6 * (fabs(x) + fabs(y) + radius)  # single precision's error, several times over
    block.x[lane], block.y[lane] = <float>(x * grid.x_scale), <float>y
    block.squared_radius[lane] = <float>(radius * radius)


cdef inline void remove_disc(Grid* grid, int32_t item) noexcept nogil:
    grid.blocks[grid.lanes[item] >> 3].squared_radius[grid.lanes[item] & 7] = -1
