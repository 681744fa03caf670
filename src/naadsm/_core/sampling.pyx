"""Draws from distributions."""

from libc.math cimport exp, floor, log, log1p, pow, round, sqrt
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memset

from .random cimport next_bits, to_uniform, uniform


cdef extern from "numpy/random/distributions.h" nogil:
    ctypedef struct bitgen_t:
        void* state
        uint64_t (*next_uint64)(void* state) noexcept nogil
        uint32_t (*next_uint32)(void* state) noexcept nogil
        double (*next_double)(void* state) noexcept nogil
        uint64_t (*next_raw)(void* state) noexcept nogil

    ctypedef struct binomial_t:
        pass

    double random_standard_normal(bitgen_t* source)
    double random_standard_gamma(bitgen_t* source, double shape)
    double random_beta(bitgen_t* source, double a, double b)
    double random_wald(bitgen_t* source, double mean, double scale)
    int64_t random_poisson(bitgen_t* source, double mean)
    int64_t random_binomial(bitgen_t* source, double probability, int64_t trials, binomial_t* cache)
    int64_t random_hypergeometric(bitgen_t* source, int64_t marked, int64_t unmarked, int64_t drawn)

# Above this mean, exp(-mean) is too small to count up from.
cdef double LARGEST_INVERTED_MEAN = 500
# NumPy's Poisson sampler overflows near 1e19; long before that a draw is its mean to many digits.
cdef double LARGEST_POISSON_MEAN = 1e15


cdef uint64_t next_uint64(void* stream) noexcept nogil:
    return next_bits(<Stream*>stream)


cdef uint32_t next_uint32(void* stream) noexcept nogil:
    return <uint32_t>(next_bits(<Stream*>stream) >> 32)


cdef double next_double(void* stream) noexcept nogil:
    return to_uniform(next_bits(<Stream*>stream))


cdef double piecewise_quantile(Distribution* distribution, double u) noexcept nogil:
    cdef Py_ssize_t low = 0, high = distribution.segments.size(), middle
    while high - low > 1:
        middle = (low + high) >> 1
        if distribution.segments[middle].before <= u:
            low = middle
        else:
            high = middle
    cdef Segment* segment = &distribution.segments[low]
    cdef double mass = u - segment.before
    cdef double slope = (segment.density_high - segment.density_low) / (segment.high - segment.low)
    if mass <= 0:
        return segment.low
    # The root of the quadratic, in the form that stays accurate as the slope goes to 0.
    cdef double root = sqrt(max(segment.density_low * segment.density_low + 2 * slope * mass, 0.0))
    return min(segment.low + 2 * mass / (segment.density_low + root), segment.high)


cdef double quantile(Distribution* distribution, double u) noexcept nogil:
    cdef double a = distribution.a, b = distribution.b, c = distribution.c
    cdef int family = distribution.family
    if family == UNIFORM:
        return a + u * (b - a)
    if family == TRIANGULAR:
        if u * (c - a) < b - a:
            return a + sqrt(u * (c - a) * (b - a))
        return c - sqrt((1 - u) * (c - a) * (c - b))
    if family == WEIBULL:
        return b * pow(-log1p(-u), 1 / a)
    if family == LOGISTIC:
        return a + b * log(u / (1 - u))
    if family == LOG_LOGISTIC:
        return a + b * pow(u / (1 - u), 1 / c)
    if family == PARETO:
        return b * pow(1 - u, -1 / a)
    if family == DISCRETE_UNIFORM:
        return min(a + floor(u * (b - a + 1)), b)
    if family == PIECEWISE:
        return piecewise_quantile(distribution, u)
    return a


cdef double numpy_poisson(bitgen_t* source, double mean) noexcept nogil:
    return <double>random_poisson(source, mean) if mean < LARGEST_POISSON_MEAN else mean


cdef double numpy_draw(Distribution* distribution, Stream* stream) noexcept nogil:
    cdef double a = distribution.a, b = distribution.b, c = distribution.c
    cdef int family = distribution.family
    cdef binomial_t cache
    cdef bitgen_t source = bitgen_t(stream, next_uint64, next_uint32, next_double, next_uint64)
    if family == GAUSSIAN:
        return a + b * random_standard_normal(&source)
    if family == INVERSE_GAUSSIAN:
        return random_wald(&source, a, b)
    if family == LOGNORMAL:
        return exp(a + b * random_standard_normal(&source))
    if family == BETA:
        return c + (distribution.d - c) * random_beta(&source, a, b)
    if family == GAMMA:
        return b * random_standard_gamma(&source, a)
    if family == INVERSE_GAMMA:
        return b / random_standard_gamma(&source, a)
    if family == POISSON:
        return numpy_poisson(&source, a)
    if family == BINOMIAL:
        memset(&cache, 0, sizeof(cache))
        return <double>random_binomial(&source, b, <int64_t>a, &cache)
    if family == NEGATIVE_BINOMIAL:
        return numpy_poisson(&source, random_standard_gamma(&source, a) * (1 - b) / b)
    return <double>random_hypergeometric(&source, <int64_t>a, <int64_t>b, <int64_t>c)


cdef inline int whole_days(double value) noexcept nogil:
    if not value > 0:
        return 0
    return <int>round(value) if value < MOST_DAYS else MOST_DAYS


cdef void prepare_distribution(Distribution* distribution) noexcept nogil:
    cdef int index, low, high
    if distribution.family > PIECEWISE:
        for index in range(GUIDE_SIZE):
            distribution.guide[index] = -1
        return
    high = whole_days(quantile(distribution, 0))
    for index in range(GUIDE_SIZE):
        low = high
        high = whole_days(quantile(distribution, (index + 1.0) / GUIDE_SIZE))
        distribution.guide[index] = low if low == high else -1


cdef double draw(Distribution* distribution, Stream* stream) noexcept nogil:
    if distribution.family > PIECEWISE:
        return numpy_draw(distribution, stream)
    return quantile(distribution, uniform(stream))


cdef int draw_days_in_slice(Distribution* distribution, int index, Stream* stream) noexcept nogil:
    """Finish a draw whose first eight random bits chose a slice that `guide` leaves open."""
    if distribution.family > PIECEWISE:
        return whole_days(numpy_draw(distribution, stream))
    return whole_days(quantile(distribution, (index + uniform(stream)) / GUIDE_SIZE))


cdef int draw_poisson(double mean, double chance_of_none, double first_uniform, Stream* stream) noexcept nogil:
    """By inversion, so that a lower rate keeps the first of the same contacts. The cost follows the count."""
    cdef int count = 0
    cdef double term = chance_of_none, rest = first_uniform
    if mean > LARGEST_INVERTED_MEAN:
        term = exp(-mean / 2)
        count = draw_poisson(mean / 2, term, first_uniform, stream)
        return count + draw_poisson(mean / 2, term, uniform(stream), stream)
    while rest >= term and term > 0:
        rest -= term
        count += 1
        term *= mean / count
    return count
