from .state cimport State


cdef void vaccinate_from_queue(State* s) noexcept nogil
cdef bint vaccination_pending(State* s) noexcept nogil
