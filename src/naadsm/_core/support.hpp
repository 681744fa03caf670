// The few things that Cython cannot say: orderings for the standard algorithms, and exception plumbing.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <stdexcept>

#include "list.hpp"

#if defined(_MSC_VER)
#include <intrin.h>
#endif

namespace naadsm {

inline int lowest_bit(uint64_t bits) {
#if defined(_MSC_VER)
    unsigned long index;
    _BitScanForward64(&index, bits);
    return static_cast<int>(index);
#else
    return __builtin_ctzll(bits);
#endif
}

inline void prefetch(const void* address) {
#if defined(__GNUC__)
    __builtin_prefetch(address);
#endif
}

// The start of an array: the processor sees for itself that a longer one is being read.
inline void prefetch_lines(const void* address, size_t bytes) {
    const char* first = static_cast<const char*>(address);
    const size_t last = std::min<size_t>(bytes, 512);
    for (size_t offset = 0; offset < last; offset += 128) {
        prefetch(first + offset);
        prefetch(first + std::min(offset + 64, last));
    }
    prefetch(first + last);
}

inline double clock_seconds() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// The order is total, so that every standard library sorts alike.
struct Ranked {
    uint64_t rank, tie;
    int32_t item;

    bool operator<(const Ranked& other) const {
        if (rank != other.rank) return rank < other.rank;
        return tie != other.tie ? tie < other.tie : item < other.item;
    }
};

struct Later {
    bool operator()(const Ranked& a, const Ranked& b) const { return b < a; }
};

// By rank alone, and stable. A few are placed by counting, which has no branches to mispredict.
inline void sort_ranked(List<Ranked>& items) {
    constexpr size_t FEW = 32;
    const size_t count = items.size();
    if (count > FEW) {
        return std::stable_sort(items.begin(), items.end(), [](auto& a, auto& b) { return a.rank < b.rank; });
    }
    Ranked given[FEW];
    std::copy(items.begin(), items.end(), given);
    for (size_t i = 0; i < count; ++i) {
        size_t place = 0;
        for (size_t j = 0; j < count; ++j) {
            place += (given[j].rank < given[i].rank) | ((given[j].rank == given[i].rank) & (j < i));
        }
        items[place] = given[i];
    }
}

inline void push_ranked(List<Ranked>& heap, Ranked item) {
    heap.push_back(item);
    std::push_heap(heap.begin(), heap.end(), Later());
}

inline Ranked pop_ranked(List<Ranked>& heap) {
    std::pop_heap(heap.begin(), heap.end(), Later());
    Ranked first = heap.back();
    heap.pop_back();
    return first;
}

struct Point {
    float x, y;
    int32_t id;
};

// Ties go by id, so that which points end up on each side does not depend on the standard library.
inline void split_points(Point* first, Point* middle, Point* last, bool by_x) {
    if (by_x) {
        std::nth_element(first, middle, last, [](auto& a, auto& b) { return a.x != b.x ? a.x < b.x : a.id < b.id; });
    } else {
        std::nth_element(first, middle, last, [](auto& a, auto& b) { return a.y != b.y ? a.y < b.y : a.id < b.id; });
    }
}

inline void sort_points(Point* first, Point* last) {
    std::sort(first, last, [](auto& a, auto& b) { return a.id < b.id; });
}

[[noreturn]] inline void fail(const char* message) { throw std::runtime_error(message); }

// Declared `except +` on the Cython side, which turns what the call throws into a Python exception.
inline void guarded(void (*function)(void*), void* argument) { function(argument); }

}  // namespace naadsm
