# Keyed random numbers.
#
# A key is derived by hashing: (seed, iteration), then what the decision is about, then its purpose. The key seeds a
# SplitMix64 stream (Steele, Lea and Flood 2014). No stream is shared between decisions, so a draw does not depend on
# which others were made, or in what order.

from libc.stdint cimport uint64_t


cdef enum:  # purposes
    # Keyed by the unit and the number of its infection, and day by day by the age of that infection. Policies that
    # merely shift an infection in time therefore still meet the same luck.
    DRAW_DIRECT, DRAW_INDIRECT, DRAW_AIRBORNE, DRAW_AIRBORNE_DELAY, DRAW_REPORT
    # Keyed by a unit or a contact, and a day or a count.
    DRAW_INFECTION, DRAW_IMMUNITY, DRAW_CONFLICT, DRAW_MEANS, DRAW_TRACE, DRAW_EXAM, DRAW_TEST, DRAW_INDEX_CASES
    DRAW_TURN

cdef struct Stream:
    uint64_t position
    double fixed  # if not negative, the value of every uniform number


cdef inline uint64_t derive(uint64_t key, uint64_t index) noexcept nogil:
    """Output number `index` of the SplitMix64 stream at `key`, which also serves as a key of its own."""
    cdef uint64_t bits = key + (index + 1) * 0x9E3779B97F4A7C15ULL
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return bits ^ (bits >> 31)


cdef inline uint64_t iteration_key(uint64_t seed, uint64_t iteration) noexcept nogil:
    return derive(derive(seed, 0), iteration)


cdef inline uint64_t next_bits(Stream* stream) noexcept nogil:
    cdef uint64_t bits = derive(stream.position, 0)
    stream.position += 0x9E3779B97F4A7C15ULL
    return bits


cdef inline double to_uniform(uint64_t bits) noexcept nogil:
    return <double><long long>(bits >> 11) * (1.0 / 9007199254740992.0)


cdef inline double uniform(Stream* stream) noexcept nogil:
    """A number in [0, 1)."""
    if stream.fixed >= 0:
        return stream.fixed
    return to_uniform(next_bits(stream))
