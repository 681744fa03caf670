"""Discs that come and go during an iteration."""

from libc.stdint cimport int64_t

from .rtree cimport filters


cdef int32_t add_blocks(Grid* grid, int32_t count) noexcept nogil:
    cdef int32_t first = grid.blocks.size(), block, lane
    grid.blocks.resize(first + count)
    for block in range(first, first + count):
        for lane in range(8):
            grid.blocks[block].squared_radius[lane] = -1
    return first


cdef void size_grid(Grid* grid, Py_ssize_t most_items, double reach, double x_scale) noexcept nogil:
    grid.bits = 2
    while grid.bits < 9 and (8 << 2 * grid.bits) < most_items:
        grid.bits += 1
    grid.buckets.resize(1 << 2 * grid.bits)
    grid.cells_per_x, grid.cells_per_y, grid.x_scale = 0.499 / (reach / x_scale), 0.499 / reach, x_scale


cdef void clear_grid(Grid* grid) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(grid.filled.size()):
        grid.buckets[grid.filled[i]] = Bucket(0, 0, 0)
    grid.filled.clear()
    grid.lanes.clear()
    grid.blocks.clear()


cdef inline int64_t round_down(double value) noexcept nogil:
    """Without the instruction for it, which not every x86 has, `floor` is slow."""
    cdef int64_t whole = <int64_t>value
    return whole - (value < whole)


cdef inline int32_t bucket_at(Grid* grid, int64_t column, int64_t row) noexcept nogil:
    cdef int64_t last = (1 << grid.bits) - 1
    return <int32_t>((row & last) << grid.bits | (column & last))


cdef void pack(Grid* grid, Bucket* bucket, int32_t first) noexcept nogil:
    """Move a bucket's discs, without gaps, to the blocks from `first` on. Those may be its own."""
    cdef int32_t i, lane = 8 * first
    cdef float squared_radius
    cdef Discs* old
    cdef Discs* new
    for i in range(8 * bucket.first, 8 * bucket.first + bucket.used):
        old, new = &grid.blocks[i >> 3], &grid.blocks[lane >> 3]
        squared_radius = old.squared_radius[i & 7]
        old.squared_radius[i & 7] = -1
        new.x[lane & 7], new.y[lane & 7], new.items[lane & 7] = old.x[i & 7], old.y[i & 7], old.items[i & 7]
        new.squared_radius[lane & 7] = squared_radius
        grid.lanes[old.items[i & 7]] = lane
        lane += squared_radius >= 0
    bucket.first, bucket.used = first, lane - 8 * first


cdef void add_item(Grid* grid, double x, double y) noexcept nogil:
    cdef int32_t index = bucket_at(grid, round_down(x * grid.cells_per_x), round_down(y * grid.cells_per_y))
    cdef Bucket* bucket = &grid.buckets[index]
    if bucket.used == 8 * bucket.blocks:
        grid.filled.push_if(bucket.blocks == 0, index)
        pack(grid, bucket, bucket.first)
        if bucket.used >= 7 * bucket.blocks:
            bucket.blocks = max(2 * bucket.blocks, 1)
            pack(grid, bucket, add_blocks(grid, bucket.blocks))
    grid.blocks[bucket.first + (bucket.used >> 3)].items[bucket.used & 7] = grid.lanes.size()
    grid.lanes.push_back(8 * bucket.first + bucket.used)
    bucket.used += 1


cdef inline int32_t* list_blocks(Bucket* bucket, int32_t* listed) noexcept nogil:
    """Latest first. Up to three take no branch."""
    cdef int32_t i, count = (bucket.used + 7) >> 3, last = bucket.first + count - 1
    listed[0], listed[1], listed[2] = last, last - 1, last - 2
    if count > 3:
        for i in range(3, count):
            listed[i] = last - i
    return listed + count


cdef void find_discs(Grid* grid, double x, double y) noexcept nogil:
    cdef int64_t column = round_down(x * grid.cells_per_x - 0.5), row = round_down(y * grid.cells_per_y - 0.5)
    cdef int32_t* listed = grid.listed.room(grid.blocks.size() + 3)
    cdef int32_t* end = listed
    cdef int cell
    for cell in range(4):
        end = list_blocks(&grid.buckets[bucket_at(grid, column + (cell & 1), row + (cell >> 1))], end)
    grid.found.clear()
    cdef int32_t* found = grid.found.room(8 * (end - listed))
    grid.found.keep(filters.discs(grid.blocks.data(), listed, end - listed, <float>(x * grid.x_scale), <float>y, found))


cdef void find_filed_in(Grid* grid, double west, double east, double south, double north) noexcept nogil:
    cdef int64_t row, column
    cdef int32_t lane
    cdef Bucket* bucket
    cdef Discs* block
    grid.found.clear()
    for row in range(round_down(south * grid.cells_per_y), round_down(north * grid.cells_per_y) + 1):
        for column in range(round_down(west * grid.cells_per_x), round_down(east * grid.cells_per_x) + 1):
            bucket = &grid.buckets[bucket_at(grid, column, row)]
            for lane in range(bucket.used):
                block = &grid.blocks[bucket.first + (lane >> 3)]
                grid.found.push_if(block.squared_radius[lane & 7] >= 0, block.items[lane & 7])
