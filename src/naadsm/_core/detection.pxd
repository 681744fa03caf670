from .state cimport State, Step


cdef void report_clinical_units(State* s) noexcept nogil
cdef void detect(State* s, Step* step) noexcept nogil
cdef void count_detections(State* s) noexcept nogil
