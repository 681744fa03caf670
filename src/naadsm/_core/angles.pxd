# Angles, without the system's arctangent, whose tables and branches make it several times slower here.

from libc.math cimport fabs

from .codes cimport PI


cdef inline double small_arctangent(double t) noexcept nogil:
    """A Chebyshev fit, within 1e-17 for |t| up to tan(pi / 8)."""
    cdef double z = t * t, z2 = z * z, z4 = z2 * z2
    cdef double low = -0.3333333333333333 + 0.19999999999995416 * z
    low += (-0.14285714284644896 + 0.11111111013517383 * z) * z2
    cdef double middle = -0.0909090450755384 + 0.07692181553432291 * z
    middle += (-0.06664488411798739 + 0.05857949051651406 * z) * z2
    cdef double high = -0.050844051701967326 + 0.03920151873355892 * z - 0.019140021905694565 * z2
    return t + t * z * (low + (middle + high * z4) * z4)


cdef inline double angle_of(double x, double y) noexcept nogil:
    """Anticlockwise from the x axis, from 0 to 2 pi. The point must not be the origin."""
    cdef double less = min(fabs(x), fabs(y)), more = max(fabs(x), fabs(y))
    # Each of these is 0 or 1, and selects by multiplying.
    cdef double wide = less > 0.41421356237309503 * more, steep = fabs(y) > fabs(x), west = x < 0, south = y < 0
    cdef double angle = wide * (PI / 4) + small_arctangent((less - wide * more) / (more + wide * less))
    angle = fabs(steep * (PI / 2) - angle)
    angle = fabs(west * PI - angle)
    return fabs(south * (2 * PI) - angle)


cdef inline double turn_of(double x, double y) noexcept nogil:
    """A stand-in for that angle, rising from 0 to 4, that is quicker still."""
    cdef double size = fabs(x) + fabs(y)
    if size == 0:
        return 0
    return 1 - x / size if y >= 0 else 3 + x / size
