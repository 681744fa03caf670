# The open lanes that are nearest to a circle, for several circles at once.

from libc.stdint cimport int32_t

from .rtree cimport Centre, Mask, Search, Tree


cdef struct Circle:
    Tree* tree  # not empty
    Mask* mask
    Centre centre
    double radius
    int32_t skipped_lane  # or NONE


# Takes up to MOST_BANDS circles. The lanes found have their circle's number above BAND_SHIFT. They include all that are
# within `tie` of being the nearest, and those of one circle stand together, in rising order.
cdef void find_nearest(Circle* circles, int count, double tie, Search* search) noexcept nogil
