# What lies around a site: whom its vaccination ring reaches, and which sites its zones' circles cover.
#
# Like a plume, this depends on the parameters and the map alone, so a worker keeps it from one iteration to the next.
# Once the memo is full, other sites are searched around each time.

from libc.stdint cimport int32_t, uint32_t

from .support cimport List, prefetch_lines


cdef enum:
    MOST_WORDS = 6000000  # 24 MB

cdef struct Notes:  # of a site: positions in `words`, plus 1
    int32_t ring  # 0 if there is none
    int32_t circles  # until there is one, minus the number of times that the site was a focus

cdef cppclass Memo:
    List[Notes] notes
    List[uint32_t] words  # lists, each after its length


cdef inline void prefetch_note(Memo* memo, int32_t note, Py_ssize_t words) noexcept nogil:
    if note > 0:
        prefetch_lines(&memo.words[note - 1], words * sizeof(uint32_t))
