"""Airborne spread.

Nearly all exposures are inadequate. The adequate ones are found by skipping along a plume's summed hazard and
thinning, which is exact; the rest are only counted, from sums that change as sources and recipients come and go.
"""

from libc.math cimport log
from libc.stdint cimport uint32_t, uint64_t

from .codes cimport AIRBORNE, COUNT_EXPOSED, DESTROYED
from .exposure cimport send
from .landscape cimport Site, Unit
from .ledger cimport Count
from .model cimport AirborneRule
from .plumes cimport Plume, Reach, TypeSum, exposure_strength, largest_size_factor, plume_of
from .random cimport DRAW_AIRBORNE, DRAW_AIRBORNE_DELAY, Stream, derive, next_bits, to_uniform, uniform
from .sampling cimport Distribution, draw_days, draw_days_in_slice
from .state cimport (
    BLOWING, HIT, Exposure, Hit, Status, daily_key, destroyed_at, has, mark, prefetch_unit, stream_at, unmark,
)
from .support cimport prefetch, prefetch_lines
from .tally cimport tally


cdef enum:
    AT_ONCE = 16


cdef void change_cover(State* s, Plume* plume, int sign) noexcept nogil:
    cdef int32_t* sites = s.plumes.sites.data() + plume.first
    cdef int32_t* cover = s.air.cover.data()
    cdef int32_t* ruins = s.air.ruins.room(plume.count)
    cdef Py_ssize_t i, found = 0
    cdef int32_t index, covered, step = 2 * sign
    cdef Count destroyed
    cdef Site* site
    for i in range(plume.count):
        index = ruins[found] = sites[i]
        covered = cover[index] = cover[index] + step
        found += covered & 1
    for i in range(found):
        site = &s.land.sites[ruins[i]]
        destroyed = destroyed_at(s, site)
        s.air.daily[site.type].units -= sign * destroyed.units
        s.air.daily[site.type].animals -= sign * destroyed.animals


cdef void change_daily_exposures(State* s, Plume* plume, int sign) noexcept nogil:
    cdef TypeSum* sums = s.plumes.sums.data() + plume.first_sum
    cdef int32_t i
    for i in range(plume.sum_count):
        s.air.daily[sums[i].type].units += sign * sums[i].units
        s.air.daily[sums[i].type].animals += sign * sums[i].animals
    if s.air.tracks_cover:
        change_cover(s, plume, sign)


cdef void prefetch_plumes(State* s, int32_t* units, Py_ssize_t count, bint for_hits) noexcept nogil:
    """Stage by stage for all these units, so that their waits for memory overlap."""
    cdef Py_ssize_t i
    cdef Plume* plume
    for i in range(count):
        prefetch(plume_of(s.plumes, s.rules, units[i]))
    for i in range(count):
        plume = plume_of(s.plumes, s.rules, units[i])
        if for_hits:
            prefetch_lines(s.plumes.hazards.data() + plume.first, plume.count * sizeof(double))
        else:
            prefetch_lines(s.plumes.sums.data() + plume.first_sum, plume.sum_count * sizeof(TypeSum))
        if for_hits or s.air.tracks_cover:
            prefetch_lines(s.plumes.sites.data() + plume.first, plume.count * sizeof(int32_t))


cdef void start_blowing(State* s, int32_t* cases, Py_ssize_t count) noexcept nogil:
    cdef int32_t units[AT_ONCE]
    cdef Py_ssize_t i
    cdef Plume* plume
    for i in range(count):
        units[i] = s.cases[cases[i]].unit
    prefetch_plumes(s, units, count, False)
    for i in range(count):
        plume = plume_of(s.plumes, s.rules, units[i])
        s.cases[cases[i]].airborne_chance = plume.chance
        if not s.rules.summaries[s.cases[cases[i]].type].airborne_delayed:
            mark(s, units[i], BLOWING)
            change_daily_exposures(s, plume, 1)


cdef void stop_blowing(State* s, int32_t* units, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t i
    prefetch_plumes(s, units, count, False)
    for i in range(count):
        unmark(s, units[i], BLOWING)
        change_daily_exposures(s, plume_of(s.plumes, s.rules, units[i]), -1)


cdef void update_airborne_sources(State* s) noexcept nogil:
    cdef Py_ssize_t batch, stopping = s.air.stopping.size(), starting = s.air.starting.size()
    for batch in range((stopping + AT_ONCE - 1) // AT_ONCE):
        stop_blowing(s, &s.air.stopping[batch * AT_ONCE], min(stopping - batch * AT_ONCE, AT_ONCE))
    for batch in range((starting + AT_ONCE - 1) // AT_ONCE):
        start_blowing(s, &s.air.starting[batch * AT_ONCE], min(starting - batch * AT_ONCE, AT_ONCE))
    s.air.stopping.clear()
    s.air.starting.clear()


cdef void change_all_cover(State* s, int sign) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(s.cases.size()):
        if has(s, s.cases[i].unit, BLOWING):
            change_cover(s, plume_of(s.plumes, s.rules, s.cases[i].unit), sign)


cdef void remove_from_plumes(State* s, int32_t unit) noexcept nogil:
    """Call before the unit's site counts it as destroyed. If it is a source, `progress` stops that afterwards."""
    cdef Unit* herd = &s.land.units[unit]
    if not s.air.tracks_cover:
        s.air.tracks_cover = True
        change_all_cover(s, 1)
    cdef int32_t cover = s.air.cover[herd.site]
    s.air.daily[herd.type].units -= cover >> 1
    s.air.daily[herd.type].animals -= <long long>(cover >> 1) * herd.size
    s.air.cover[herd.site] |= 1


cdef void withdraw_cover(State* s) noexcept nogil:
    """Take every source out of `Air.cover`, ready for the next iteration."""
    if s.air.tracks_cover:
        change_all_cover(s, -1)


cdef inline void add_hit(State* s, Case* case, int32_t unit, uint64_t key) noexcept nogil:
    prefetch_unit(s, unit)
    s.air.hits.push_if(unit != case.unit, Hit(case, unit, key))


cdef void find_hits_by_skipping(State* s, Case* case, Plume* plume, uint64_t key) noexcept nogil:
    cdef double* hazards = s.plumes.hazards.data() + plume.first
    cdef double position = -log(1 - to_uniform(key)), before, each, strength, drawn
    cdef int32_t entry = 0, left, index, member, members, unit
    cdef Stream stream = Stream(derive(key, 0), -1)
    cdef bint no_crowds = s.crowds.empty()  # so that units have the numbers of their sites, which need not be loaded
    while position < hazards[plume.count - 1]:
        left = plume.count - entry
        while left > 1:
            entry += (left >> 1) & -<int32_t>(hazards[entry + (left >> 1) - 1] <= position)
            left -= left >> 1
        index = s.plumes.sites[plume.first + entry]
        unit, members = index, 1
        if not no_crowds:
            unit, members = s.land.sites[index].first_unit, s.land.sites[index].units
        before, each, member = hazards[entry], 0, 0
        if members > 1:
            before = hazards[entry - 1] if entry else 0
            each = (hazards[entry] - before) / members
            member = min(<int32_t>((position - before) / each), members - 1)
            unit += member
        if members == 1 and case.prevalence == 1:
            add_hit(s, case, unit, key)
        else:
            strength = exposure_strength(s.rules, case.unit, index)
            if (
                uniform(&stream) * min(strength * largest_size_factor(s.rules, index), 1.0)
                < case.prevalence * strength * s.land.size_factors[unit]
            ):
                add_hit(s, case, unit, key)
        position = hazards[entry] if member == members - 1 else before + (member + 1) * each
        drawn = uniform(&stream)
        if position + drawn >= hazards[plume.count - 1]:  # the skip is at least as long as the number drawn
            return
        position -= log(1 - drawn)


cdef void find_hits_one_by_one(State* s, Case* case, Plume* plume, uint64_t key) noexcept nogil:
    """A fixed random number is compared with each pair's own chance, which skipping never does."""
    cdef int32_t entry, index, unit
    cdef double strength
    for entry in range(plume.count):
        index = s.plumes.sites[plume.first + entry]
        strength = case.prevalence * exposure_strength(s.rules, case.unit, index)
        for unit in range(s.land.sites[index].first_unit, s.land.sites[index].first_unit + s.land.sites[index].units):
            if s.rules.settings.fixed_random < strength * s.land.size_factors[unit]:
                add_hit(s, case, unit, key)


cdef void send_hits(State* s) noexcept nogil:
    cdef Exposure exposure
    cdef Stream stream
    cdef Unit* herd
    cdef Hit* hit
    cdef Py_ssize_t i
    cdef int delay
    for i in range(s.air.hits.size()):
        hit = &s.air.hits[i]
        if s.statuses[hit.unit].state == DESTROYED:
            continue
        herd = &s.land.units[hit.unit]
        stream, delay = stream_at(s, derive(hit.key, 1 + herd.position)), 0
        exposure = Exposure(hit.source.unit, hit.unit, AIRBORNE, True, next_bits(&stream))
        if s.rules.summaries[hit.source.type].airborne_delayed:
            delay = s.rules.airborne[hit.source.type * s.types + herd.type].delay
            delay = draw_days(&s.rules.distributions[delay], &stream)
        else:
            tally(s, COUNT_EXPOSED + AIRBORNE, herd.type, -1, -herd.size)  # it is in today's sums already
        send(s, &exposure, delay)
    s.air.hits.clear()


cdef void flip_hits(State* s, Py_ssize_t first_hit) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(first_hit, s.air.hits.size()):
        s.statuses[s.air.hits[i].unit].flags ^= HIT


cdef inline void allow_for_delay(State* s, int32_t delay) noexcept nogil:
    if delay >= s.air.days_in_transit:
        s.air.days_in_transit = delay + 1
        s.air.in_transit.resize(<Py_ssize_t>s.air.days_in_transit * s.types)


cdef inline void send_misses_of_type(
    State* s, Reach* members, TypeSum* reached, Distribution* delays, Stream* stream
) noexcept nogil:
    cdef Status* statuses = s.statuses.data()
    cdef int32_t i, missed, delay, stride = s.types, days_left = s.rules.settings.last_day - s.day
    cdef uint32_t limit = min(s.air.days_in_transit, s.last_exposure_due - s.day + 1)
    cdef Count* arriving = s.air.in_transit.data() + reached.type
    cdef uint64_t bits = 0
    for i in range(reached.units):
        bits = bits >> 8 if i & 7 else next_bits(stream)
        # All ones or zero: the processor could not predict a branch on it.
        missed = -((statuses[members[i].unit].state != DESTROYED) & (statuses[members[i].unit].flags & HIT == 0))
        delay = delays.guide[bits & 255] & missed
        if <uint32_t>delay >= limit:  # one that the guide leaves open, or the longest yet
            if delay < 0:
                delay = draw_days_in_slice(delays, bits & 255, stream)
            s.last_exposure_due = max(s.last_exposure_due, s.day + delay)
            if delay > days_left:
                continue
            allow_for_delay(s, delay)
            arriving = s.air.in_transit.data() + reached.type
            limit = max(limit, <uint32_t>delay + 1)
        arriving[delay * stride].units -= missed
        arriving[delay * stride].animals += members[i].size & missed


cdef void send_misses(State* s, Case* case, Plume* plume, Py_ssize_t first_hit) noexcept nogil:
    """Each inadequate exposure has a delay of its own, so these cannot come from sums."""
    cdef AirborneRule* rules = &s.rules.airborne[case.type * s.types]
    cdef Stream stream = stream_at(s, daily_key(s, case, DRAW_AIRBORNE_DELAY))
    cdef Reach* members = s.plumes.members.data() + plume.first_member
    cdef TypeSum* sums = s.plumes.sums.data() + plume.first_sum
    cdef int32_t i
    s.last_exposure_due = max(s.last_exposure_due, s.day)
    allow_for_delay(s, 0)
    flip_hits(s, first_hit)
    for i in range(plume.sum_count):
        send_misses_of_type(s, members, &sums[i], &s.rules.distributions[rules[sums[i].type].delay], &stream)
        members += sums[i].units
    flip_hits(s, first_hit)


cdef void count_exposures(State* s) noexcept nogil:
    cdef int kind
    for kind in range(s.types):
        tally(s, COUNT_EXPOSED + AIRBORNE, kind, s.air.daily[kind].units, s.air.daily[kind].animals)
    if not s.air.in_transit.empty():
        for kind in range(s.types):
            tally(s, COUNT_EXPOSED + AIRBORNE, kind, s.air.in_transit[kind].units, s.air.in_transit[kind].animals)
        s.air.in_transit.drop_front(s.types)
        s.air.days_in_transit -= 1


cdef void blow(State* s, Case* case) noexcept nogil:
    cdef uint64_t key = daily_key(s, case, DRAW_AIRBORNE)
    cdef Plume* plume = plume_of(s.plumes, s.rules, case.unit)
    cdef Py_ssize_t first_hit = s.air.hits.size()
    if s.rules.settings.fixed_random >= 0:
        find_hits_one_by_one(s, case, plume, key)
    elif to_uniform(key) < case.airborne_chance:
        find_hits_by_skipping(s, case, plume, key)
    if s.rules.summaries[case.type].airborne_delayed:
        send_misses(s, case, plume, first_hit)


cdef void spread_by_air(State* s) noexcept nogil:
    cdef bint is_fixed = s.rules.settings.fixed_random >= 0
    cdef int32_t busy[AT_ONCE]  # sources with more to do than the daily sums cover
    cdef int32_t units[AT_ONCE]
    cdef Py_ssize_t i = 0, j, count, cases = s.cases.size()
    cdef Case* case
    while i < cases:
        count = 0
        while i < cases and count < AT_ONCE:
            case = &s.cases[i]
            busy[count], units[count] = i, case.unit
            if is_fixed or s.rules.summaries[case.type].airborne_delayed:
                count += case.airborne_chance >= 0
            else:
                count += to_uniform(daily_key(s, case, DRAW_AIRBORNE)) < case.airborne_chance
            i += 1
        prefetch_plumes(s, units, count, True)
        for j in range(count):
            blow(s, &s.cases[busy[j]])
        send_hits(s)
    count_exposures(s)
