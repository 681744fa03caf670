"""Exposures: their journey, their arrival, and the infections that they become in the evening."""

from .codes cimport (
    AIRBORNE, COUNT_ADEQUATE, COUNT_EXPOSED, COUNT_INFECTED, LATENT, LOG_EXPOSURE, LOG_INFECTION, NONE, SUSCEPTIBLE,
)
from .model cimport TypeRules
from .random cimport DRAW_CONFLICT
from .state cimport (
    DESTROYED_TODAY, EVER_VACCINATED, INFECTED_TODAY, Agenda, Contact, History, agenda_for, chance_of, has, history,
    mark, unit_key,
)
from .tally cimport add_event, count, log


cdef void keep_for_tracing(State* s, Exposure* exposure) noexcept nogil:
    cdef Contact contact
    cdef History* past
    cdef int end
    contact.luck, contact.day, contact.route = exposure.luck, s.day, exposure.route
    contact.attempts = contact.traced = 0
    contact.ends[0], contact.ends[1] = exposure.source, exposure.recipient
    for end in range(2):
        past = history(s, contact.ends[end])
        contact.earlier[end] = past.latest_contact[end]
        past.latest_contact[end] = s.contact_log.size()
    s.contact_log.push_back(contact)


cdef void arrive(State* s, Exposure* exposure) noexcept nogil:
    cdef int32_t unit = exposure.recipient
    cdef History* past
    count(s, COUNT_EXPOSED + exposure.route, unit)
    if s.ledger.logs_exposures:
        add_event(s, LOG_EXPOSURE + exposure.adequate, exposure.route, unit, exposure.source)
    if exposure.route != AIRBORNE and s.rules.traced[exposure.route]:
        keep_for_tracing(s, exposure)
    if not exposure.adequate:
        return
    count(s, COUNT_ADEQUATE + exposure.route, unit)
    if s.statuses[unit].state != SUSCEPTIBLE:
        return
    # The least luck wins, which picks evenly among the day's exposures whatever their order.
    past = history(s, unit)
    if past.exposure == NONE:
        past.exposure = s.exposures.size()
        s.exposures.push_back(exposure[0])
    elif exposure.luck < s.exposures[past.exposure].luck:
        s.exposures[past.exposure] = exposure[0]


cdef void send(State* s, Exposure* exposure, int delay) noexcept nogil:
    cdef Agenda* agenda
    if delay == 0:
        arrive(s, exposure)
        return
    s.last_infectious_due = max(s.last_infectious_due, s.day + delay)
    agenda = agenda_for(s, s.day + delay)
    if agenda != NULL:
        agenda.arrivals.push_back(exposure[0])


cdef void deliver_delayed(State* s) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(s.calendar[s.day].arrivals.size()):
        arrive(s, &s.calendar[s.day].arrivals[i])


cdef void infect(State* s, Start start, int cause, int32_t source) noexcept nogil:
    mark(s, start.unit, INFECTED_TODAY)
    count(s, COUNT_INFECTED + cause, start.unit)
    log(s, LOG_INFECTION, cause, start.unit, source)
    s.infected.push_back(start)


cdef void settle_exposures(State* s) noexcept nogil:
    cdef Py_ssize_t i
    cdef int32_t unit
    cdef History* past
    cdef TypeRules* rules
    cdef bint protected
    for i in range(s.exposures.size()):
        unit = s.exposures[i].recipient
        past, rules = history(s, unit), &s.rules.types[s.land.units[unit].type]
        past.exposure = NONE
        protected = rules.immunity != NONE and rules.days_to_immunity == 0 and has(s, unit, EVER_VACCINATED)
        protected = protected and s.vaccination.tickets[unit].vaccinated_on == s.day
        if protected or has(s, unit, DESTROYED_TODAY):
            if chance_of(s, unit_key(s, DRAW_CONFLICT, unit, s.day)) < 0.5:
                continue
        infect(s, Start(unit, LATENT, 0, 0), s.exposures[i].route, s.exposures[i].source)
    s.exposures.clear()
