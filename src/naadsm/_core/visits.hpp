// The loops over a list of visits. `Lanes` is one of the structs in lanes.hpp, which test a single block.
#pragma once

#include <algorithm>
#include <cstdint>

#include "blocks.hpp"
#include "memory.hpp"

namespace naadsm {

// Each visit's block is asked for a few visits before its turn.
template <int ahead, typename Find, typename Test>
inline void visit_all(const uint32_t* visits, int count, Find find, Test test) {
    const auto ask_for = [&](int i) {
        const auto* block = find(visits[i]);
        for (size_t line = 0; line < sizeof(*block); line += 64) prefetch(reinterpret_cast<const char*>(block) + line);
    };
    for (int i = 1; i < std::min(ahead, count); ++i) ask_for(i);
    for (int i = 0; i < count; ++i) {
        if (i + ahead < count) ask_for(i + ahead);
        test(i, visits[i], *find(visits[i]));
    }
}

template <typename Test>
inline void visit_leaves(const Band* bands, const uint32_t* visits, int count, Test test) {
    const auto find = [=](uint32_t visit) { return bands[visit >> BAND_SHIFT].leaves + (visit & BELOW_BAND); };
    visit_all<8>(visits, count, find, [=](int i, uint32_t visit, const Leaf& leaf) {
        const Band& band = bands[visit >> BAND_SHIFT];
        test(i, visit, leaf, band.closed[visit & BELOW_BAND] | (visit == band.skipped_leaf ? band.skipped_bit : 0));
    });
}

// The tests of all blocks come first, so that none waits to learn where the one before it has stored its lanes.
// Their masks lie at the end of `out`, ahead of the lanes that replace them.
template <typename Lanes>
inline int append_all(const uint32_t* visits, int count, uint32_t* out) {
    const uint32_t* masks = out + 15 * count;
    uint32_t* end = out;
    for (int i = 0; i < count; ++i) end = Lanes::append(masks[i], visits[i] + 15 * (visits[i] & BELOW_BAND), end);
    return static_cast<int>(end - out);
}

template <typename Lanes>
inline int filter_boxes(const Band* bands, int level, const uint32_t* visits, int count, uint32_t* out) {
    const auto find = [=](uint32_t visit) {
        const Band& band = bands[visit >> BAND_SHIFT];
        return band.nodes + (band.first_block[level] - band.first_block[1] + (visit & BELOW_BAND));
    };
    uint32_t* masks = out + 15 * count;
    visit_all<3>(visits, count, find, [=](int i, uint32_t visit, const Node& node) {
        const Band& band = bands[visit >> BAND_SHIFT];
        masks[i] = Lanes::boxes(node, band) & ~band.closed[band.first_block[level] + (visit & BELOW_BAND)];
    });
    return append_all<Lanes>(visits, count, out);
}

template <typename Lanes>
inline int filter_points(const Band* bands, const uint32_t* visits, int count, uint32_t* out) {
    uint32_t* masks = out + 15 * count;
    visit_leaves(bands, visits, count, [=](int i, uint32_t visit, const Leaf& leaf, uint32_t closed) {
        masks[i] = Lanes::points(leaf, bands[visit >> BAND_SHIFT]) & ~closed;
    });
    return append_all<Lanes>(visits, count, out);
}

template <typename Lanes>
inline void measure_misses(Band* bands, const uint32_t* visits, int count, float* misses) {
    visit_leaves(bands, visits, count, [=](int i, uint32_t visit, const Leaf& leaf, uint32_t closed) {
        Band& band = bands[visit >> BAND_SHIFT];
        const float miss = misses[i] = Lanes::least_miss(leaf, band, closed);
        band.least_miss = miss < band.least_miss ? miss : band.least_miss;
    });
}

}  // namespace naadsm
