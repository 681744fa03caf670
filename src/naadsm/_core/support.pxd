# C++ containers and helpers.
#
# Nothing here but `guarded` is declared `except +`. In a `noexcept nogil` function Cython would print a failed
# allocation and carry on, with wrong results. Instead the C++ exception unwinds through the core, which holds no
# Python objects, up to the `guarded` call that entered it.

from libc.stdint cimport int32_t, uint64_t


cdef extern from "<vector>" namespace "std" nogil:
    cdef cppclass vector[T]:  # for items that hold lists themselves
        T& operator[](Py_ssize_t)
        T* data()
        Py_ssize_t size()
        void resize(Py_ssize_t)


cdef extern from "list.hpp" namespace "naadsm" nogil:
    cdef cppclass List[T]:  # for numbers and structs
        T& operator[](Py_ssize_t)
        T& back()
        T* data()
        Py_ssize_t size()
        bint empty()
        T* room(Py_ssize_t more)  # after the last item; it lasts until the list next grows
        void keep(Py_ssize_t more)  # of what was written to the room
        void push_back(T item)
        void push_if(bint wanted, T item)
        void pop_back()
        void clear()
        void resize(Py_ssize_t size)  # new items are zero
        void assign(Py_ssize_t size, T item)
        void drop_front(Py_ssize_t count)
        void swap(List[T]& other)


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
    void prefetch_lines(const void* address, size_t bytes)
    double clock_seconds()
    void sort_ranked(List[Ranked]& items)
    void push_ranked(List[Ranked]& heap, Ranked item)
    Ranked pop_ranked(List[Ranked]& heap)
    void split_points(Point* first, Point* middle, Point* last, bint by_x)
    void sort_points(Point* first, Point* last)
    void fail(const char* message)
    void guarded(void (*function)(void*) noexcept nogil, void* argument) except +


cdef inline Ranked ranked(uint64_t rank, uint64_t tie, int32_t item) noexcept nogil:
    cdef Ranked entry
    entry.rank = rank
    entry.tie = tie
    entry.item = item
    return entry
