from libc.stdint cimport int32_t, uint64_t

from .ledger cimport UnitLedger
from .memo cimport Memo
from .model cimport Model
from .plumes cimport Plumes
from .state cimport State


cdef struct Job:  # the argument of a function that runs without the GIL
    State* state
    State* original  # to copy
    uint64_t seed
    const int32_t* items  # iterations, or units
    Py_ssize_t count
    Py_ssize_t done
    bint begun  # whether iteration number `done` is under way
    int32_t argument  # the last day to run, or the kind of order
    double deadline


cdef class Engine:
    cdef State state
    cdef Plumes plumes
    cdef Memo memo
    cdef UnitLedger unit_ledger
    cdef Model model

    cdef void lend_caches(self) noexcept
    cdef Job job(self)
    cdef void work(self, void (*function)(void*) noexcept nogil, Job* job) except *
