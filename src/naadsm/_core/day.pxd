from .state cimport State


cdef void run_day(State* s) noexcept nogil
