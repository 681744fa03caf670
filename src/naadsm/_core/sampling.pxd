# Draws from distributions.

from libc.stdint cimport int32_t

from .random cimport Stream, next_bits
from .support cimport List


cdef enum:  # families, with their parameters a, b, c, d
    # Drawn by inverting the distribution function.
    FIXED  # value
    UNIFORM  # low, high
    TRIANGULAR  # low, mode, high
    WEIBULL  # shape, scale
    LOGISTIC  # location, scale
    LOG_LOGISTIC  # location, scale, shape
    PARETO  # shape, scale
    DISCRETE_UNIFORM  # low, high
    PIECEWISE  # `segments`
    # Drawn by NumPy's samplers.
    GAUSSIAN  # mean, standard deviation
    INVERSE_GAUSSIAN  # mean, shape
    LOGNORMAL  # mean and standard deviation of the logarithm
    BETA  # two shapes, low, high
    GAMMA  # shape, scale
    INVERSE_GAMMA  # shape, scale
    POISSON  # mean
    BINOMIAL  # trials, probability
    NEGATIVE_BINOMIAL  # successes, probability
    HYPERGEOMETRIC  # marked, unmarked, drawn

cdef enum:
    GUIDE_SIZE = 256
    MOST_DAYS = 10000000  # longer draws are cut to this: beyond any run, and a few of them still add up in an int

cdef struct Segment:  # a stretch over which the density is a straight line
    double low
    double high
    double density_low
    double density_high
    double before  # the probability of a value below `low`

cdef cppclass Distribution:
    int family
    double a
    double b
    double c
    double d
    List[Segment] segments
    # For each equal slice of [0, 1), the whole days that every uniform number in it gives, or -1 if they differ.
    int32_t guide[GUIDE_SIZE]


cdef void prepare_distribution(Distribution* distribution) noexcept nogil
cdef double draw(Distribution* distribution, Stream* stream) noexcept nogil
cdef int draw_days_in_slice(Distribution* distribution, int index, Stream* stream) noexcept nogil
cdef int draw_poisson(double mean, double chance_of_none, double first_uniform, Stream* stream) noexcept nogil


cdef inline int draw_days(Distribution* distribution, Stream* stream) noexcept nogil:
    """A draw rounded to whole days, halves upward; 0 if negative."""
    cdef int index = next_bits(stream) >> 56
    if distribution.guide[index] >= 0:
        return distribution.guide[index]
    return draw_days_in_slice(distribution, index, stream)


cdef inline bint is_always_zero(Distribution* distribution) noexcept nogil:
    return distribution.family == FIXED and distribution.a < 0.5
