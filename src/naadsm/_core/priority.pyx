"""The order of the units that wait for vaccine: a heap for each ring, whose outdated entries are skipped."""

from libc.stdint cimport uint64_t

from .codes cimport NONE, SLACK
from .landscape cimport Unit
from .model cimport BY_TYPE, INSIDE_OUT, LARGEST, NEWEST, OLDEST, OUTSIDE_IN, SMALLEST
from .state cimport AWAITING_RING_VACCINATION, Member, Vaccination, Waiter, has
from .support cimport prefetch
from .waiting cimport prefetch_queued, waiter_of

cdef double IN_A_HOLE = 1e9  # a depth beyond any other


cdef enum:  # enough for the limits of scenarios and populations
    TYPE_BITS = 12
    DAY_BITS = 20
    SIZE_BITS = 31

cdef enum:
    AT_ONCE = 32


cdef void set_keys(State* s, Member* member, Waiter* waiter) noexcept nogil:
    cdef Unit* herd = &s.land.units[waiter.unit]
    cdef uint64_t key = 0, before = 0
    cdef int i, criterion
    member.depth = 0
    for i in range(4):
        criterion = s.rules.settings.vaccination_criteria[i]
        if criterion == BY_TYPE:
            key = key << TYPE_BITS | s.rules.types[herd.type].vaccination_rank
        elif criterion == OLDEST:
            key = key << DAY_BITS | waiter.oldest_day
        elif criterion == NEWEST:
            key = key << DAY_BITS | (1 << DAY_BITS) - 1 - waiter.newest_day
        elif criterion == LARGEST:
            key = key << SIZE_BITS | (<uint64_t>1 << SIZE_BITS) - 1 - herd.size
        elif criterion == SMALLEST:
            key = key << SIZE_BITS | herd.size
        elif criterion == OUTSIDE_IN or criterion == INSIDE_OUT:
            before, key = key, 0
            member.depth = waiter.depth_from_outside if criterion == OUTSIDE_IN else waiter.depth_from_inside
            member.depth = IN_A_HOLE if waiter.in_hole else member.depth
    member.before, member.after, member.joined = before, key, waiter.joined
    member.unit, member.entry = waiter.unit, waiter.entry


cdef inline bint goes_before(Member* one, Member* other) noexcept nogil:
    """Without branches, which the processor could not predict."""
    cdef double deeper = one.depth - other.depth
    cdef bint later = (one.after < other.after) | (one.after == other.after) & (one.joined > other.joined)
    later = (deeper < -SLACK) | (not deeper > SLACK) & later
    return (one.before < other.before) | (one.before == other.before) & later


# Not the standard library's heap: with its slack, the order is not a strict one.
cdef void sift_down(Ring* ring, Py_ssize_t parent) noexcept nogil:
    cdef Member* heap = ring.members.data()
    cdef Member moving = heap[parent]
    cdef Py_ssize_t child = 2 * parent + 1, size = ring.members.size()
    while child < size:
        child += goes_before(&heap[min(child + 1, size - 1)], &heap[child])
        if not goes_before(&heap[child], &moving):
            break
        heap[parent] = heap[child]
        parent, child = child, 2 * child + 1
    heap[parent] = moving


cdef void add_member(Ring* ring, Member* member) noexcept nogil:
    cdef Py_ssize_t child = ring.members.size()
    ring.members.push_back(member[0])
    cdef Member* heap = ring.members.data()
    while child > 0 and goes_before(member, &heap[(child - 1) >> 1]):
        heap[child] = heap[(child - 1) >> 1]
        child = (child - 1) >> 1
    heap[child] = member[0]


cdef inline bint is_current(State* s, Member* member) noexcept nogil:
    return has(s, member.unit, AWAITING_RING_VACCINATION) and waiter_of(s, member.unit).entry == member.entry


cdef void drop_outdated(State* s, Ring* ring) noexcept nogil:
    cdef Py_ssize_t i, kept = 0
    for i in range(ring.members.size()):
        if is_current(s, &ring.members[i]):
            ring.members[kept] = ring.members[i]
            kept += 1
    ring.members.resize(kept)
    for i in range(kept // 2 - 1, -1, -1):
        sift_down(ring, i)


cdef void prefetch_filing(State* s, int32_t* units, Py_ssize_t count) noexcept nogil:
    """Stage by stage for all these units, so that their waits for memory overlap."""
    cdef Waiter* waiters[AT_ONCE]
    cdef Py_ssize_t i, waiting = 0
    cdef Ring* ring
    for i in range(count):
        prefetch_queued(s, units[i])
    for i in range(count):
        if has(s, units[i], AWAITING_RING_VACCINATION):
            waiters[waiting] = waiter_of(s, units[i])
            prefetch(waiters[waiting])
            waiting += 1
    for i in range(waiting):
        prefetch(&s.vaccination.rings[waiters[i].home].members)
    for i in range(waiting):
        ring = &s.vaccination.rings[waiters[i].home]
        prefetch(ring.members.data() + ring.members.size())
        prefetch(ring.members.data() + ring.members.size() // 2)


cdef void file_waiting_units(State* s) noexcept nogil:
    """Give every waiting unit a current entry in the heap of its home."""
    cdef Vaccination* vaccination = &s.vaccination
    cdef Py_ssize_t i
    cdef Waiter* waiter
    cdef Ring* ring
    cdef Member member
    for i in range(vaccination.unfiled.size()):
        if i % AT_ONCE == 0:
            prefetch_filing(s, &vaccination.unfiled[i], min(vaccination.unfiled.size() - i, AT_ONCE))
        if not has(s, vaccination.unfiled[i], AWAITING_RING_VACCINATION):
            continue
        waiter = waiter_of(s, vaccination.unfiled[i])
        if waiter.entry == NONE:
            ring = &vaccination.rings[waiter.home]
            if ring.members.size() > 2 * ring.waiting + 4:
                drop_outdated(s, ring)
            waiter.entry = vaccination.entries
            vaccination.entries = (vaccination.entries + 1) & 0x3FFFFFFF
            set_keys(s, &member, waiter)
            add_member(ring, &member)
    vaccination.unfiled.clear()


cdef void unfile_all(State* s) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    cdef Py_ssize_t i
    for i in range(vaccination.active_rings.size()):
        vaccination.rings[vaccination.active_rings[i]].members.clear()
    vaccination.unfiled.clear()
    for i in range(vaccination.waiters.size()):
        vaccination.waiters[i].entry = NONE
        vaccination.unfiled.push_back(vaccination.waiters[i].unit)


cdef int32_t take_best(State* s, Ring* ring) noexcept nogil:
    """Take the best unit off the ring's heap, to which it returns only when next filed; NONE if there is none."""
    cdef Member best
    while not ring.members.empty():
        best = ring.members[0]
        ring.members[0] = ring.members.back()
        ring.members.pop_back()
        if not ring.members.empty():
            sift_down(ring, 0)
        if is_current(s, &best):
            return best.unit
    return NONE


cdef int32_t home_of_best_unit(State* s) noexcept nogil:
    """Some unit must be waiting."""
    cdef Vaccination* vaccination = &s.vaccination
    cdef Member best, other
    cdef Py_ssize_t i
    set_keys(s, &best, &vaccination.waiters[0])
    for i in range(1, vaccination.waiters.size()):
        set_keys(s, &other, &vaccination.waiters[i])
        if goes_before(&other, &best):
            best = other
    return waiter_of(s, best.unit).home
