"""What starts, stops and restarts a vaccination programme."""

from .codes cimport NONE
from .model cimport (
    DAYS_SINCE_DETECTION, DESTRUCTION_WAIT, DETECTION_RATE, DETECTIONS, DISSEMINATION_RATE, GROUPS, STOP, Trigger,
    TriggerRule,
)
from .state cimport DESTROYED_TODAY, Order, Vaccination, Watch, has


cdef void reset_triggers(State* s) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(s.watches.size()):
        s.watches[i].detections.clear()
        s.watches[i].groups_hit.assign(s.rules.triggers[i].groups, False)
        s.watches[i].queued.clear()
        s.watches[i].groups = s.watches[i].first_queued = 0


cdef void fire(State* s, int index) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    cdef TriggerRule* rule = &s.rules.triggers[index].rule
    if vaccination.running or not (rule.restart if vaccination.programmes else rule.first_start):
        return
    if vaccination.programmes == 0:
        s.outcome.vaccination_start_day = s.day
    if vaccination.clock_from == NONE:
        vaccination.clock_from = s.day
    vaccination.running, vaccination.started_on, vaccination.trigger, vaccination.turn = True, s.day, index, NONE
    vaccination.programmes += 1


cdef Py_ssize_t detections_within(State* s, Watch* watch, int days) noexcept nogil:
    """In the last `days` days, today included."""
    cdef Py_ssize_t low = 0, high = watch.detections.size(), middle
    while low < high:
        middle = (low + high) >> 1
        if watch.detections[middle] <= s.day - days:
            low = middle + 1
        else:
            high = middle
    return watch.detections.size() - low


cdef bint is_met_by_detection(State* s, TriggerRule* rule, Watch* watch) noexcept nogil:
    cdef Py_ssize_t recent, before
    if rule.kind == DETECTIONS:
        return 0 < rule.threshold <= watch.detections.size()
    if rule.kind == DETECTION_RATE:
        return rule.threshold <= detections_within(s, watch, rule.days)
    if rule.kind == DISSEMINATION_RATE:
        recent = detections_within(s, watch, rule.days)
        before = detections_within(s, watch, 2 * rule.days) - recent
        return before > 0 and <double>recent / before >= rule.threshold
    return rule.kind == GROUPS and rule.threshold <= watch.groups


cdef void watch_detection(State* s, int32_t unit) noexcept nogil:
    """For a unit's first detection only."""
    cdef int kind = s.land.units[unit].type, index, group
    cdef bint counts
    cdef Trigger* trigger
    cdef Watch* watch
    for index in range(s.watches.size()):
        trigger, watch = &s.rules.triggers[index], &s.watches[index]
        counts = False
        for group in range(trigger.groups):
            if trigger.members[group * s.types + kind]:
                counts = True
                watch.groups += not watch.groups_hit[group]
                watch.groups_hit[group] = True
        if counts:
            watch.detections.push_back(s.day)
            if not s.vaccination.running and is_met_by_detection(s, &trigger.rule, watch):
                fire(s, index)


cdef void watch_queued(State* s, int32_t unit) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(s.watches.size()):
        if s.rules.triggers[i].rule.kind == DESTRUCTION_WAIT and s.rules.triggers[i].members[s.land.units[unit].type]:
            s.watches[i].queued.push_back(Order(unit, s.day))


cdef bint has_waited(State* s, Watch* watch, int days) noexcept nogil:
    cdef bint overdue = False
    while watch.first_queued < watch.queued.size() and watch.queued[watch.first_queued].day <= s.day - days:
        overdue |= not has(s, watch.queued[watch.first_queued].unit, DESTROYED_TODAY)
        watch.first_queued += 1
    return overdue


cdef void check_evening_triggers(State* s) noexcept nogil:
    cdef Vaccination* vaccination = &s.vaccination
    cdef bint stops = False
    cdef TriggerRule* rule
    cdef Watch* watch
    cdef int index
    for index in range(s.watches.size()):
        rule, watch = &s.rules.triggers[index].rule, &s.watches[index]
        if rule.kind == DAYS_SINCE_DETECTION:
            if not watch.detections.empty() and s.day == watch.detections[0] + rule.days - 1:
                fire(s, index)
        elif rule.kind == DESTRUCTION_WAIT:
            if has_waited(s, watch, rule.days):
                fire(s, index)
        elif rule.kind == STOP and vaccination.running and s.day - vaccination.started_on >= max(rule.days, 1):
            stops = detections_within(s, watch, rule.days) <= rule.threshold
    if stops:
        vaccination.running, vaccination.stopped_on, vaccination.clock_from = False, s.day, NONE
        reset_triggers(s)
