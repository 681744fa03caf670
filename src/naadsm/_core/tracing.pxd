from .state cimport State, Step


cdef void trace(State* s, Step* step) noexcept nogil
cdef void follow_up(State* s, Step* step) noexcept nogil
cdef void examine(State* s, Step* step) noexcept nogil
cdef void test(State* s, Step* step) noexcept nogil
cdef void read_result(State* s, Step* step) noexcept nogil
