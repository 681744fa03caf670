from .state cimport State


cdef void make_contacts(State* s) noexcept nogil
