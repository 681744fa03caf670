"""Charts: straight lines between points, level beyond both ends."""

from libc.math cimport ceil


cdef enum:
    STORED_DAYS = 128


cdef void prepare_chart(Chart* chart) noexcept nogil:
    cdef Py_ssize_t last = chart.x.size() - 1
    cdef int day
    while last > 0 and chart.y[last - 1] == chart.y[last]:
        last -= 1
    chart.settles = 0 if last == 0 else <int>min(max(ceil(chart.x[last]), 0.0), 1e9)
    for day in range(min(chart.settles + 1, <int>STORED_DAYS)):
        chart.daily.push_back(chart_at(chart, day))
