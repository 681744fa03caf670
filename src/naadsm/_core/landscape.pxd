# The population as the core sees it. It is built once, never changes, and is shared by threads and scenarios.
#
# Units of one type at one address form a "site". The trees hold sites, so that a crowd at one address costs a search
# no more than one unit does. Sites are numbered in the order of the tree of all sites, and units site by site, which
# keeps neighbours close in memory.

from libc.math cimport sqrt
from libc.stdint cimport int32_t, int64_t

from .rtree cimport Centre, Mask, Tree
from .support cimport List, vector


cdef struct Unit:
    int32_t site
    int32_t type
    int32_t size
    int32_t position  # in the user's population; records and random keys use this number

cdef struct Site:
    double x  # km
    double y
    int32_t first_unit
    int32_t units  # more than one make a crowd
    int32_t type
    int32_t size  # of its first unit

cdef struct Crowd:
    int64_t animals
    int32_t first_member  # where its units start in arrays that cover the units of all crowds
    double size_factor  # the largest among its units

cdef cppclass Land:
    int types
    List[Unit] units
    List[int32_t] unit_at_position
    List[double] size_factors  # of each unit, for airborne spread
    List[Site] sites
    List[double] x_scales  # of each site; empty on a plane
    double least_x_scale
    List[Crowd] crowds
    List[int32_t] crowd_numbers  # of each unit that is the first of a crowd: the crowd's position in `crowds`
    List[int64_t] animals_before  # for each member of a crowd, the animals of the members before it
    Tree everything  # its lanes are the site numbers
    Mask nothing_closed  # for `everything`
    vector[Tree] by_type
    List[int32_t] type_lanes  # of each site, in the tree of its type


cdef class Landscape:
    cdef Land land


cdef inline Centre centre_at(Land* land, int32_t site) noexcept nogil:
    return Centre(land.sites[site].x, land.sites[site].y, 1.0 if land.x_scales.empty() else land.x_scales[site])


cdef inline double squared_distance(Centre* centre, Site* site) noexcept nogil:
    cdef double dx = (site.x - centre.x) * centre.x_scale, dy = site.y - centre.y
    return dx * dx + dy * dy


cdef inline double distance(Centre* centre, Site* site) noexcept nogil:
    return sqrt(squared_distance(centre, site))


cdef inline Crowd* crowd_at(Land* land, Site* site) noexcept nogil:
    return &land.crowds[land.crowd_numbers[site.first_unit]]


cdef inline int64_t animals_at(Land* land, Site* site) noexcept nogil:
    return site.size if site.units == 1 else crowd_at(land, site).animals
