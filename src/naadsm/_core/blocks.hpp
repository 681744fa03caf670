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

// The annulus around (x, y) between the squared radii `low` and `high`. East-west distances are scaled.
struct Band {
    float x, y, x_scale, low, high;
};

// The boxes of a tree, and which of them are closed.
struct Levels {
    const Node* nodes;
    const uint16_t* closed;
    const int32_t* first_block;
};

// They skip the lanes set in `closed`, and may write all the lanes of each block to `out`.
struct Filters {
    // The leaves under a block of level `top` that touch the band. `out` and `spare` each need room for all leaves.
    int (*leaves)(const Levels*, int top, int32_t block, const Band*, int32_t* out, int32_t* spare);
    // The points inside the band.
    int (*points)(const Leaf*, const uint16_t* closed, const int32_t* blocks, int count, const Band*, int32_t* out);
    // The smallest |squared distance - target| of any point. `misses` gets 8 values a block, the smallest its own.
    float (*closest)(const Leaf*, const uint16_t* closed, const int32_t* blocks, int count, const Band*, float target,
                     float* misses);
    // Keeps only the blocks that miss by no more than `most`.
    int (*narrow)(int32_t* blocks, int count, const float* misses, float most);
    // The items of the discs that hold a point, from each block's last lane.
    int (*discs)(const Discs*, const int32_t* blocks, int count, float x, float y, int32_t* out);
};

}  // namespace naadsm
