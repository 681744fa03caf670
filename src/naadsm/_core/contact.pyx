"""Direct and indirect contact: how many each source makes, and of what kind."""

from libc.math cimport exp, floor
from libc.stdint cimport int32_t, uint64_t

from .blocks cimport MOST_BANDS
from .charts cimport chart_on_day
from .codes cimport DIRECT, INDIRECT, NONE
from .exposure cimport send
from .model cimport ContactRule, TypeSummary
from .random cimport DRAW_DIRECT, DRAW_INDIRECT, Stream, derive, next_bits, to_uniform, uniform
from .recipients cimport choose_recipients
from .sampling cimport draw, draw_days, draw_poisson
from .state cimport QUARANTINED, Case, ContactRates, Shipment, daily_key, has, prefetch_history, stream_at, zone_of
from .support cimport prefetch

# Farther than any two places on Earth, so that a longer draw would choose the same recipient.
cdef double LONGEST_KM = 50000
cdef uint64_t ALL_DRAWS = <uint64_t>1 << 53

cdef enum:
    CASES_AT_ONCE = 256


cdef void work_out_rates(State* s, int kind, int route, int zone, ContactRates* rates) noexcept nogil:
    cdef TypeSummary* summary = &s.rules.summaries[kind]
    cdef int index, chart = s.rules.zone_effects[zone * s.types + kind].movement[route] if zone < s.zone_count else NONE
    cdef Py_ssize_t first = zone * s.rules.contacts.size(), state
    cdef ContactRule* rule
    cdef double rate
    rates.total[route] = 0
    for index in range(summary.first_contact_rule[route], summary.first_contact_rule[route + 1]):
        rule = &s.rules.contacts[index]
        rate = rule.rate * chart_on_day(&s.rules.charts[rule.movement if chart == NONE else chart], s.chart_day)
        rate *= s.contacts.multipliers[2 * kind + route]
        s.contacts.rates[first + index], s.contacts.pooled_rates[first + index] = rate, 0 if rule.fixed_rate else rate
        if not rule.fixed_rate and rate > 0:
            rates.total[route] += rate
            rates.last_pooled[route] = index
    rates.chance_of_none[route] = exp(-rates.total[route])
    cdef uint64_t quiet_below = <uint64_t>(rates.chance_of_none[route] * ALL_DRAWS)
    if s.rules.settings.fixed_random >= 0 or summary.has_fixed_rate[route]:
        quiet_below = 0
    for state in range(4):
        rates.quiet_below[state][route] = quiet_below if summary.contacts_from_state[route][state] else ALL_DRAWS


cdef void send_shipments(State* s) noexcept nogil:
    cdef Py_ssize_t i
    cdef Shipment* shipment
    choose_recipients(s)
    for i in range(s.contacts.shipments.size() if s.rules.traced[DIRECT] or s.rules.traced[INDIRECT] else 0):
        prefetch_history(s, s.contacts.shipments[i].exposure.source)
        prefetch_history(s, max(s.contacts.shipments[i].exposure.recipient, 0))
    for i in range(s.contacts.shipments.size()):
        shipment = &s.contacts.shipments[i]
        if shipment.exposure.recipient != NONE:
            send(s, &shipment.exposure, shipment.delay)
    s.contacts.shipments.clear()


cdef void make_contact(State* s, Case* case, ContactRule* rule, Stream stream) noexcept nogil:
    if not rule.from_state[case.state]:
        return
    prefetch(&s.land.sites[case.site])
    prefetch(&s.land.type_lanes[case.site])
    cdef Shipment* shipment = s.contacts.shipments.room(1)
    shipment.home, shipment.type, shipment.pick = case.site, rule.recipient, uniform(&stream)
    shipment.exposure.source, shipment.exposure.route = case.unit, rule.route
    shipment.exposure.luck = next_bits(&stream)
    shipment.exposure.adequate = uniform(&stream) < (case.prevalence if rule.probability < 0 else rule.probability)
    shipment.delay = draw_days(&s.rules.distributions[rule.delay], &stream)
    cdef double km = draw(&s.rules.distributions[rule.distance], &stream)
    shipment.km = min(km, LONGEST_KM) if km > 0 else 0
    s.contacts.shipments.keep(1)
    if s.contacts.shipments.size() == MOST_BANDS:
        send_shipments(s)


cdef void make_pooled_contacts(State* s, Case* case, int route, int zone, uint64_t key) noexcept nogil:
    """One Poisson count for all recipient types, shared out by rate, is the same as one count for each."""
    cdef ContactRates* rates = &s.contacts.totals[zone * s.types + case.type]
    cdef double* pooled = s.contacts.pooled_rates.data() + zone * s.rules.contacts.size()
    cdef Stream stream = stream_at(s, derive(key, 0))
    cdef int number, index, chosen, first = s.rules.summaries[case.type].first_contact_rule[route]
    cdef double share
    for number in range(draw_poisson(rates.total[route], rates.chance_of_none[route], to_uniform(key), &stream)):
        stream = Stream(derive(key, 1 + number), -1)
        share, chosen = uniform(&stream) * rates.total[route], first
        for index in range(first, rates.last_pooled[route]):
            share -= pooled[index]
            chosen += share >= 0
        make_contact(s, case, &s.rules.contacts[chosen], stream)


cdef void make_contacts_by_rule(State* s, Case* case, int route, int zone, uint64_t key) noexcept nogil:
    """Fixed rates; and all rates when the random number is fixed, since pooling would change the quantile."""
    cdef TypeSummary* summary = &s.rules.summaries[case.type]
    cdef double* rates = s.contacts.rates.data() + zone * s.rules.contacts.size()
    cdef Stream stream = stream_at(s, key)
    cdef ContactRule* rule
    cdef int index, number, contacts
    for index in range(summary.first_contact_rule[route], summary.first_contact_rule[route + 1]):
        rule = &s.rules.contacts[index]
        contacts = 0
        if rule.fixed_rate:
            contacts = <int>(floor((s.day + 1) * rates[index]) - floor(s.day * rates[index]))
        elif stream.fixed >= 0:
            contacts = draw_poisson(rates[index], exp(-rates[index]), stream.fixed, &stream)
        for number in range(contacts):
            make_contact(s, case, rule, stream_at(s, derive(key, <uint64_t>(1 + rule.recipient) << 32 | number)))


cdef void make_contacts_of(State* s, Case* case, int route) noexcept nogil:
    cdef uint64_t key = daily_key(s, case, DRAW_DIRECT + route)
    cdef int zone = zone_of(s, case.site)
    cdef bint is_fixed = s.rules.settings.fixed_random >= 0
    if not is_fixed:
        make_pooled_contacts(s, case, route, zone, key)
    if is_fixed or s.rules.summaries[case.type].has_fixed_rate[route]:
        make_contacts_by_rule(s, case, route, zone, key)


cdef inline void prefetch_case(State* s, Case* case) noexcept nogil:
    prefetch(&s.statuses[case.unit])
    if s.zone_count:
        prefetch(&s.places[case.site])


cdef Py_ssize_t list_busy_routes(State* s, Case* cases, Py_ssize_t count, int32_t* busy) noexcept nogil:
    """List 2 * case + route wherever there may be a contact. Few have one, and a branch could not predict which."""
    cdef int32_t chart_day = min(s.chart_day, s.rules.movement_settles)
    cdef Py_ssize_t i, found = 0
    cdef int zone
    cdef bint direct, indirect
    cdef Case* case
    cdef ContactRates* rates
    cdef uint64_t* quiet_below
    for i in range(count):
        case = &cases[i]
        prefetch_case(s, min(case + 12, &s.cases.back()))
        zone = zone_of(s, case.site)
        rates = &s.contacts.totals[zone * s.types + case.type]
        if rates.day != chart_day:
            rates.day = chart_day
            work_out_rates(s, case.type, DIRECT, zone, rates)
            work_out_rates(s, case.type, INDIRECT, zone, rates)
        quiet_below = rates.quiet_below[case.state]
        direct = (daily_key(s, case, DRAW_DIRECT) >> 11 >= quiet_below[DIRECT]) & (not has(s, case.unit, QUARANTINED))
        indirect = daily_key(s, case, DRAW_INDIRECT) >> 11 >= quiet_below[INDIRECT]
        busy[found] = 2 * i + DIRECT
        found += direct
        busy[found] = 2 * i + INDIRECT
        found += indirect
    return found


cdef void make_contacts(State* s) noexcept nogil:
    cdef int32_t busy[2 * CASES_AT_ONCE]
    cdef Py_ssize_t i, first = 0, count
    while first < s.cases.size():
        count = min(s.cases.size() - first, CASES_AT_ONCE)
        for i in range(list_busy_routes(s, &s.cases[first], count, busy)):
            make_contacts_of(s, &s.cases[first + (busy[i] >> 1)], busy[i] & 1)
        first += count
    send_shipments(s)
