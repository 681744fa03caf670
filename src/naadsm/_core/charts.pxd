# Charts: straight lines between points, level beyond both ends.

from .support cimport List


cdef cppclass Chart:
    List[double] x  # strictly rising; at least one point
    List[double] y
    List[double] daily  # the values at x = 0, 1, 2, ..., as far as is worth storing
    int settles  # the whole day from which the value no longer changes


cdef void prepare_chart(Chart* chart) noexcept nogil


cdef inline double chart_at(Chart* chart, double x) noexcept nogil:
    cdef Py_ssize_t low = 0, high = chart.x.size() - 1, middle
    if x <= chart.x[0]:
        return chart.y[0]
    if x >= chart.x[high]:
        return chart.y[high]
    while high - low > 1:
        middle = (low + high) >> 1
        if chart.x[middle] <= x:
            low = middle
        else:
            high = middle
    return chart.y[low] + (chart.y[high] - chart.y[low]) * (x - chart.x[low]) / (chart.x[high] - chart.x[low])


cdef inline double chart_on_day(Chart* chart, int day) noexcept nogil:
    """The value at a whole day that is not negative."""
    day = min(day, chart.settles)
    if day < chart.daily.size():
        return chart.daily[day]
    return chart_at(chart, day)
