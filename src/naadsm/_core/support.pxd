# C++ containers and helpers.
#
# Nothing here but `guarded` is declared `except +`. In a `noexcept nogil` function Cython would print a failed
# allocation and carry on, with wrong results. Instead the C++ exception unwinds through the core, which holds no
# Python objects, up to the `guarded` call that entered it.

from libc.stdint cimport int32_t, uint64_t


cdef extern from "<vector>" namespace "std" nogil:
    cdef cppclass vector[T]:
        vector()
        T& operator[](Py_ssize_t)
        T& back()
        T* data()
        Py_ssize_t size()
        bint empty()
        void assign(Py_ssize_t, const T&)
        void clear()
        void pop_back()
        void push_back(const T&)
        void reserve(Py_ssize_t)
        void resize(Py_ssize_t)  # new numbers and structs are zero
        void swap(vector[T]&)


cdef extern from "support.hpp" namespace "naadsm" nogil:
    cdef cppclass Ranked:  # smallest rank first, then smallest tie
        uint64_t rank
        uint64_t tie
        int32_t item

    cdef cppclass Point:
        float x
        float y
        int32_t id

    int lowest_bit(uint64_t bits)
    void prefetch(const void* address)
    double clock_seconds()
    void sort_ranked(vector[Ranked]& items)
    void push_ranked(vector[Ranked]& heap, Ranked item)
    Ranked pop_ranked(vector[Ranked]& heap)
    void split_points(Point* first, Point* middle, Point* last, bint by_x)
    void sort_points(Point* first, Point* last)
    void drop_front[T](vector[T]& items, size_t count)
    void fail(const char* message)
    void guarded(void (*function)(void*) noexcept nogil, void* argument) except +


cdef inline Ranked ranked(uint64_t rank, uint64_t tie, int32_t item) noexcept nogil:
    cdef Ranked entry
    entry.rank = rank
    entry.tie = tie
    entry.item = item
    return entry
