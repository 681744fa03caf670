# Whom each airborne source can reach, and with what hazard.
#
# This depends on the parameters and the map alone, so a worker keeps what it has worked out from one iteration to
# the next. The cache is bounded: it is emptied when full, so a Plume is valid only until the next is asked for.

from libc.stdint cimport int32_t, int64_t

from .landscape cimport crowd_at
from .model cimport Rules
from .rtree cimport Search
from .support cimport List


cdef struct TypeSum:
    int32_t type
    int32_t units
    int64_t animals

cdef struct Reach:
    int32_t unit
    int32_t size

cdef struct Plume:
    int32_t unit
    int32_t first  # in `sites` and `hazards`
    int32_t count
    int32_t first_sum  # in `sums`: everyone reached, by type, without the source itself
    int32_t sum_count
    int32_t first_member  # in `members`: the same units one by one, if the source's exposures have delays
    double chance  # an upper bound on the daily chance of any adequate exposure

cdef cppclass Plumes:
    List[int32_t] slots  # of each unit: its position in `plumes` plus 1, or 0
    List[Plume] plumes
    List[int32_t] sites  # in rising order; the source's own site is among them if it is a crowd
    # Running sums of -log(1 - bound) over the sites' units, where the bound is the chance of an adequate exposure at
    # prevalence 1, of the site's largest unit.
    List[double] hazards
    List[TypeSum] sums
    List[Reach] members
    List[TypeSum] by_type  # scratch
    Search search


cdef void build_plume(Plumes* cache, Rules* rules, int32_t unit) noexcept nogil
cdef double exposure_strength(Rules* rules, int32_t source, int32_t site) noexcept nogil


cdef inline Plume* plume_of(Plumes* cache, Rules* rules, int32_t unit) noexcept nogil:
    if cache.slots[unit] == 0:
        build_plume(cache, rules, unit)
    return &cache.plumes[cache.slots[unit] - 1]


cdef inline double largest_size_factor(Rules* rules, int32_t site) noexcept nogil:
    if rules.land.sites[site].units == 1:
        return rules.land.size_factors[rules.land.sites[site].first_unit]
    return crowd_at(rules.land, &rules.land.sites[site]).size_factor
