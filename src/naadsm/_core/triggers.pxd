from libc.stdint cimport int32_t

from .state cimport State


cdef void reset_triggers(State* s) noexcept nogil
cdef void watch_detection(State* s, int32_t unit) noexcept nogil
cdef void watch_queued(State* s, int32_t unit) noexcept nogil
cdef void check_evening_triggers(State* s) noexcept nogil
