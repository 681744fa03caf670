"""Day 0: initial states and index cases."""

from .airborne cimport withdraw_cover
from .codes cimport (
    COUNT_VACCINATED, DESTROYED, DESTROYED_INITIALLY, INFECTED_INITIALLY, LOG_VACCINATION, LONG_AGO, NONE, RUNNING,
    VACCINATED_INITIALLY, VACCINE_IMMUNE,
)
from .destruction cimport destroy
from .exposure cimport infect
from .ledger cimport IndexRow, IterationRow
from .model cimport IndexDraw, Start
from .random cimport DRAW_INDEX_CASES, Stream, derive, iteration_key, next_bits, to_uniform
from .state cimport DESTROYED_TODAY, EVER_VACCINATED, INFECTED_TODAY, clear_state, has, mark, prefetch_unit
from .support cimport fail
from .tally cimport count, log
from .triggers cimport reset_triggers


cdef enum:
    STARTED = DESTROYED_TODAY | EVER_VACCINATED | INFECTED_TODAY
    PATIENCE = 64  # rejected draws in a row before making sure that a candidate is left


cdef void start_unit(State* s, Start start) noexcept nogil:
    if start.state == DESTROYED:
        destroy(s, start.unit, DESTROYED_INITIALLY)
    elif start.state == VACCINE_IMMUNE:
        mark(s, start.unit, EVER_VACCINATED)
        s.vaccination.tickets[start.unit].vaccinated_on = LONG_AGO
        count(s, COUNT_VACCINATED + VACCINATED_INITIALLY, start.unit)
        log(s, LOG_VACCINATION, VACCINATED_INITIALLY, start.unit, NONE)
        s.vaccinated.push_back(start)
    else:
        infect(s, start, INFECTED_INITIALLY, NONE)


cdef bint any_left(State* s, IndexDraw* draw) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(draw.candidates.size()):
        if not has(s, draw.candidates[i], STARTED):
            return True
    return False


cdef void draw_index_cases(State* s, IndexDraw* draw, Stream stream) noexcept nogil:
    cdef int drawn = 0, rejected = 0
    cdef int32_t unit
    while drawn < draw.count:
        if (rejected == PATIENCE or draw.candidates.empty()) and not any_left(s, draw):
            fail("there are too few susceptible units to draw the index cases from")
        unit = draw.candidates[<Py_ssize_t>(to_uniform(next_bits(&stream)) * draw.candidates.size())]
        rejected += 1
        if not has(s, unit, STARTED):
            start_unit(s, Start(unit, draw.state, 0, 0))
            s.ledger.index_cases.push_back(IndexRow(s.outcome.iteration, s.land.units[unit].position, draw.state))
            drawn, rejected = drawn + 1, 0


cdef void begin_iteration(State* s, uint64_t seed, int32_t iteration) noexcept nogil:
    cdef Py_ssize_t i
    withdraw_cover(s)
    clear_state(s)
    reset_triggers(s)
    s.key = iteration_key(seed, iteration)
    s.outcome = IterationRow(iteration, 0, RUNNING, NONE, NONE, NONE, NONE, 0, 0)
    for i in range(s.rules.starts.size()):
        prefetch_unit(s, s.rules.starts[min(i + 8, s.rules.starts.size() - 1)].unit)
        start_unit(s, s.rules.starts[i])
    for i in range(s.rules.index_draws.size()):
        draw_index_cases(s, &s.rules.index_draws[i], Stream(derive(derive(s.key, DRAW_INDEX_CASES), i), -1))


cdef void change_future(State* s, uint64_t seed) noexcept nogil:
    """Every draw from now on is new. What was drawn already, such as the periods of current cases, stands."""
    cdef Py_ssize_t i
    s.key = derive(s.key ^ derive(seed, 0), s.day)
    for i in range(s.cases.size()):
        s.cases[i].key = derive(s.key, s.cases[i].key)
