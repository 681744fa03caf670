from .state cimport State


cdef void respond(State* s) noexcept nogil
