// Tests a block of boxes, points or discs at a time, with the widest vector instructions that the processor has.
//
// These are single-precision filters, which callers widen by their rounding error and follow with an exact test.
// So the choice of instructions never changes a result.
#pragma once

#include <cmath>
#include <cstdint>

#include "blocks.hpp"
#include "support.hpp"
#include "visits.hpp"

#if defined(__GNUC__) && defined(__x86_64__)
#define NAADSM_X86 1
#include <immintrin.h>
#endif

namespace naadsm {

// A table, unlike a shift, lets compilers vectorise the loops that build and read lane masks.
constexpr int32_t BIT[16] = {1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768};

struct Portable {
    static float larger(float a, float b) { return a > b ? a : b; }
    static float smaller(float a, float b) { return a < b ? a : b; }

    static float squared(const Leaf& leaf, int lane, const Band& band) {
        float dx = leaf.x[lane] * band.x_scale - band.scaled_x, dy = leaf.y[lane] - band.y;
        return dx * dx + dy * dy;
    }

    static uint32_t boxes(const Node& node, const Band& band) {
        int32_t lanes = 0;
        for (int lane = 0; lane < 16; ++lane) {
            float west = node.west[lane] * band.x_scale - band.scaled_x, south = node.south[lane] - band.y;
            float east = band.scaled_x - node.east[lane] * band.x_scale, north = band.y - node.north[lane];
            float out_x = larger(west, east), out_y = larger(south, north);
            float near_x = (out_x + std::fabs(out_x)) * 0.5f, near_y = (out_y + std::fabs(out_y)) * 0.5f;
            float far_x = larger(-west, -east), far_y = larger(-south, -north);
            float least = near_x * near_x + near_y * near_y, most = far_x * far_x + far_y * far_y;
            lanes |= -((least <= band.high) & (most >= band.low)) & BIT[lane];
        }
        return lanes;
    }

    static uint32_t points(const Leaf& leaf, const Band& band) {
        int32_t lanes = 0;
        for (int lane = 0; lane < 16; ++lane) {
            float square = squared(leaf, lane, band);
            lanes |= -((square <= band.high) & (square >= band.low)) & BIT[lane];
        }
        return lanes;
    }

    static float least_miss(const Leaf& leaf, const Band& band, uint32_t closed) {
        float miss[16], four[4];
        for (int lane = 0; lane < 16; ++lane) {
            miss[lane] = std::fabs(squared(leaf, lane, band) - band.square) + (closed & BIT[lane] ? INFINITY : 0.0f);
        }
        for (int lane = 0; lane < 4; ++lane) {
            four[lane] = smaller(smaller(miss[lane], miss[4 + lane]), smaller(miss[8 + lane], miss[12 + lane]));
        }
        return smaller(smaller(four[0], four[1]), smaller(four[2], four[3]));
    }

    static uint32_t* append(uint32_t lanes, uint32_t first, uint32_t* out) {
        for (; lanes; lanes &= lanes - 1) *out++ = first + lowest_bit(lanes);
        return out;
    }

    static int discs(const Discs* blocks, const int32_t* listed, int count, float x, float y, int32_t* out) {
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
};

#ifdef NAADSM_X86
#define NAADSM_AVX2 __attribute__((target("avx2,fma,popcnt"), flatten)) static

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

struct Avx2 {
    NAADSM_AVX2 __m256i widen(const uint8_t* positions) {
        return _mm256_cvtepu8_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(positions)));
    }

    NAADSM_AVX2 __m256 east_of(const float* x, const Band& band) {
        return _mm256_fmsub_ps(_mm256_load_ps(x), _mm256_set1_ps(band.x_scale), _mm256_set1_ps(band.scaled_x));
    }

    NAADSM_AVX2 __m256 west_of(const float* x, const Band& band) {
        return _mm256_fnmadd_ps(_mm256_load_ps(x), _mm256_set1_ps(band.x_scale), _mm256_set1_ps(band.scaled_x));
    }

    NAADSM_AVX2 __m256 squared(__m256 dx, __m256 dy) { return _mm256_fmadd_ps(dx, dx, dy * dy); }

    NAADSM_AVX2 uint32_t touching(__m256 least, __m256 most, const Band& band) {
        return _mm256_movemask_ps(_mm256_and_ps(_mm256_cmp_ps(least, _mm256_set1_ps(band.high), _CMP_LE_OQ),
                                                _mm256_cmp_ps(most, _mm256_set1_ps(band.low), _CMP_GE_OQ)));
    }

    NAADSM_AVX2 uint32_t boxes(const Node& node, const Band& band) {
        const __m256 zero = _mm256_setzero_ps();
        uint32_t lanes = 0;
        for (int half = 0; half < 16; half += 8) {
            __m256 west = east_of(node.west + half, band), south = _mm256_load_ps(node.south + half) - band.y;
            __m256 east = west_of(node.east + half, band), north = band.y - _mm256_load_ps(node.north + half);
            __m256 least = squared(_mm256_max_ps(_mm256_max_ps(west, east), zero),
                                   _mm256_max_ps(_mm256_max_ps(south, north), zero));
            lanes |= touching(least, squared(_mm256_min_ps(west, east), _mm256_min_ps(south, north)), band) << half;
        }
        return lanes;
    }

    NAADSM_AVX2 uint32_t points(const Leaf& leaf, const Band& band) {
        uint32_t lanes = 0;
        for (int half = 0; half < 16; half += 8) {
            __m256 square = squared(east_of(leaf.x + half, band), band.y - _mm256_load_ps(leaf.y + half));
            lanes |= touching(square, square, band) << half;
        }
        return lanes;
    }

    NAADSM_AVX2 float least_of(__m256 values) {
        __m128 least = _mm_min_ps(_mm256_castps256_ps128(values), _mm256_extractf128_ps(values, 1));
        least = _mm_min_ps(least, _mm_movehl_ps(least, least));
        return _mm_cvtss_f32(_mm_min_ss(least, _mm_shuffle_ps(least, least, 1)));
    }

    NAADSM_AVX2 float least_miss(const Leaf& leaf, const Band& band, uint32_t closed) {
        // These shifts bring each lane's bit of `closed` to its sign.
        const __m256i shifts[2] = {_mm256_setr_epi32(31, 30, 29, 28, 27, 26, 25, 24),
                                   _mm256_setr_epi32(23, 22, 21, 20, 19, 18, 17, 16)};
        __m256 miss[2];
        for (int half = 0; half < 2; ++half) {
            __m256 dx = east_of(leaf.x + 8 * half, band), dy = band.y - _mm256_load_ps(leaf.y + 8 * half);
            __m256 beyond = _mm256_fmadd_ps(dx, dx, _mm256_fmsub_ps(dy, dy, _mm256_set1_ps(band.square)));
            __m256 skipped = _mm256_castsi256_ps(_mm256_sllv_epi32(_mm256_set1_epi32(closed), shifts[half]));
            miss[half] =
                _mm256_blendv_ps(_mm256_andnot_ps(_mm256_set1_ps(-0.0f), beyond), _mm256_set1_ps(INFINITY), skipped);
        }
        return least_of(_mm256_min_ps(miss[0], miss[1]));
    }

    NAADSM_AVX2 uint32_t* append(uint32_t lanes, uint32_t first, uint32_t* out) {
        for (int half = 0; half < 16; half += 8) {
            const uint32_t eight = lanes >> half & 255;
            _mm256_storeu_si256(reinterpret_cast<__m256i*>(out),
                                _mm256_add_epi32(widen(POSITIONS.rising[eight]), _mm256_set1_epi32(first + half)));
            out += __builtin_popcount(eight);
        }
        return out;
    }

    NAADSM_AVX2 int discs(const Discs* blocks, const int32_t* listed, int count, float x, float y, int32_t* out) {
        int found = 0;
        for (int i = 0; i < count; ++i) {
            const Discs& block = blocks[listed[i]];
            const __m256 square = squared(x - _mm256_load_ps(block.x), y - _mm256_load_ps(block.y));
            const __m256 holds = _mm256_cmp_ps(square, _mm256_load_ps(block.squared_radius), _CMP_LE_OQ);
            const int lanes = _mm256_movemask_ps(holds);
            const __m256i items = _mm256_load_si256(reinterpret_cast<const __m256i*>(block.items));
            _mm256_storeu_si256(reinterpret_cast<__m256i*>(out + found),
                                _mm256_permutevar8x32_epi32(items, widen(POSITIONS.falling[lanes])));
            found += __builtin_popcount(lanes);
        }
        return found;
    }

    // `flatten` compiles the shared loops for these instructions too.
    NAADSM_AVX2 int all_boxes(const Band* bands, int level, const uint32_t* visits, int count, uint32_t* out) {
        return filter_boxes<Avx2>(bands, level, visits, count, out);
    }

    NAADSM_AVX2 int all_points(const Band* bands, const uint32_t* visits, int count, uint32_t* out) {
        return filter_points<Avx2>(bands, visits, count, out);
    }

    NAADSM_AVX2 void all_misses(Band* bands, const uint32_t* visits, int count, float* misses) {
        measure_misses<Avx2>(bands, visits, count, misses);
    }
};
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
    if (wide && has_wide_filters()) return {Avx2::all_boxes, Avx2::all_points, Avx2::all_misses, Avx2::discs};
#endif
    return {filter_boxes<Portable>, filter_points<Portable>, measure_misses<Portable>, Portable::discs};
}

}  // namespace naadsm
