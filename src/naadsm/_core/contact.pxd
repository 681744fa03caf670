from .state cimport State


cdef void make_contacts(State* s) noexcept nogil
cdef void forget_rates(State* s) noexcept nogil
