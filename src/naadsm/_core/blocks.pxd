# The blocks of the R-tree and the grid, and their filters. `blocks.hpp` says what each does.

from libc.stdint cimport int32_t, uint16_t


cdef extern from "blocks.hpp" namespace "naadsm" nogil:
    cdef cppclass Leaf:
        float x[16]
        float y[16]

    cdef cppclass Node:
        float west[16]
        float east[16]
        float south[16]
        float north[16]

    cdef cppclass Discs:
        float x[8]
        float y[8]
        float squared_radius[8]  # negative where there is none
        int32_t items[8]

    cdef cppclass Band:
        float x
        float y
        float x_scale
        float low
        float high

    cdef cppclass Levels:
        Node* nodes
        uint16_t* closed
        int32_t* first_block

    cdef cppclass Filters:
        int leaves(Levels* tree, int top, int32_t block, Band* band, int32_t* out, int32_t* spare)
        int points(Leaf* leaves, uint16_t* closed, int32_t* blocks, int count, Band* band, int32_t* out)
        float closest(
            Leaf* leaves, uint16_t* closed, int32_t* blocks, int count, Band* band, float target, float* misses
        )
        int narrow(int32_t* blocks, int count, float* misses, float most)
        int discs(Discs* discs, int32_t* blocks, int count, float x, float y, int32_t* out)
