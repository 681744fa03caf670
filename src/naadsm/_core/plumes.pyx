"""Whom each airborne source can reach, and with what hazard."""

from libc.math cimport expm1, fabs, log1p, pow

from .angles cimport angle_of
from .codes cimport PI, SLACK
from .landscape cimport Land, Site, animals_at, centre_at, distance, squared_distance
from .model cimport AirborneRule
from .rtree cimport Centre, find_around


cdef enum:
    MOST_ENTRIES = 4000000  # 48 MB

cdef double SECTOR_SLACK = 0.01  # degrees
cdef double CERTAIN = 40  # a hazard whose chance is 1 to double precision


cdef bint in_sector(AirborneRule* rule, Centre* centre, Site* site) noexcept nogil:
    cdef double east = (site.x - centre.x) * centre.x_scale, bearing
    if rule.sector_end - rule.sector_start >= 360:
        return True
    # Rounding in the projection must not turn due north into 359.999...
    if fabs(east) > 1e-9:
        bearing = angle_of(site.y - centre.y, east) * (180 / PI)
    else:
        bearing = 180 if site.y < centre.y else 0
    if rule.sector_start <= rule.sector_end:
        return rule.sector_start - SECTOR_SLACK <= bearing < rule.sector_end + SECTOR_SLACK
    return bearing >= rule.sector_start - SECTOR_SLACK or bearing < rule.sector_end + SECTOR_SLACK


cdef double exposure_strength(Rules* rules, int32_t source, int32_t site) noexcept nogil:
    """The chance of an adequate exposure, before prevalence and the recipient's size factor. It can exceed 1."""
    cdef Land* land = rules.land
    cdef AirborneRule* rule = &rules.airborne[land.units[source].type * rules.settings.types + land.sites[site].type]
    cdef Centre centre = centre_at(land, land.units[source].site)
    cdef double km = distance(&centre, &land.sites[site])
    if rule.probability == 0:
        return 0
    if rule.exponential:
        return land.size_factors[source] * pow(rule.probability, km)
    return land.size_factors[source] * rule.probability * max(rule.reach - km, 0.0) / (rule.reach - 1)


cdef void empty_cache(Plumes* cache) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(cache.plumes.size()):
        cache.slots[cache.plumes[i].unit] = 0
    cache.plumes.clear()
    cache.sites.clear()
    cache.hazards.clear()
    cache.sums.clear()
    cache.members.clear()


cdef void list_members(Plumes* cache, Land* land, Plume* plume) noexcept nogil:
    cdef int32_t i, unit, end = plume.first_member
    cdef Site* site
    # `by_type` now says where each type's next member goes.
    for i in range(plume.first_sum, plume.first_sum + plume.sum_count):
        cache.by_type[cache.sums[i].type].units = end
        end += cache.sums[i].units
    cache.members.resize(end)
    for i in range(plume.first, plume.first + plume.count):
        site = &land.sites[cache.sites[i]]
        for unit in range(site.first_unit, site.first_unit + site.units):
            if unit != plume.unit:
                cache.members[cache.by_type[site.type].units] = Reach(unit, land.units[unit].size)
                cache.by_type[site.type].units += 1


cdef void build_plume(Plumes* cache, Rules* rules, int32_t unit) noexcept nogil:
    cdef Land* land = rules.land
    cdef int32_t home = land.units[unit].site, index
    cdef int kind = land.units[unit].type, types = rules.settings.types, i
    cdef Centre centre = centre_at(land, home)
    cdef double reach = rules.summaries[kind].airborne_reach + SLACK, hazard = 0, bound
    cdef AirborneRule* rule
    cdef Site* site
    if cache.sites.size() + cache.sums.size() + cache.members.size() + 3 * cache.plumes.size() > MOST_ENTRIES:
        empty_cache(cache)
    cdef Plume plume = Plume(unit, cache.sites.size(), 0, cache.sums.size(), 0, cache.members.size(), 0)
    cache.by_type.assign(types, TypeSum(0, 0, 0))
    find_around(&land.everything, &land.nothing_closed, &centre, home, reach, &cache.search)
    for i in range(cache.search.count):
        index = cache.search.lanes[i]
        site = &land.sites[index]
        rule = &rules.airborne[kind * types + site.type]
        if not rule.exists or (index == home and site.units == 1):
            continue
        if squared_distance(&centre, site) > reach * reach or not in_sector(rule, &centre, site):
            continue
        bound = exposure_strength(rules, unit, index) * largest_size_factor(rules, index)
        hazard += site.units * (-log1p(-bound) if bound < 1 else CERTAIN)
        cache.sites.push_back(index)
        cache.hazards.push_back(hazard)
        cache.by_type[site.type].units += site.units - (index == home)
        cache.by_type[site.type].animals += animals_at(land, site) - (land.units[unit].size if index == home else 0)
    for i in range(types):
        if cache.by_type[i].units > 0:
            cache.sums.push_back(TypeSum(i, cache.by_type[i].units, cache.by_type[i].animals))
    plume.count = cache.sites.size() - plume.first
    plume.sum_count = cache.sums.size() - plume.first_sum
    plume.chance = -expm1(-hazard)
    if rules.summaries[kind].airborne_delayed:
        list_members(cache, land, &plume)
    cache.plumes.push_back(plume)
    cache.slots[unit] = cache.plumes.size()
