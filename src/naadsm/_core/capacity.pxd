# How many units the teams can deal with in a day. `x` counts from 0 on the day after their clock started.

from libc.math cimport ceil, round
from libc.stdint cimport int32_t

from .charts cimport Chart, chart_on_day
from .codes cimport NONE


cdef inline int32_t capacity_on(Chart* chart, int32_t set_by_caller, int32_t x) noexcept nogil:
    if set_by_caller != NONE:
        return set_by_caller
    return <int32_t>round(min(max(chart_on_day(chart, x), 0.0), 2e9))


cdef inline bint capacity_has_ended(Chart* chart, int32_t set_by_caller, int32_t x) noexcept nogil:
    """Whether a queue should no longer keep the iteration going."""
    if set_by_caller != NONE:
        return set_by_caller == 0
    return chart.y.back() == 0 and (chart.settles == 0 or x + 1 >= ceil(chart.x.back()))
