// The blocks of the R-tree and the grid, and the filters that test them. These stand apart from their code in
// lanes.hpp, whose vector headers are slow to compile.
#pragma once

#include <cstdint>

namespace naadsm {

// Unused lanes hold infinity, which no band reaches.
struct alignas(64) Leaf {
    float x[16], y[16];
};

struct alignas(64) Node {
    float west[16], east[16], south[16], north[16];
};

struct alignas(64) Discs {
    float x[8], y[8], squared_radius[8];
    int32_t items[8];
};

// A search of one tree for the annulus between the squared radii `low` and `high`. East-west distances are scaled.
struct Band {
    float x_scale, scaled_x, y, low, high;
    float square;      // of the radius that `closest` measures from
    float least_miss;  // that `closest` has found
    uint32_t skipped_leaf, skipped_bit;  // a visit, and a lane of it that counts as closed
    const Leaf* leaves;
    const Node* nodes;
    const uint16_t* closed;
    const int32_t* first_block;
};

// Several searches share one list of visits, so that their waits for memory overlap. A visit has the number of its band
// in its top bits, and below them that of a block, or of a lane, within its level. A population's limit of 20 million
// units leaves room for both.
constexpr int BAND_SHIFT = 27, MOST_BANDS = 32;
constexpr uint32_t BELOW_BAND = (uint32_t{1} << BAND_SHIFT) - 1;

// They skip closed lanes, keep the order of the visits, and may write all the lanes of each block to `out`.
struct Filters {
    // The boxes of this level that touch their band.
    int (*boxes)(const Band*, int level, const uint32_t* visits, int count, uint32_t* out);
    // The points inside their band.
    int (*points)(const Band*, const uint32_t* visits, int count, uint32_t* out);
    // Each leaf's smallest |squared distance - square|.
    void (*closest)(Band*, const uint32_t* visits, int count, float* misses);
    // The items of the discs that hold a point, from each block's last lane.
    int (*discs)(const Discs*, const int32_t* blocks, int count, float x, float y, int32_t* out);
};

}  // namespace naadsm
