"""Turns each day's counts into rows, and each iteration's into totals."""

from libc.stdint cimport int16_t
from libc.string cimport memset

from .codes cimport AIRBORNE, COUNT_INFECTED, INFECTED_BY_ORDER, NONE
from .ledger cimport DayRow, EventRow, Tally, Total, UnitCounts, UnitLedger
from .state cimport DESTROYED_TODAY, EVER_ACTIVE, EVER_FOCUS, EVER_VACCINATED, has, zone_of
from .support cimport prefetch, prefetch_lines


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


cdef Py_ssize_t list_cells(State* s) noexcept nogil:
    """Begin a row for each of today's counts that is not zero; return their number."""
    cdef int16_t* counters = s.ledger.tally.counter.room(s.counts.size())
    cdef int16_t* kinds = s.ledger.tally.type.room(s.counts.size())
    cdef int32_t* counted = s.counted.data()
    cdef Py_ssize_t i, counter, kind, types = s.types, touched = 0, rows = 0
    cdef Count* cells
    # The flags make way for the list of the counters that have one.
    for counter in range(s.counted.size()):
        i, counted[touched] = counted[counter], counter
        touched += i
    for i in range(touched):
        cells = &s.counts[counted[i] * types]
        for kind in range(types):
            counters[rows], kinds[rows] = counted[i], kind
            rows += cells[kind].units | cells[kind].animals != 0
    memset(counted, 0, s.counted.size() * sizeof(int32_t))
    return rows


cdef void write_counts(State* s) noexcept nogil:
    cdef Tally* table = &s.ledger.tally
    cdef Py_ssize_t row, cell, rows = list_cells(s), types = s.types
    cdef int32_t day = s.day, iteration = s.outcome.iteration
    cdef int64_t first_reported = max(day, 1)
    cdef int32_t* iterations = table.iteration.room(rows)
    cdef int32_t* days = table.day.room(rows)
    cdef int16_t* counters = table.counter.room(rows)
    cdef int16_t* kinds = table.type.room(rows)
    cdef int64_t* units = table.units.room(rows)
    cdef int64_t* animals = table.animals.room(rows)
    cdef Count today
    cdef Total* total
    for row in range(rows):
        iterations[row], days[row] = iteration, day
    for row in range(rows):
        cell = counters[row] * types + kinds[row]
        today, total = s.counts[cell], &s.totals[cell]
        s.counts[cell] = Count(0, 0)
        units[row], animals[row] = today.units, today.animals
        total.units += today.units
        total.animals += today.animals
        total.unit_days += today.units * first_reported
        total.animal_days += today.animals * first_reported
        total.first_day = day if total.first_day == NONE else total.first_day
        total.last_day = day
    table.iteration.keep(rows)
    table.day.keep(rows)
    table.counter.keep(rows)
    table.type.keep(rows)
    table.units.keep(rows)
    table.animals.keep(rows)
    # Tomorrow is likely to have as many rows.
    prefetch_lines(iterations + rows, rows * sizeof(int32_t))
    prefetch_lines(days + rows, rows * sizeof(int32_t))
    prefetch_lines(counters + rows, rows * sizeof(int16_t))
    prefetch_lines(kinds + rows, rows * sizeof(int16_t))
    prefetch_lines(units + rows, rows * sizeof(int64_t))
    prefetch_lines(animals + rows, rows * sizeof(int64_t))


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


cdef inline void list_unit(UnitLedger* ledger, int32_t unit, bint in_zone) noexcept nogil:
    cdef int32_t before = ledger.in_zone[unit]
    ledger.in_zone[unit] = max(before, 1) + in_zone
    ledger.listed.push_if(before == 0, unit)


cdef void count_units(State* s) noexcept nogil:
    cdef Py_ssize_t i
    cdef int32_t unit, site
    cdef bint detected
    cdef UnitCounts* counts
    cdef bint no_crowds = s.crowds.empty()  # so that units have the numbers of their sites, which need not be loaded
    for i in range(s.histories.size()):
        unit = s.histories[min(i + 8, s.histories.size() - 1)].unit
        prefetch(&s.statuses[unit])
        prefetch(&s.ledger.units.counts[unit])
        prefetch(&s.ledger.units.in_zone[unit])
        unit, detected = s.histories[i].unit, s.histories[i].first_detected > 0
        if detected | has(s, unit, EVER_ACTIVE | DESTROYED_TODAY | EVER_VACCINATED | EVER_FOCUS):
            list_unit(s.ledger.units, unit, False)
            counts = &s.ledger.units.counts[unit]
            counts.infected += has(s, unit, EVER_ACTIVE)
            counts.detected += detected
            counts.destroyed += has(s, unit, DESTROYED_TODAY)
            counts.vaccinated += has(s, unit, EVER_VACCINATED)
            counts.zone_focus += has(s, unit, EVER_FOCUS)
    for i in range(s.changed_sites.size()):
        site = s.changed_sites[min(i + 32, s.changed_sites.size() - 1)]
        prefetch(&s.places[site])
        prefetch(&s.ledger.units.in_zone[site])
        site = s.changed_sites[i]
        if s.places[site].depth > 0 and no_crowds:
            list_unit(s.ledger.units, site, True)
        elif s.places[site].depth > 0:
            for unit in range(s.land.sites[site].first_unit, s.land.sites[site].first_unit + s.land.sites[site].units):
                list_unit(s.ledger.units, unit, True)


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
