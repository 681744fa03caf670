"""The order of a day."""

from .airborne cimport spread_by_air
from .codes cimport DAY_LIMIT, DISEASE_END, FIRST_DETECTION, NONE, OUTBREAK_END, RUNNING
from .contact cimport make_contacts
from .destruction cimport destroy_from_queue, destruction_pending, remove_destroyed
from .detection cimport report_clinical_units
from .exposure cimport deliver_delayed, settle_exposures
from .progression cimport begin_infections, begin_vaccinations, progress
from .quarantine cimport begin_quarantines
from .response cimport respond
from .state cimport agenda_for
from .tally cimport close_day
from .triggers cimport check_evening_triggers
from .vaccination cimport vaccinate_from_queue, vaccination_pending
from .zones cimport draw_foci


cdef void run_day(State* s) noexcept nogil:
    cdef bint was_quiet = s.day > 0 and not anything_pending(s)
    turn_the_page(s)

    # Overnight. States, quarantines and zones then stay as they are for the whole day.
    begin_quarantines(s)
    remove_destroyed(s)
    begin_vaccinations(s)
    begin_infections(s)
    progress(s)
    draw_foci(s)

    # Spread, and detection by chance.
    deliver_delayed(s)
    make_contacts(s)
    spread_by_air(s)
    report_clinical_units(s)

    # The teams work on the requests of earlier days.
    destroy_from_queue(s)
    vaccinate_from_queue(s)

    # Detections and results set off quarantines, traces, exams, tests, requests, foci and triggers.
    respond(s)

    # Evening.
    settle_exposures(s)
    check_evening_triggers(s)
    s.outcome.stop_reason = reason_to_stop(s, was_quiet)


cdef void turn_the_page(State* s) noexcept nogil:
    close_day(s)
    s.day += 1
    s.chart_day = 0 if s.first_detection == NONE else s.day - s.first_detection
    agenda_for(s, s.day)


cdef bint anything_pending(State* s) noexcept nogil:
    """As far as the stopping rule cares."""
    if s.last_infectious_due > s.day:
        return True
    if s.rules.settings.stopping_rule == DISEASE_END:
        return False
    return max(s.last_exposure_due, s.last_result_due) > s.day or destruction_pending(s) or vaccination_pending(s)


cdef int reason_to_stop(State* s, bint was_quiet) noexcept nogil:
    cdef int rule = s.rules.settings.stopping_rule
    if s.cases.empty() and was_quiet:
        return DISEASE_END if rule == DISEASE_END else OUTBREAK_END
    if rule == FIRST_DETECTION and s.first_detection != NONE:
        return FIRST_DETECTION
    return DAY_LIMIT if s.day >= s.rules.settings.last_day else RUNNING
