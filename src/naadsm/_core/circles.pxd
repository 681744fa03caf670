from libc.stdint cimport int32_t

from .state cimport State


cdef void count_visit(State* s, int32_t home) noexcept nogil
cdef Py_ssize_t find_uncovered(State* s, int32_t home, int zone) noexcept nogil
