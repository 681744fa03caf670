"""Traces, and the exams and tests of the units that they find."""

from libc.stdint cimport int32_t

from .charts cimport chart_on_day
from .codes cimport (
    BY_SIGNS, BY_TEST, COUNT_EXAMINED, COUNT_TEST_RESULT, COUNT_TESTED, COUNT_TRACE_FAILED, COUNT_TRACED, DESTROYED,
    FALSE_NEGATIVE, FALSE_POSITIVE, LATENT, LOG_EXAM, LOG_TEST, LOG_TEST_RESULT, LOG_TRACE, LOG_TRACE_FAILED,
    NATURALLY_IMMUNE, NONE, TRUE_NEGATIVE, TRUE_POSITIVE,
)
from .destruction cimport request_destruction
from .model cimport TypeRules
from .quarantine cimport quarantine
from .random cimport DRAW_EXAM, DRAW_TEST, DRAW_TRACE, Stream, derive, next_bits, uniform
from .sampling cimport draw_days
from .state cimport (
    EXAMINED, REPORTABLE, STEP_DETECTION, STEP_EXAM, STEP_FOUND, STEP_RESULT, STEP_TEST, Agenda, Contact, History,
    agenda_for, chance_of, has, history, mark, stream_at, unit_key,
)
from .tally cimport count, log
from .zones cimport request_focus


cdef inline TypeRules* rules_of(State* s, int32_t unit) noexcept nogil:
    return &s.rules.types[s.land.units[unit].type]


cdef void await_result(State* s, Step step, int delay) noexcept nogil:
    cdef Agenda* agenda
    if delay == 0:
        s.next_steps.push_back(step)
        return
    s.last_result_due = max(s.last_result_due, s.day + delay)
    agenda = agenda_for(s, s.day + delay)
    if agenda != NULL:
        agenda.results.push_back(step)


cdef void attempt(State* s, Step* step, Contact* contact, int32_t found) noexcept nogil:
    cdef TypeRules* origin = rules_of(s, step.unit)
    cdef Stream stream = stream_at(s, derive(derive(s.key, DRAW_TRACE) ^ contact.luck, contact.attempts))
    cdef Step result = Step(STEP_FOUND, step.detail, found, step.unit, next_bits(&stream))
    contact.attempts += 1
    if uniform(&stream) < origin.trace_success[contact.route]:
        contact.traced = True
        await_result(s, result, draw_days(&s.rules.distributions[origin.trace_delay[contact.route]], &stream))
        return
    count(s, COUNT_TRACE_FAILED + step.detail, found)
    log(s, LOG_TRACE_FAILED, step.detail, found, step.unit)
    if s.rules.settings.failed_traces_focus and rules_of(s, found).focus_on_trace[step.detail]:
        request_focus(s, found)


cdef void trace(State* s, Step* step) noexcept nogil:
    cdef int route = step.detail >> 1, own_end = step.detail & 1
    cdef int32_t earliest = s.day - rules_of(s, step.unit).trace_days[route]
    cdef int32_t index = history(s, step.unit).latest_contact[own_end]
    cdef Contact* contact
    while index != NONE and s.contact_log[index].day >= earliest:
        contact = &s.contact_log[index]
        if contact.route == route and not contact.traced:
            attempt(s, step, contact, contact.ends[1 - own_end])
        index = contact.earlier[own_end]


cdef void follow_up(State* s, Step* step) noexcept nogil:
    cdef TypeRules* rules = rules_of(s, step.unit)
    count(s, COUNT_TRACED + step.detail, step.unit)
    log(s, LOG_TRACE, step.detail, step.unit, step.other)
    quarantine(s, step.unit)
    if rules.focus_on_trace[step.detail]:
        request_focus(s, step.unit)
    if rules.destroy_on_trace[step.detail]:
        request_destruction(s, step.unit, step.detail, derive(step.luck, 0))
    if rules.exam_multiplier[step.detail] < 0 or has(s, step.unit, EXAMINED):
        return
    if s.statuses[step.unit].state != DESTROYED and not 0 < history(s, step.unit).first_detected < s.day:
        mark(s, step.unit, EXAMINED)
        s.next_steps.push_back(Step(STEP_EXAM, step.detail, step.unit, NONE, derive(step.luck, 1)))


cdef void examine(State* s, Step* step) noexcept nogil:
    cdef TypeRules* rules = rules_of(s, step.unit)
    cdef double signs
    count(s, COUNT_EXAMINED + step.detail, step.unit)
    log(s, LOG_EXAM, step.detail, step.unit, NONE)
    if rules.signs == NONE:
        return
    if has(s, step.unit, REPORTABLE):
        signs = chart_on_day(&s.rules.charts[rules.signs], s.day - history(s, step.unit).clinical_from)
        if chance_of(s, unit_key(s, DRAW_EXAM, step.unit, 0)) < signs * rules.exam_multiplier[step.detail]:
            s.next_steps.push_back(Step(STEP_DETECTION, BY_SIGNS, step.unit, NONE, derive(step.luck, 0)))
            return
    if rules.test_on_trace[step.detail]:
        s.next_steps.push_back(Step(STEP_TEST, step.detail, step.unit, NONE, derive(step.luck, 0)))


cdef void test(State* s, Step* step) noexcept nogil:
    cdef TypeRules* rules = rules_of(s, step.unit)
    cdef Stream stream = stream_at(s, unit_key(s, DRAW_TEST, step.unit, 0))
    cdef Step result = Step(STEP_RESULT, NONE, step.unit, s.day, derive(step.luck, 0))
    count(s, COUNT_TESTED + step.detail, step.unit)
    log(s, LOG_TEST, step.detail, step.unit, NONE)
    if LATENT <= s.statuses[step.unit].state <= NATURALLY_IMMUNE:
        result.detail = TRUE_POSITIVE if uniform(&stream) < rules.sensitivity else FALSE_NEGATIVE
    else:
        result.detail = TRUE_NEGATIVE if uniform(&stream) < rules.specificity else FALSE_POSITIVE
    await_result(s, result, draw_days(&s.rules.distributions[rules.test_delay], &stream))


cdef void read_result(State* s, Step* step) noexcept nogil:
    cdef History* past = history(s, step.unit)
    cdef int32_t detected = past.last_detected if past.last_detected < s.day else past.detected_before_that
    count(s, COUNT_TEST_RESULT + step.detail, step.unit)
    log(s, LOG_TEST_RESULT, step.detail, step.unit, NONE)
    # A positive result is no news of a unit that was detected while it was awaited.
    if step.detail <= FALSE_POSITIVE and detected < step.other:
        s.next_steps.push_back(Step(STEP_DETECTION, BY_TEST, step.unit, NONE, derive(step.luck, 0)))
