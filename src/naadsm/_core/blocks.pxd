# The blocks of the R-tree and the grid, and their filters. `blocks.hpp` says what each does.

from libc.stdint cimport int32_t, uint16_t, uint32_t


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
        float x_scale
        float scaled_x
        float y
        float low
        float high
        float square
        float least_miss
        uint32_t skipped_leaf
        uint32_t skipped_bit
        Leaf* leaves
        Node* nodes
        uint16_t* closed
        int32_t* first_block

    enum:
        BAND_SHIFT
        MOST_BANDS
        BELOW_BAND

    cdef cppclass Filters:
        int boxes(Band* bands, int level, uint32_t* visits, int count, uint32_t* out)
        int points(Band* bands, uint32_t* visits, int count, uint32_t* out)
        void closest(Band* bands, uint32_t* visits, int count, float* misses)
        int discs(Discs* discs, int32_t* blocks, int count, float x, float y, int32_t* out)
