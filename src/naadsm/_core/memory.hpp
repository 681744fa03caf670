// Dealings with memory. An outbreak outgrows the processor's cache, and waiting for memory is much of its cost.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace naadsm {

inline void prefetch(const void* address) {
#if defined(__GNUC__)
    __builtin_prefetch(address);
    asm volatile("");  // or GCC drops a function that only prefetches, as one without effect
#endif
}

// At most the start of a long array: the processor sees for itself that it is being read.
inline void prefetch_lines(const void* address, size_t bytes) {
    const uintptr_t first = reinterpret_cast<uintptr_t>(address), last = first + std::min<size_t>(bytes, 768);
    for (uintptr_t line = first & ~uintptr_t{63}; line < last; line += 64) prefetch(reinterpret_cast<void*>(line));
}

// As NumPy does for its arrays: fewer page faults, and fewer misses in translating addresses.
inline void prefer_huge_pages(void* address, size_t bytes) {
#ifdef MADV_HUGEPAGE
    const uintptr_t first = reinterpret_cast<uintptr_t>(address), page = first & ~uintptr_t{4095};
    if (bytes >= (size_t{3} << 20)) madvise(reinterpret_cast<void*>(page), first + bytes - page, MADV_HUGEPAGE);
#endif
}

// Zeros that cost nothing until they are touched, or null. `calloc` clears memory that it has used before.
inline void* map_zeros(size_t bytes) {
#ifdef __linux__
    void* address = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return address == MAP_FAILED ? nullptr : address;
#else
    return nullptr;
#endif
}

inline void unmap(void* address, size_t bytes) {
#ifdef __linux__
    munmap(address, bytes);
#endif
}

}  // namespace naadsm
