"""The authorities' response to a day's news, in rounds: what one round sets off is the next."""

from libc.stdint cimport uint64_t

from .detection cimport count_detections, detect
from .memo cimport prefetch_note
from .random cimport DRAW_TURN, derive
from .requests cimport accept_requests, close_requests_for_today
from .state cimport STEP_DETECTION, STEP_EXAM, STEP_FOUND, STEP_TEST, STEP_TRACE, Step, prefetch_history
from .support cimport prefetch, ranked, sort_ranked
from .tracing cimport examine, follow_up, read_result, test, trace


cdef void take(State* s, Step* step) noexcept nogil:
    if step.kind == STEP_DETECTION:
        detect(s, step)
    elif step.kind == STEP_TRACE:
        trace(s, step)
    elif step.kind == STEP_FOUND:
        follow_up(s, step)
    elif step.kind == STEP_EXAM:
        examine(s, step)
    elif step.kind == STEP_TEST:
        test(s, step)
    else:
        read_result(s, step)


cdef void run_round(State* s) noexcept nogil:
    """In random order, since steps compete: two units may trace one contact, and the first trace gives the exam."""
    cdef uint64_t key = derive(s.key, DRAW_TURN)
    cdef Py_ssize_t i
    s.round += 1
    s.step_order.clear()
    for i in range(s.steps.size()):
        s.steps[i].luck = derive(key, s.steps[i].luck)
        prefetch_history(s, s.steps[i].unit)
        prefetch(&s.memo.notes[min(s.steps[i].unit, s.memo.notes.size() - 1)])  # its site, unless there are crowds
        s.step_order.push_back(ranked(s.steps[i].luck, 0, i))
    sort_ranked(s.step_order)
    for i in range(s.steps.size() if s.rules.longest_vaccination_radius > 0 else 0):
        if s.steps[i].kind == STEP_DETECTION:
            prefetch_note(s.memo, s.memo.notes[s.land.units[s.steps[i].unit].site].ring, 32)
    for i in range(s.steps.size()):
        take(s, &s.steps[s.step_order[i].item])
    if not s.vaccination.proposals.empty():
        accept_requests(s)


cdef void respond(State* s) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(s.calendar[s.day].results.size()):
        s.next_steps.push_back(s.calendar[s.day].results[i])
    while not s.next_steps.empty():
        s.steps.swap(s.next_steps)
        s.next_steps.clear()
        run_round(s)
    count_detections(s)
    close_requests_for_today(s)
