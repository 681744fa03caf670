"""The population as the core sees it: units, sites and their trees."""

from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from .codes cimport NONE
from .random cimport derive
from .rtree cimport build_tree, size_mask
from .support cimport Point, guarded, prefetch


cdef struct Columns:
    Land* land
    int32_t count
    const double* x
    const double* y
    const double* x_scales
    const int32_t* types
    const int32_t* sizes
    const double* size_factors


cdef inline uint64_t bits_of(double value) noexcept nogil:
    cdef uint64_t bits
    value += 0.0  # -0.0 is the same place as 0.0
    memcpy(&bits, &value, 8)
    return bits


cdef inline Point point(double x, double y, int32_t number) noexcept nogil:
    cdef Point made
    made.x = <float>x
    made.y = <float>y
    made.id = number
    return made


cdef inline uint64_t address_hash(Columns* given, int32_t unit) noexcept nogil:
    return derive(derive(bits_of(given.x[unit]), given.types[unit]), bits_of(given.y[unit]))


cdef void find_sites(Columns* given, List[Point]* points, List[int32_t]* next_at_site) noexcept nogil:
    """Make a point for the first unit of each site, and chain the others to it in the population's order."""
    cdef List[int32_t] table  # open addressing; each slot has the latest unit of a site
    cdef uint64_t slot, size = 2
    cdef int32_t unit, other
    while size < 2 * <uint64_t>given.count:
        size *= 2
    table.assign(size, NONE)
    next_at_site.assign(given.count, NONE)
    for unit in range(given.count):
        prefetch(&table[address_hash(given, min(unit + 8, given.count - 1)) & (size - 1)])
        slot = address_hash(given, unit) & (size - 1)
        while True:
            other = table[slot]
            if other == NONE:
                points.push_back(point(given.x[unit], given.y[unit], unit))
                break
            if given.x[other] == given.x[unit] and given.y[other] == given.y[unit]:
                if given.types[other] == given.types[unit]:
                    next_at_site.data()[other] = unit
                    break
            slot = (slot + 1) & (size - 1)
        table[slot] = unit


cdef void add_crowd(Land* land, Site* site) noexcept nogil:
    cdef Crowd crowd = Crowd(0, land.animals_before.size(), 0)
    cdef int32_t unit
    for unit in range(site.first_unit, site.first_unit + site.units):
        land.animals_before.push_back(crowd.animals)
        crowd.animals += land.units[unit].size
        crowd.size_factor = max(crowd.size_factor, land.size_factors[unit])
    land.crowd_numbers[site.first_unit] = land.crowds.size()
    land.crowds.push_back(crowd)


cdef inline void prefetch_row(Columns* given, int32_t position, int32_t* next_at_site) noexcept nogil:
    prefetch(&given.x[position])
    prefetch(&given.y[position])
    prefetch(&given.types[position])
    prefetch(&given.sizes[position])
    prefetch(&given.size_factors[position])
    prefetch(&given.land.unit_at_position[position])
    prefetch(&next_at_site[position])


cdef void add_site(Columns* given, int32_t position, int32_t* next_at_site) noexcept nogil:
    cdef Land* land = given.land
    cdef Site site = Site(
        given.x[position], given.y[position], land.units.size(), 0, given.types[position], given.sizes[position]
    )
    if given.x_scales != NULL:
        land.x_scales.push_back(given.x_scales[position])
        land.least_x_scale = min(land.least_x_scale, given.x_scales[position])
    while position != NONE:
        land.unit_at_position[position] = land.units.size()
        land.units.push_back(Unit(land.sites.size(), site.type, given.sizes[position], position))
        land.size_factors.push_back(given.size_factors[position])
        site.units += 1
        position = next_at_site[position]
    if site.units > 1:
        add_crowd(land, &site)
    land.sites.push_back(site)


cdef void plant_type_trees(Land* land) noexcept nogil:
    cdef vector[List[Point]] points
    cdef int32_t site, lane
    cdef int kind
    points.resize(land.types)
    for site in range(land.sites.size()):
        points[land.sites[site].type].push_back(point(land.sites[site].x, land.sites[site].y, site))
    land.by_type.resize(land.types)
    land.type_lanes.resize(land.sites.size())
    for kind in range(land.types):
        build_tree(&land.by_type[kind], &points[kind])
        for lane in range(points[kind].size()):
            land.type_lanes[points[kind][lane].id] = lane


cdef void build(void* argument) noexcept nogil:
    cdef Columns* given = <Columns*>argument
    cdef Land* land = given.land
    cdef List[Point] points
    cdef List[int32_t] next_at_site
    cdef Py_ssize_t lane
    find_sites(given, &points, &next_at_site)
    build_tree(&land.everything, &points)
    size_mask(&land.everything, &land.nothing_closed)
    land.least_x_scale = 1
    land.units.room(given.count)
    land.size_factors.room(given.count)
    land.sites.room(points.size())
    land.unit_at_position.resize(given.count)
    land.crowd_numbers.resize(given.count)
    for lane in range(points.size()):
        prefetch_row(given, points[min(lane + 8, points.size() - 1)].id, next_at_site.data())
        add_site(given, points[lane].id, next_at_site.data())
        land.everything.ids[lane] = lane
    plant_type_trees(land)


cdef class Landscape:
    """Units at (x, y), in km. With `x_scales`, east-west distances from a unit are multiplied by its scale."""

    def __cinit__(
        self,
        *,
        const double[::1] x not None,
        const double[::1] y not None,
        const double[::1] x_scales,
        const int32_t[::1] types not None,
        const int32_t[::1] sizes not None,
        const double[::1] size_factors not None,
    ):
        cdef Py_ssize_t count = x.shape[0], unit
        lengths = {count, y.shape[0], types.shape[0], sizes.shape[0], size_factors.shape[0]}
        if count == 0 or len(lengths) > 1 or (x_scales is not None and x_scales.shape[0] != count):
            raise ValueError("the columns must be equally long, and not empty")
        for unit in range(count):
            if types[unit] < 0 or sizes[unit] < 1 or not abs(x[unit]) + abs(y[unit]) < 1e6:
                raise ValueError(f"unit {unit} has no valid type, size or position")
            self.land.types = max(self.land.types, types[unit] + 1)
        cdef Columns given = Columns(&self.land, count, &x[0], &y[0], NULL, &types[0], &sizes[0], &size_factors[0])
        if x_scales is not None:
            given.x_scales = &x_scales[0]
        with nogil:
            guarded(build, &given)
