"""Turns each day's counts into rows, and each iteration's into totals."""

from libc.string cimport memset

from .codes cimport AIRBORNE, COUNT_INFECTED, INFECTED_BY_ORDER, NONE
from .ledger cimport Count, DayRow, EventRow, TallyRow, Total, UnitRow
from .state cimport DESTROYED_TODAY, EVER_ACTIVE, EVER_FOCUS, EVER_VACCINATED, History, has, zone_of
from .support cimport lowest_bit


cdef inline int zone_in_log(State* s, int32_t unit) noexcept nogil:
    if unit == NONE or zone_of(s, s.land.units[unit].site) == s.zone_count:
        return NONE
    return zone_of(s, s.land.units[unit].site)


cdef void add_event(State* s, int kind, int detail, int32_t unit, int32_t other) noexcept nogil:
    s.ledger.events.push_back(
        EventRow(
            s.outcome.iteration, s.day, s.land.units[unit].position,
            NONE if other == NONE else s.land.units[other].position, kind, detail, zone_in_log(s, unit),
            zone_in_log(s, other),
        )
    )


cdef void write_counts(State* s) noexcept nogil:
    cdef Py_ssize_t word
    cdef int cell, counter = 0, first_cell = 0, first_reported = max(s.day, 1)
    cdef uint64_t bits
    cdef Count today
    cdef Total* total
    for word in range(s.counted.size()):
        bits = s.counted[word]
        s.counted[word] = 0
        while bits:
            cell = 64 * word + lowest_bit(bits)
            bits &= bits - 1
            today = s.counts[cell]
            if today.units == 0 and today.animals == 0:
                continue
            s.counts[cell] = Count(0, 0)
            counter = <unsigned int>cell // <unsigned int>s.types
            first_cell = counter * s.types
            s.ledger.tally.push_back(
                TallyRow(s.outcome.iteration, s.day, counter, cell - first_cell, today.units, today.animals)
            )
            total = &s.totals[cell]
            total.units += today.units
            total.animals += today.animals
            total.unit_days += today.units * first_reported
            total.animal_days += today.animals * first_reported
            total.first_day = s.day if total.first_day == NONE else total.first_day
            total.last_day = s.day


cdef void note_first_detection(State* s) noexcept nogil:
    cdef int cause, kind
    s.outcome.infected_units_at_detection = s.outcome.infected_animals_at_detection = 0
    for cause in range(INFECTED_BY_ORDER + 1):
        if cause <= AIRBORNE or cause == INFECTED_BY_ORDER:
            for kind in range(s.types):
                s.outcome.infected_units_at_detection += s.totals[(COUNT_INFECTED + cause) * s.types + kind].units
                s.outcome.infected_animals_at_detection += s.totals[(COUNT_INFECTED + cause) * s.types + kind].animals


cdef void close_day(State* s) noexcept nogil:
    """Called only as the next day opens, so that a caller's orders between days belong to the day just run."""
    write_counts(s)
    if s.day == s.first_detection:
        note_first_detection(s)
    s.outcome.destruction_queue_peak = max(s.outcome.destruction_queue_peak, s.destruction.waiting)
    s.outcome.vaccination_queue_peak = max(s.outcome.vaccination_queue_peak, s.vaccination.waiting)
    if s.day > 0:
        s.today.iteration, s.today.day = s.outcome.iteration, s.day
        s.today.vaccination_trigger, s.today.vaccinating = s.vaccination.trigger, s.vaccination.running
        s.ledger.days.push_back(s.today)
    memset(&s.today, 0, sizeof(DayRow))


cdef inline UnitRow* row_of(State* s, int32_t unit) noexcept nogil:
    if s.ledger.unit_slots[unit] == 0:
        s.ledger.units.push_back(UnitRow(unit, 0, 0, 0, 0, 0, 0))
        s.ledger.unit_slots[unit] = s.ledger.units.size()
    return &s.ledger.units[s.ledger.unit_slots[unit] - 1]


cdef void count_units(State* s) noexcept nogil:
    cdef Py_ssize_t i
    cdef int32_t unit, site
    cdef History* past
    cdef UnitRow* row
    cdef bint no_crowds = s.crowds.empty()  # so that units have the numbers of their sites, which need not be loaded
    for i in range(s.histories.size()):
        past = &s.histories[i]
        unit = past.unit
        if past.first_detected > 0 or has(s, unit, EVER_ACTIVE | DESTROYED_TODAY | EVER_VACCINATED | EVER_FOCUS):
            row = row_of(s, unit)
            row.infected += has(s, unit, EVER_ACTIVE)
            row.detected += past.first_detected > 0
            row.destroyed += has(s, unit, DESTROYED_TODAY)
            row.vaccinated += has(s, unit, EVER_VACCINATED)
            row.zone_focus += has(s, unit, EVER_FOCUS)
    for i in range(s.changed_sites.size()):
        site = s.changed_sites[i]
        if s.places[site].depth > 0 and no_crowds:
            row_of(s, site).in_zone += 1
        elif s.places[site].depth > 0:
            for unit in range(s.land.sites[site].first_unit, s.land.sites[site].first_unit + s.land.sites[site].units):
                row_of(s, unit).in_zone += 1


cdef void close_iteration(State* s) noexcept nogil:
    cdef Py_ssize_t cell
    cdef Total total
    close_day(s)
    for cell in range(s.totals.size()):
        total = s.totals[cell]
        total.unit_days = total.units * (s.day + 1) - total.unit_days
        total.animal_days = total.animals * (s.day + 1) - total.animal_days
        s.ledger.totals.push_back(total)
    s.outcome.days = s.day
    s.ledger.iterations.push_back(s.outcome)
    count_units(s)
