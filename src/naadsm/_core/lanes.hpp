// Tests a block of boxes, points or discs at a time, with the widest vector instructions that the processor has.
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

// `boxes` gives the children whose boxes touch the band.
template <auto boxes>
inline int descend(const Levels* tree, int top, int32_t block, const Band* given, int32_t* out, int32_t* spare) {
    const Band band = *given;
    if (top % 2) std::swap(out, spare);
    out[0] = block;
    int count = 1;
    for (int level = top; level > 0; --level) {
        const int32_t first = tree->first_block[level];
        count = boxes(tree->nodes + (first - tree->first_block[1]), tree->closed + first, out, count, band, spare);
        std::swap(out, spare);
    }
    return count;
}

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
inline float smaller(float a, float b) { return a < b ? a : b; }

inline int boxes(const Node* nodes, const uint16_t* closed, const int32_t* blocks, int count, const Band& band,
                 int32_t* out) {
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
                     float target, float* misses) {
    const Band band = *given;
    float best[8], miss[16];
    std::fill(best, best + 8, INFINITY);
    for (int i = 0; i < count; ++i) {
        int32_t skipped = closed[blocks[i]];
        for (int lane = 0; lane < 16; ++lane) {
            miss[lane] = std::fabs(squared(leaves[blocks[i]], lane, band) - target);
            miss[lane] += skipped & BIT[lane] ? INFINITY : 0.0f;
        }
        for (int lane = 0; lane < 8; ++lane) {
            misses[8 * i + lane] = smaller(miss[lane], miss[8 + lane]);
            best[lane] = smaller(best[lane], misses[8 * i + lane]);
        }
    }
    return *std::min_element(best, best + 8);
}

inline int narrow(int32_t* blocks, int count, const float* misses, float most) {
    int kept = 0;
    for (int i = 0; i < count; ++i) {
        int32_t near = 0;
        for (int lane = 0; lane < 8; ++lane) near |= misses[8 * i + lane] <= most;
        blocks[kept] = blocks[i];
        kept += near;
    }
    return kept;
}

inline int discs(const Discs* blocks, const int32_t* listed, int count, float x, float y, int32_t* out) {
    int found = 0;
    for (int i = 0; i < count; ++i) {
        const Discs& block = blocks[listed[i]];
        for (int lane = 7; lane >= 0; --lane) {
            const float dx = block.x[lane] - x, dy = block.y[lane] - y;
            out[found] = block.items[lane];
            found += dx * dx + dy * dy <= block.squared_radius[lane];
        }
    }
    return found;
}

}  // namespace portable

#ifdef NAADSM_X86
namespace avx2 {

#define NAADSM_AVX2 __attribute__((target("avx2,fma,popcnt"))) inline

// For each 8-bit mask, the positions of its set bits: appending them takes no branch.
struct Positions {
    uint8_t rising[256][8] = {}, falling[256][8] = {};
    constexpr Positions() {
        for (int mask = 0; mask < 256; ++mask) {
            for (int bit = 0, up = 0, down = 0; bit < 8; ++bit) {
                if (mask >> bit & 1) rising[mask][up++] = static_cast<uint8_t>(bit);
                if (mask << bit & 128) falling[mask][down++] = static_cast<uint8_t>(7 - bit);
            }
        }
    }
};
constexpr Positions POSITIONS;

NAADSM_AVX2 __m256i widen(const uint8_t* positions) {
    return _mm256_cvtepu8_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(positions)));
}

NAADSM_AVX2 int append(unsigned lanes, int32_t first, int32_t* out, int found) {
    const __m256i positions = widen(POSITIONS.rising[lanes]);
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(out + found), _mm256_add_epi32(positions, _mm256_set1_epi32(first)));
    return found + __builtin_popcount(lanes);
}

// A band in every lane.
struct Wide {
    __m256 x_scale, scaled_x, y, low, high;
};

NAADSM_AVX2 Wide widen(const Band& band) {
    return {_mm256_set1_ps(band.x_scale), _mm256_set1_ps(band.x * band.x_scale), _mm256_set1_ps(band.y),
            _mm256_set1_ps(band.low), _mm256_set1_ps(band.high)};
}

NAADSM_AVX2 __m256 east_of(const float* x, const Wide& band) {
    return _mm256_fmsub_ps(_mm256_load_ps(x), band.x_scale, band.scaled_x);
}

NAADSM_AVX2 __m256 squared(__m256 dx, __m256 dy) { return _mm256_fmadd_ps(dx, dx, dy * dy); }

NAADSM_AVX2 __m256 squared(const Leaf& leaf, int half, const Wide& band) {
    return squared(east_of(leaf.x + half, band), band.y - _mm256_load_ps(leaf.y + half));
}

NAADSM_AVX2 unsigned at_most(__m256 a, __m256 b) { return _mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LE_OQ)); }

NAADSM_AVX2 unsigned touching(__m256 least, __m256 most, const Wide& band) {
    return _mm256_movemask_ps(
        _mm256_and_ps(_mm256_cmp_ps(least, band.high, _CMP_LE_OQ), _mm256_cmp_ps(most, band.low, _CMP_GE_OQ)));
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

NAADSM_AVX2 int boxes(const Node* nodes, const uint16_t* closed, const int32_t* blocks, int count, const Band& given,
                      int32_t* out) {
    const Wide band = widen(given);
    const __m256 zero = _mm256_setzero_ps();
    for (int i = 0; i < count; ++i) {
        const Node& node = nodes[blocks[i]];
        unsigned lanes = 0;
        for (int half = 0; half < 16; half += 8) {
            __m256 west = east_of(node.west + half, band);
            __m256 east = _mm256_fnmadd_ps(_mm256_load_ps(node.east + half), band.x_scale, band.scaled_x);
            __m256 south = _mm256_load_ps(node.south + half) - band.y;
            __m256 north = band.y - _mm256_load_ps(node.north + half);
            __m256 least = squared(_mm256_max_ps(_mm256_max_ps(west, east), zero),
                                   _mm256_max_ps(_mm256_max_ps(south, north), zero));
            __m256 most = squared(_mm256_min_ps(west, east), _mm256_min_ps(south, north));
            lanes |= touching(least, most, band) << half;
        }
        out[15 * count + i] = lanes & ~closed[blocks[i]];
    }
    return append_all(blocks, count, out);
}

__attribute__((flatten)) NAADSM_AVX2 int leaves(const Levels* tree, int top, int32_t block, const Band* band,
                                                int32_t* out, int32_t* spare) {
    return descend<boxes>(tree, top, block, band, out, spare);
}

NAADSM_AVX2 int points(const Leaf* leaves, const uint16_t* closed, const int32_t* blocks, int count, const Band* given,
                       int32_t* out) {
    const Wide band = widen(*given);
    for (int i = 0; i < count; ++i) {
        __m256 low = squared(leaves[blocks[i]], 0, band), high = squared(leaves[blocks[i]], 8, band);
        out[15 * count + i] = (touching(low, low, band) | touching(high, high, band) << 8) & ~closed[blocks[i]];
    }
    return append_all(blocks, count, out);
}

NAADSM_AVX2 int narrow(int32_t* blocks, int count, const float* misses, float most) {
    int kept = 0;
    for (int i = 0; i < count; ++i) {
        blocks[kept] = blocks[i];
        kept += at_most(_mm256_loadu_ps(misses + 8 * i), _mm256_set1_ps(most)) != 0;
    }
    return kept;
}

NAADSM_AVX2 float closest(const Leaf* leaves, const uint16_t* closed, const int32_t* blocks, int count,
                          const Band* given, float target, float* misses) {
    const Wide band = widen(*given);
    // These shifts bring each lane's bit of `closed` to its sign.
    const __m256i shifts[2] = {_mm256_setr_epi32(31, 30, 29, 28, 27, 26, 25, 24),
                               _mm256_setr_epi32(23, 22, 21, 20, 19, 18, 17, 16)};
    const __m256 infinity = _mm256_set1_ps(INFINITY);
    __m256 both = infinity;
    for (int i = 0; i < count; ++i) {
        const Leaf& leaf = leaves[blocks[i]];
        const __m256i skipped = _mm256_set1_epi16(closed[blocks[i]]);
        __m256 miss[2];
        for (int half = 0; half < 2; ++half) {
            __m256 dx = east_of(leaf.x + 8 * half, band), dy = band.y - _mm256_load_ps(leaf.y + 8 * half);
            __m256 beyond = _mm256_fmadd_ps(dx, dx, _mm256_fmsub_ps(dy, dy, _mm256_set1_ps(target)));
            miss[half] = _mm256_blendv_ps(_mm256_andnot_ps(_mm256_set1_ps(-0.0f), beyond), infinity,
                                          _mm256_castsi256_ps(_mm256_sllv_epi32(skipped, shifts[half])));
        }
        const __m256 less = _mm256_min_ps(miss[0], miss[1]);
        _mm256_storeu_ps(misses + 8 * i, less);
        both = _mm256_min_ps(both, less);
    }
    __m128 least = _mm_min_ps(_mm256_castps256_ps128(both), _mm256_extractf128_ps(both, 1));
    least = _mm_min_ps(least, _mm_movehl_ps(least, least));
    return _mm_cvtss_f32(_mm_min_ss(least, _mm_shuffle_ps(least, least, 1)));
}

NAADSM_AVX2 int discs(const Discs* blocks, const int32_t* listed, int count, float x, float y, int32_t* out) {
    int found = 0;
    for (int i = 0; i < count; ++i) {
        const Discs& block = blocks[listed[i]];
        const __m256 square = squared(x - _mm256_load_ps(block.x), y - _mm256_load_ps(block.y));
        const unsigned lanes = at_most(square, _mm256_load_ps(block.squared_radius));
        const __m256i items = _mm256_load_si256(reinterpret_cast<const __m256i*>(block.items));
        _mm256_storeu_si256(reinterpret_cast<__m256i*>(out + found),
                            _mm256_permutevar8x32_epi32(items, widen(POSITIONS.falling[lanes])));
        found += __builtin_popcount(lanes);
    }
    return found;
}

}  // namespace avx2
#endif

inline bool has_wide_filters() {
#ifdef NAADSM_X86
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("popcnt");
#else
    return false;
#endif
}

inline Filters choose_filters(bool wide) {
#ifdef NAADSM_X86
    if (wide && has_wide_filters()) return {avx2::leaves, avx2::points, avx2::closest, avx2::narrow, avx2::discs};
#endif
    return {descend<portable::boxes>, portable::points, portable::closest, portable::narrow, portable::discs};
}

}  // namespace naadsm
