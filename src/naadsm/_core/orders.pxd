from libc.stdint cimport int32_t

from .state cimport State


cdef enum:  # what a caller can order for a unit between days
    ORDER_QUARANTINE, ORDER_VACCINATION, ORDER_DESTRUCTION, ORDER_INFECTION, ORDER_FOCUS


cdef void give_order(State* s, int kind, int32_t unit) noexcept nogil
