from libc.stdint cimport int32_t

from .state cimport Ring, State


cdef void file_waiting_units(State* s) noexcept nogil
cdef void unfile_all(State* s) noexcept nogil
cdef int32_t take_best(State* s, Ring* ring) noexcept nogil
cdef int32_t home_of_best_unit(State* s) noexcept nogil
