"""Detection: by chance, and what any detection sets off."""

from libc.stdint cimport int32_t, uint64_t

from .charts cimport chart_on_day
from .codes cimport (
    BY_SIGNS, CLINICAL, COUNT_DETECTED, COUNT_FIRST_DETECTED, FOR_DETECTION, LOG_DETECTION, LOG_TRACE_STARTED, NONE,
)
from .destruction cimport request_destruction, request_destruction_ring
from .model cimport TypeRules
from .quarantine cimport quarantine
from .random cimport DRAW_MEANS, DRAW_REPORT, derive
from .requests cimport propose_vaccination_ring
from .state cimport (
    REPORTABLE, STEP_DETECTION, STEP_TRACE, Case, History, chance_of, daily_key, has, history, unit_key, unmark,
    zone_of,
)
from .support cimport prefetch
from .tally cimport count, log
from .triggers cimport watch_detection
from .waiting cimport refuse_requests
from .zones cimport request_focus


cdef enum:  # what a detection's luck is used for, after its four traces
    OWN_DESTRUCTION = 4
    DESTRUCTION_RING
    VACCINATION_RING


cdef inline void report_by_chance(State* s, Case* case) noexcept nogil:
    cdef TypeRules* rules = &s.rules.types[case.type]
    cdef int zone = zone_of(s, case.site)
    cdef uint64_t key = daily_key(s, case, DRAW_REPORT)
    cdef double chance = chart_on_day(&s.rules.charts[rules.signs], s.day - case.last_days[1] - 1)
    if zone < s.zone_count:
        chance *= s.rules.zone_effects[zone * s.types + case.type].detection_multiplier
    else:
        chance *= chart_on_day(&s.rules.charts[rules.reporting], s.chart_day)
    if chance_of(s, key) < chance:
        unmark(s, case.unit, REPORTABLE)
        s.next_steps.push_back(Step(STEP_DETECTION, BY_SIGNS, case.unit, NONE, derive(key, 0)))


cdef void report_clinical_units(State* s) noexcept nogil:
    if not s.rules.detects:
        return
    cdef Py_ssize_t i, found = 0
    cdef Case* cases = s.cases.data()
    cdef int32_t* reportable = s.chosen_cases.room(s.cases.size())
    for i in range(s.cases.size()):
        reportable[found] = i
        found += has(s, cases[i].unit, REPORTABLE) & (cases[i].state == CLINICAL)
    for i in range(found):
        report_by_chance(s, &cases[reportable[i]])


cdef void start_clocks(State* s) noexcept nogil:
    if s.first_detection == NONE:
        s.first_detection = s.day
    if s.destruction.clock_from == NONE:
        s.destruction.clock_from = s.day
    if s.vaccination.clock_from == NONE:
        s.vaccination.clock_from = s.day
    if s.vaccination.orders_clock_from == NONE:
        s.vaccination.orders_clock_from = s.day


cdef void note_detection(State* s, int32_t unit, int means) noexcept nogil:
    cdef History* past = history(s, unit)
    cdef uint64_t key
    if past.last_detected == s.day:
        # A day counts one detection of a unit, with the means of any of them equally likely.
        past.detections_today += 1
        key = derive(unit_key(s, DRAW_MEANS, unit, s.day), past.detections_today)
        if chance_of(s, key) * past.detections_today < 1:
            past.means = means
        return
    past.detected_before_that, past.last_detected = past.last_detected, s.day
    past.detections_today, past.means = 1, means
    s.detected.push_back(unit)
    if past.first_detected < 0:
        past.first_detected = s.day
        count(s, COUNT_FIRST_DETECTED, unit)
        watch_detection(s, unit)


cdef void detect(State* s, Step* step) noexcept nogil:
    cdef int32_t unit = step.unit
    cdef TypeRules* rules = &s.rules.types[s.land.units[unit].type]
    cdef int trace
    log(s, LOG_DETECTION, step.detail, unit, NONE)
    unmark(s, unit, REPORTABLE)
    start_clocks(s)
    note_detection(s, unit, step.detail)
    quarantine(s, unit)
    if not rules.vaccinate_detected:
        refuse_requests(s, unit)
    if rules.focus_on_detection:
        request_focus(s, unit)
    if rules.destroy_on_detection:
        request_destruction(s, unit, FOR_DETECTION, derive(step.luck, OWN_DESTRUCTION))
    request_destruction_ring(s, unit, derive(step.luck, DESTRUCTION_RING))
    propose_vaccination_ring(s, unit, derive(step.luck, VACCINATION_RING))
    for trace in range(4):
        if rules.traces[trace]:
            log(s, LOG_TRACE_STARTED, trace, unit, NONE)
            if history(s, unit).latest_contact[trace & 1] != NONE:
                prefetch(&s.contact_log[history(s, unit).latest_contact[trace & 1]])
                s.next_steps.push_back(Step(STEP_TRACE, trace, unit, NONE, derive(step.luck, trace)))


cdef void count_detections(State* s) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(s.detected.size()):
        count(s, COUNT_DETECTED + history(s, s.detected[i]).means, s.detected[i])
    s.detected.clear()
