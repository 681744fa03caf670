from .state cimport State


cdef object unit_column(State* s, str name)
