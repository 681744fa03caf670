# Buckets for things that come and go during an iteration, and are looked for within one fixed range.
#
# Cells are twice the range wide, so a search covers 2 x 2 of them. The grid wraps round, so it needs no bounds;
# things that merely share a bucket fail the caller's exact test. Each bucket is a list chained through its items.

from libc.math cimport floor
from libc.stdint cimport int32_t, int64_t

from .codes cimport NONE
from .support cimport List


cdef cppclass Grid:
    List[int32_t] heads  # the latest item of each bucket, or NONE
    List[int32_t] used  # buckets to empty for the next iteration
    int bits  # of a row or column number
    double cells_per_x
    double cells_per_y


cdef inline void size_grid(Grid* grid, Py_ssize_t most_items, double x_range, double y_range) noexcept nogil:
    grid.bits = 2
    while grid.bits < 9 and (8 << 2 * grid.bits) < most_items:
        grid.bits += 1
    grid.heads.assign(1 << 2 * grid.bits, NONE)
    grid.cells_per_x = 0.499 / x_range
    grid.cells_per_y = 0.499 / y_range


cdef inline int64_t cell_of(double coordinate, double cells_per_km) noexcept nogil:
    return <int64_t>floor(coordinate * cells_per_km)


cdef inline int32_t bucket_of(Grid* grid, int64_t column, int64_t row) noexcept nogil:
    cdef int64_t last = (1 << grid.bits) - 1
    return <int32_t>((row & last) << grid.bits | (column & last))


cdef inline int32_t push_item(Grid* grid, double x, double y, int32_t item) noexcept nogil:
    """Put the item at the head of its bucket, and return the one that it must link to."""
    cdef int32_t bucket = bucket_of(grid, cell_of(x, grid.cells_per_x), cell_of(y, grid.cells_per_y))
    cdef int32_t following = grid.heads[bucket]
    if following == NONE:
        grid.used.push_back(bucket)
    grid.heads[bucket] = item
    return following


cdef inline void buckets_around(Grid* grid, double x, double y, int32_t* buckets) noexcept nogil:
    """The four buckets that hold everything in range of (x, y)."""
    cdef int64_t column = <int64_t>floor(x * grid.cells_per_x - 0.5), row = <int64_t>floor(y * grid.cells_per_y - 0.5)
    cdef int corner
    for corner in range(4):
        buckets[corner] = bucket_of(grid, column + (corner & 1), row + (corner >> 1))


cdef inline void clear_grid(Grid* grid) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(grid.used.size()):
        grid.heads[grid.used[i]] = NONE
    grid.used.clear()
