// Tests 16 boxes or points of the R-tree at a time, with the widest vector instructions that the processor has.
//
// These are single-precision filters, which callers widen by their rounding error and follow with an exact test.
// So the choice of instructions never changes a result.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "blocks.hpp"
#include "support.hpp"

#if defined(__GNUC__) && defined(__x86_64__)
#define NAADSM_X86 1
#include <immintrin.h>
#endif

namespace naadsm {

// The annulus around (x, y) between the squared radii `low` and `high`. East-west distances are scaled.
struct Band {
    float x, y, x_scale, low, high;
};

// Each takes `count` blocks, skips the lanes set in `closed`, and may write up to 16 * count values to `out`.
struct Filters {
    // The children whose boxes touch the band.
    int (*boxes)(const Node*, const uint16_t* closed, const int32_t* blocks, int count, const Band*, int32_t* out);
    // The points inside the band.
    int (*points)(const Leaf*, const uint16_t* closed, const int32_t* blocks, int count, const Band*, int32_t* out);
    // The smallest |squared distance - target| of any point.
    float (*closest)(const Leaf*, const uint16_t* closed, const int32_t* blocks, int count, const Band*, float target);
};

inline int append_lanes(unsigned lanes, int32_t block, int32_t* out, int found) {
    for (; lanes; lanes &= lanes - 1) out[found++] = block * 16 + lowest_bit(lanes);
    return found;
}

namespace portable {

inline float squared(const Leaf& leaf, int lane, const Band& band) {
    float dx = (leaf.x[lane] - band.x) * band.x_scale, dy = leaf.y[lane] - band.y;
    return dx * dx + dy * dy;
}

// A table, unlike a shift, lets compilers vectorise the loops that build and read lane masks.
constexpr int32_t BIT[16] = {1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768};

inline float larger(float a, float b) { return a > b ? a : b; }

inline int boxes(const Node* nodes, const uint16_t* closed, const int32_t* blocks, int count, const Band* given,
                 int32_t* out) {
    const Band band = *given;
    int found = 0;
    for (int i = 0; i < count; ++i) {
        const Node& node = nodes[blocks[i]];
        int32_t lanes = 0;
        for (int lane = 0; lane < 16; ++lane) {
            float west = node.west[lane] - band.x, east = band.x - node.east[lane];
            float south = node.south[lane] - band.y, north = band.y - node.north[lane];
            float out_x = larger(west, east), out_y = larger(south, north);
            float near_x = (out_x + std::fabs(out_x)) * 0.5f * band.x_scale, near_y = (out_y + std::fabs(out_y)) * 0.5f;
            float far_x = larger(-west, -east) * band.x_scale, far_y = larger(-south, -north);
            float least = near_x * near_x + near_y * near_y, most = far_x * far_x + far_y * far_y;
            lanes |= -((least <= band.high) & (most >= band.low)) & BIT[lane];
        }
        found = append_lanes(lanes & ~closed[blocks[i]], blocks[i], out, found);
    }
    return found;
}

inline int points(const Leaf* leaves, const uint16_t* closed, const int32_t* blocks, int count, const Band* given,
                  int32_t* out) {
    const Band band = *given;
    int found = 0;
    for (int i = 0; i < count; ++i) {
        int32_t lanes = 0;
        for (int lane = 0; lane < 16; ++lane) {
            float square = squared(leaves[blocks[i]], lane, band);
            lanes |= -((square <= band.high) & (square >= band.low)) & BIT[lane];
        }
        found = append_lanes(lanes & ~closed[blocks[i]], blocks[i], out, found);
    }
    return found;
}

inline float closest(const Leaf* leaves, const uint16_t* closed, const int32_t* blocks, int count, const Band* given,
                     float target) {
    const Band band = *given;
    float best[16];
    std::fill(best, best + 16, INFINITY);
    for (int i = 0; i < count; ++i) {
        int32_t skipped = closed[blocks[i]];
        for (int lane = 0; lane < 16; ++lane) {
            float gap = std::fabs(squared(leaves[blocks[i]], lane, band) - target);
            gap += skipped & BIT[lane] ? INFINITY : 0.0f;
            best[lane] = gap < best[lane] ? gap : best[lane];
        }
    }
    return *std::min_element(best, best + 16);
}

}  // namespace portable

#ifdef NAADSM_X86
namespace avx2 {

#define NAADSM_AVX2 __attribute__((target("avx2,popcnt"))) inline

// For each 8-bit mask, the positions of its set bits: appending them takes no branch.
struct Positions {
    uint8_t of[256][8] = {};
    constexpr Positions() {
        for (int mask = 0; mask < 256; ++mask)
            for (int bit = 0, found = 0; bit < 8; ++bit)
                if (mask >> bit & 1) of[mask][found++] = static_cast<uint8_t>(bit);
    }
};
constexpr Positions POSITIONS;

NAADSM_AVX2 int append(unsigned lanes, int32_t first, int32_t* out, int found) {
    __m256i positions = _mm256_cvtepu8_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(POSITIONS.of[lanes])));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(out + found), _mm256_add_epi32(positions, _mm256_set1_epi32(first)));
    return found + __builtin_popcount(lanes);
}

NAADSM_AVX2 __m256 squared(__m256 dx, __m256 dy, const Band& band) {
    dx = dx * band.x_scale;
    return dx * dx + dy * dy;
}

NAADSM_AVX2 __m256 squared(const Leaf& leaf, int half, const Band& band) {
    return squared(_mm256_load_ps(leaf.x + half) - band.x, _mm256_load_ps(leaf.y + half) - band.y, band);
}

NAADSM_AVX2 unsigned touching(__m256 least, __m256 most, const Band& band) {
    return _mm256_movemask_ps(_mm256_and_ps(_mm256_cmp_ps(least, _mm256_set1_ps(band.high), _CMP_LE_OQ),
                                            _mm256_cmp_ps(most, _mm256_set1_ps(band.low), _CMP_GE_OQ)));
}

// The tests of all blocks come first, so that none waits to learn where the one before it has stored its lanes.
// Their masks lie at the end of `out`, ahead of the lanes that replace them.
NAADSM_AVX2 int append_all(const int32_t* blocks, int count, int32_t* out) {
    const int32_t* masks = out + 15 * count;
    int found = 0;
    for (int i = 0; i < count; ++i) {
        const int32_t lanes = masks[i], first = blocks[i] * 16;
        found = append(lanes & 255, first, out, found);
        found = append(lanes >> 8, first + 8, out, found);
    }
    return found;
}

NAADSM_AVX2 int boxes(const Node* nodes, const uint16_t* closed, const int32_t* blocks, int count, const Band* given,
                      int32_t* out) {
    const Band band = *given;
    const __m256 zero = _mm256_setzero_ps();
    for (int i = 0; i < count; ++i) {
        const Node& node = nodes[blocks[i]];
        unsigned lanes = 0;
        for (int half = 0; half < 16; half += 8) {
            __m256 west = _mm256_load_ps(node.west + half) - band.x, east = band.x - _mm256_load_ps(node.east + half);
            __m256 south = _mm256_load_ps(node.south + half) - band.y;
            __m256 north = band.y - _mm256_load_ps(node.north + half);
            __m256 least = squared(_mm256_max_ps(_mm256_max_ps(west, east), zero),
                                   _mm256_max_ps(_mm256_max_ps(south, north), zero), band);
            __m256 most = squared(_mm256_min_ps(west, east), _mm256_min_ps(south, north), band);
            lanes |= touching(least, most, band) << half;
        }
        out[15 * count + i] = lanes & ~closed[blocks[i]];
    }
    return append_all(blocks, count, out);
}

NAADSM_AVX2 int points(const Leaf* leaves, const uint16_t* closed, const int32_t* blocks, int count, const Band* given,
                       int32_t* out) {
    const Band band = *given;
    for (int i = 0; i < count; ++i) {
        __m256 low = squared(leaves[blocks[i]], 0, band), high = squared(leaves[blocks[i]], 8, band);
        out[15 * count + i] = (touching(low, low, band) | touching(high, high, band) << 8) & ~closed[blocks[i]];
    }
    return append_all(blocks, count, out);
}

NAADSM_AVX2 float closest(const Leaf* leaves, const uint16_t* closed, const int32_t* blocks, int count,
                          const Band* given, float target) {
    const Band band = *given;
    const __m256i bits = _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128);
    __m256 best[2] = {_mm256_set1_ps(INFINITY), _mm256_set1_ps(INFINITY)};
    for (int i = 0; i < count; ++i) {
        for (int half = 0; half < 2; ++half) {
            __m256 gap = _mm256_andnot_ps(_mm256_set1_ps(-0.0f), squared(leaves[blocks[i]], 8 * half, band) - target);
            __m256i skipped = _mm256_and_si256(_mm256_set1_epi32(closed[blocks[i]] >> 8 * half), bits);
            // All bits set is a NaN, for which the minimum keeps its second argument.
            gap = _mm256_or_ps(gap, _mm256_castsi256_ps(_mm256_cmpeq_epi32(skipped, bits)));
            best[half] = _mm256_min_ps(gap, best[half]);
        }
    }
    __m256 both = _mm256_min_ps(best[0], best[1]);
    __m128 least = _mm_min_ps(_mm256_castps256_ps128(both), _mm256_extractf128_ps(both, 1));
    least = _mm_min_ps(least, _mm_movehl_ps(least, least));
    return _mm_cvtss_f32(_mm_min_ss(least, _mm_shuffle_ps(least, least, 1)));
}

}  // namespace avx2
#endif

inline bool has_wide_filters() {
#ifdef NAADSM_X86
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("popcnt");
#else
    return false;
#endif
}

inline Filters choose_filters(bool wide) {
#ifdef NAADSM_X86
    if (wide && has_wide_filters()) return {avx2::boxes, avx2::points, avx2::closest};
#endif
    return {portable::boxes, portable::points, portable::closest};
}

}  // namespace naadsm
