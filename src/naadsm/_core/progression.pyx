"""The course of infection and of vaccine immunity in each unit."""

from libc.stdint cimport int64_t

from .airborne cimport update_airborne_sources
from .charts cimport chart_at
from .codes cimport (
    CLINICAL, COUNT_STATE, DESTROYED, LATENT, LOG_STATE, LONG_AGO, NATURALLY_IMMUNE, NONE, SUBCLINICAL, SUSCEPTIBLE,
    VACCINE_IMMUNE,
)
from .landscape cimport Unit
from .model cimport Start, TypeRules
from .random cimport DRAW_IMMUNITY, DRAW_INFECTION, Stream, derive
from .sampling cimport draw_days
from .state cimport (
    AWAITING_IMMUNITY, BLOWING, EVER_ACTIVE, INFECTED_TODAY, REPORTABLE, Agenda, Case, History, agenda_for, has,
    history, mark, prefetch_history, stream_at, unit_key, unmark,
)
from .tally cimport count, log, uncount


cdef void set_state(State* s, int32_t unit, int state) noexcept nogil:
    if s.statuses[unit].state != state:
        uncount(s, COUNT_STATE + s.statuses[unit].state, unit)
        count(s, COUNT_STATE + state, unit)
        log(s, LOG_STATE, state, unit, NONE)
        s.statuses[unit].state = state


cdef void set_timer(State* s, int32_t unit, int32_t day) noexcept nogil:
    cdef Agenda* agenda = agenda_for(s, day)
    history(s, unit).timer = day
    if agenda != NULL:
        agenda.timers.push_back(unit)


cdef void make_immune(State* s, int32_t unit, int state, int32_t last_day) noexcept nogil:
    set_state(s, unit, state if last_day >= s.day else SUSCEPTIBLE)
    if last_day >= s.day:
        set_timer(s, unit, last_day + 1)
    else:
        history(s, unit).timer = LONG_AGO


cdef int draw_immunity(State* s, int32_t unit) noexcept nogil:
    cdef History* past = history(s, unit)
    cdef Stream stream = stream_at(s, unit_key(s, DRAW_IMMUNITY, unit, past.vaccinations))
    past.vaccinations += 1
    return draw_days(&s.rules.distributions[s.rules.types[s.land.units[unit].type].immunity], &stream)


cdef void begin_vaccinations(State* s) noexcept nogil:
    cdef Py_ssize_t i
    cdef Start shot
    cdef TypeRules* rules
    for i in range(s.vaccinated.size()):
        shot = s.vaccinated[i]
        rules = &s.rules.types[s.land.units[shot.unit].type]
        if rules.immunity == NONE:
            continue
        if shot.state == VACCINE_IMMUNE or s.statuses[shot.unit].state == VACCINE_IMMUNE:
            make_immune(s, shot.unit, VACCINE_IMMUNE, s.day - 1 + (shot.days_left or draw_immunity(s, shot.unit)))
        elif s.statuses[shot.unit].state == SUSCEPTIBLE and not has(s, shot.unit, AWAITING_IMMUNITY):
            mark(s, shot.unit, AWAITING_IMMUNITY)
            set_timer(s, shot.unit, s.day + rules.days_to_immunity)
    s.vaccinated.clear()


cdef void begin_case(State* s, Start* start) noexcept nogil:
    cdef Unit* unit = &s.land.units[start.unit]
    cdef History* past = history(s, start.unit)
    cdef int periods[4]
    cdef int stage, elapsed = start.days_in, begun = start.state - LATENT
    cdef Stream stream
    cdef Case case
    case.key = unit_key(s, DRAW_INFECTION, start.unit, past.infections)
    past.infections += 1
    for stage in range(4):
        # Daily draws use the indices from 8 up.
        stream = stream_at(s, derive(case.key, stage))
        periods[stage] = draw_days(&s.rules.distributions[s.rules.types[unit.type].periods[stage]], &stream)
    if start.days_in and start.days_left:
        periods[begun] = start.days_in + start.days_left
    else:
        periods[begun] = max(periods[begun], start.days_in, start.days_left)
        if start.days_left:
            elapsed = periods[begun] - start.days_left
    for stage in range(begun):
        elapsed += periods[stage]
    case.unit, case.site, case.type, case.size = start.unit, unit.site, unit.type, unit.size
    case.state, case.prevalence, case.airborne_chance = SUSCEPTIBLE, 1, -1
    case.infected_on = s.day - 1 - elapsed
    for stage in range(4):
        case.last_days[stage] = (case.last_days[stage - 1] if stage else case.infected_on) + periods[stage]
    s.cases.push_back(case)


cdef void begin_infections(State* s) noexcept nogil:
    cdef Py_ssize_t i
    cdef int32_t unit
    for i in range(s.infected.size()):
        unit = s.infected[i].unit
        unmark(s, unit, INFECTED_TODAY)
        if s.statuses[unit].state == SUSCEPTIBLE:
            unmark(s, unit, AWAITING_IMMUNITY)
            history(s, unit).timer = LONG_AGO
            if s.rules.types[s.land.units[unit].type].periods[0] != NONE:
                begin_case(s, &s.infected[i])
    s.infected.clear()


cdef void run_timers(State* s) noexcept nogil:
    cdef Py_ssize_t i
    cdef int32_t unit
    for i in range(s.calendar[s.day].timers.size()):
        prefetch_history(s, s.calendar[s.day].timers[i])
    for i in range(s.calendar[s.day].timers.size()):
        unit = s.calendar[s.day].timers[i]
        if history(s, unit).timer != s.day or s.statuses[unit].state == DESTROYED:
            continue
        if has(s, unit, AWAITING_IMMUNITY):
            unmark(s, unit, AWAITING_IMMUNITY)
            make_immune(s, unit, VACCINE_IMMUNE, s.day - 1 + draw_immunity(s, unit))
        else:
            make_immune(s, unit, SUSCEPTIBLE, LONG_AGO)


cdef bint move_on(State* s, Case* case, int32_t position) noexcept nogil:
    """Put a case whose state has run out into today's; return whether it stays active, at this position."""
    cdef int state = LATENT
    while state < NATURALLY_IMMUNE and s.day > case.last_days[state - LATENT]:
        state += 1
    if state == NATURALLY_IMMUNE:
        make_immune(s, case.unit, NATURALLY_IMMUNE, case.last_days[3])
        return False
    case.state = state
    set_state(s, case.unit, state)
    mark(s, case.unit, EVER_ACTIVE)
    if state >= SUBCLINICAL and case.airborne_chance < 0 and s.rules.summaries[case.type].airborne_reach >= 0:
        s.air.starting.push_back(position)
    if state == CLINICAL and s.rules.types[case.type].signs != NONE:
        mark(s, case.unit, REPORTABLE)
        history(s, case.unit).clinical_from = case.last_days[1] + 1
    return True


cdef void progress(State* s) noexcept nogil:
    cdef Py_ssize_t i, kept = 0
    cdef int64_t animals = 0
    cdef double infected_animals = 0
    cdef bint active, any_destroyed = not s.destroyed.empty()
    cdef int chart
    cdef Case* case
    run_timers(s)
    for i in range(s.cases.size()):
        case = &s.cases[i]
        active = not (any_destroyed and s.statuses[case.unit].state == DESTROYED)
        if active and (case.state == SUSCEPTIBLE or s.day > case.last_days[case.state - LATENT]):
            active = move_on(s, case, kept)
        if not active:
            unmark(s, case.unit, REPORTABLE)
            s.air.stopping.push_if(has(s, case.unit, BLOWING), case.unit)
            continue
        chart = s.rules.types[case.type].prevalence
        if chart != NONE:
            case.prevalence = chart_at(
                &s.rules.charts[chart], (s.day - case.infected_on - 0.5) / (case.last_days[2] - case.infected_on)
            )
        animals += case.size
        infected_animals += case.size * case.prevalence
        if kept != i:
            s.cases[kept] = case[0]
        kept += 1
    s.cases.resize(kept)
    update_airborne_sources(s)
    s.destroyed.clear()
    if kept == 0 and s.diseased_yesterday:
        s.outcome.disease_days = s.day - 1
    s.diseased_yesterday = kept > 0
    s.today.prevalence = infected_animals / animals if animals else 0
