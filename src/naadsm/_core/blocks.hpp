// The R-tree's blocks of 16 lanes. They stand apart from lanes.hpp, whose vector headers are slow to compile.
#pragma once

namespace naadsm {

// Unused lanes hold infinity, which no band reaches.
struct alignas(64) Leaf {
    float x[16], y[16];
};

struct alignas(64) Node {
    float west[16], east[16], south[16], north[16];
};

}  // namespace naadsm
