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

constexpr std::ptrdiff_t FEW_TO_SORT = 16;

// Each item is placed by counting those before it, which has no branches to mispredict.
inline void sort_few(List<Ranked>& items) {
    const std::ptrdiff_t count = items.size();
    Ranked given[FEW_TO_SORT];
    uint8_t taken[FEW_TO_SORT] = {};
    std::copy(items.begin(), items.end(), given);
    for (std::ptrdiff_t i = 0; i < count; ++i) {
        std::ptrdiff_t place = 0;
        for (std::ptrdiff_t j = 0; j < count; ++j) place += given[j].rank < given[i].rank;
        items[place + taken[place]++] = given[i];
    }
}

// Deals the items into as many even ranges of rank, then tidies up. Returns false if the ranks are too bunched.
inline bool sort_spread_out(List<Ranked>& items) {
    const std::ptrdiff_t count = items.size();
    uint64_t any_bit = 0;
    for (const Ranked& item : items) any_bit |= item.rank;
    int shift = 0;
    while (any_bit >> shift >> 8 > static_cast<uint64_t>(count)) shift += 8;
    while (any_bit >> shift >= 2 * static_cast<uint64_t>(count)) ++shift;
    List<int32_t> starts;
    starts.resize((any_bit >> shift) + 1);
    for (const Ranked& item : items) ++starts[item.rank >> shift];
    int32_t before = 0, most = 0;
    for (int32_t& start : starts) {
        most = std::max(most, start);
        const int32_t dealt_here = std::exchange(start, before);
        before += dealt_here;
    }
    if (most > FEW_TO_SORT) return false;
    Ranked* dealt = items.room(count);
    for (const Ranked& item : items) dealt[starts[item.rank >> shift]++] = item;
    for (std::ptrdiff_t i = 0; i < count; ++i) {
        std::ptrdiff_t place = i;
        for (; place > 0 && dealt[i].rank < items[place - 1].rank; --place) items[place] = items[place - 1];
        items[place] = dealt[i];
    }
    return true;
}

// By rank alone, and stable. Most ranks are random numbers, which take linear time.
inline void sort_ranked(List<Ranked>& items) {
    if (items.size() < 2) return;
    if (items.size() <= FEW_TO_SORT) return sort_few(items);
    if (sort_spread_out(items)) return;
    std::stable_sort(items.begin(), items.end(), [](auto& a, auto& b) { return a.rank < b.rank; });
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
