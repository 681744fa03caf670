"""Allocates an iteration's state, and clears it at the cost of what was touched."""

from libc.string cimport memset

from .codes cimport COUNT_ZONES, LONG_AGO, NONE, SLACK
from .grid cimport clear_grid, size_grid
from .landscape cimport crowd_at
from .outline cimport clear_outline, size_outline
from .rtree cimport clear_mask, size_mask


cdef void size_state(State* s) noexcept nogil:
    cdef Rules* rules = s.rules
    cdef Land* land = rules.land
    cdef double ring_range = rules.longest_vaccination_radius + SLACK
    cdef int route, kind, zone
    s.land = land
    s.types, s.zone_count = rules.settings.types, rules.zone_radii.size()
    s.statuses.resize(land.units.size())
    s.places.resize(land.sites.size())
    s.crowds.resize(land.crowds.size())
    s.contacts.closed.resize(2 * land.types)
    for route in range(2):
        s.contacts.closed_in_crowds[route].resize(land.animals_before.size())
        for kind in range(land.types):
            size_mask(&land.by_type[kind], &s.contacts.closed[route * land.types + kind])
    s.contacts.totals.resize((s.zone_count + 1) * s.types)
    s.contacts.rates.resize((s.zone_count + 1) * rules.contacts.size())
    s.contacts.pooled_rates.resize(s.contacts.rates.size())
    s.air.cover.resize(land.sites.size())
    s.zones.outlines.resize(s.zone_count)
    s.zones.covered.resize(s.zone_count)
    for zone in range(s.zone_count):
        size_outline(&s.zones.outlines[zone], rules.zone_radii[zone], land.sites.size())
        size_mask(&land.everything, &s.zones.covered[zone])
    size_grid(&s.vaccination.grid, land.sites.size(), ring_range, land.least_x_scale)
    s.vaccination.tickets.resize(land.units.size())
    s.watches.resize(rules.triggers.size())
    s.counts.resize((COUNT_ZONES + 2 * s.zone_count) * s.types)
    s.counted.resize(COUNT_ZONES + 2 * s.zone_count)


cdef void add_history(State* s, int32_t unit) noexcept nogil:
    cdef History new
    memset(&new, 0, sizeof(History))
    new.unit = unit
    new.timer = new.clinical_from = LONG_AGO
    new.first_detected = new.last_detected = new.detected_before_that = LONG_AGO
    new.exposure = new.ring = new.latest_contact[0] = new.latest_contact[1] = NONE
    s.histories.push_back(new)
    s.statuses[unit].slot = s.histories.size()


cdef Agenda* agenda_for(State* s, int32_t day) noexcept nogil:
    """NULL for a day after the last. The pointer lasts only until a later day is asked for."""
    if day > s.rules.settings.last_day:
        return NULL
    if day >= s.calendar.size():
        s.calendar.resize(day + 1)
    s.calendar_used = max(s.calendar_used, day + 1)
    return &s.calendar[day]


cdef void clear_crowd(State* s, Site* site) noexcept nogil:
    cdef int32_t route, first_member = crowd_at(s.land, site).first_member
    memset(crowd_state(s, site), 0, sizeof(CrowdState))
    for route in range(2):
        memset(&s.contacts.closed_in_crowds[route][first_member], 0, site.units * sizeof(int64_t))


cdef void clear_places(State* s) noexcept nogil:
    cdef Py_ssize_t i
    cdef Place* places = s.places.data()
    cdef int32_t* changed = s.changed_sites.data()
    for i in range(s.changed_sites.size()):
        if places[changed[i]].has_destroyed:
            s.air.cover[changed[i]] = 0
        places[changed[i]] = Place(0, 0, False, False, False)
    for i in range(0 if s.crowds.empty() else s.changed_sites.size()):
        if s.land.sites[changed[i]].units > 1:
            clear_crowd(s, &s.land.sites[changed[i]])
    s.changed_sites.clear()


cdef void forget_rates(State* s) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(s.contacts.totals.size()):
        s.contacts.totals[i].day = NONE


cdef void clear_spread(State* s) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(s.contacts.closed.size()):
        clear_mask(&s.contacts.closed[i])
    forget_rates(s)
    s.contacts.multipliers.assign(s.types * 2, 1.0)
    s.contact_log.clear()
    s.air.daily.assign(s.types, Count(0, 0))
    s.air.in_transit.clear()
    s.air.days_in_transit, s.air.tracks_cover = 0, False
    s.last_exposure_due = s.last_infectious_due = s.last_result_due = 0


cdef void clear_controls(State* s) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    cdef int zone
    for zone in range(s.zone_count):
        clear_outline(&s.zones.outlines[zone])
        clear_mask(&s.zones.covered[zone])
    s.zones.new_foci.clear()
    s.destruction.queue.clear()
    s.destruction.waiting = 0
    s.destruction.clock_from = s.destruction.capacity = NONE
    vaccination.running = False
    vaccination.programmes = vaccination.waiting = vaccination.entries = vaccination.ring_count = 0
    vaccination.first_order = vaccination.orders_waiting = 0
    vaccination.started_on = vaccination.stopped_on = LONG_AGO
    vaccination.clock_from = vaccination.capacity = vaccination.trigger = vaccination.turn = NONE
    vaccination.orders_clock_from = NONE
    vaccination.requested, vaccination.bids_made = Count(0, 0), 0
    vaccination.waiters.clear()
    vaccination.requests.clear()
    vaccination.unfiled.clear()
    vaccination.homeless.clear()
    vaccination.active_rings.clear()
    vaccination.orders.clear()
    clear_grid(&vaccination.grid)


cdef void clear_state(State* s) noexcept nogil:
    """Back to a susceptible population before day 1. Airborne cover must have been withdrawn; the ledger stays."""
    cdef Py_ssize_t i
    for i in range(s.histories.size()):
        s.statuses[s.histories[i].unit] = Status(0, 0, 0, 0)
    s.histories.clear()
    for i in range(s.calendar_used):
        s.calendar[i].timers.clear()
        s.calendar[i].arrivals.clear()
        s.calendar[i].results.clear()
    s.calendar_used = s.day = s.round = s.chart_day = 0
    s.first_detection = NONE
    s.diseased_yesterday = True
    s.cases.clear()
    s.quarantined.clear()
    s.destroyed.clear()
    s.vaccinated.clear()
    s.infected.clear()
    s.totals.assign(s.counts.size(), Total(0, 0, 0, 0, NONE, NONE))
    clear_places(s)
    clear_spread(s)
    clear_controls(s)
