"""Direct and indirect contact: how many each source makes, and of what kind."""

from libc.math cimport exp, floor
from libc.stdint cimport int32_t, uint64_t

from .charts cimport chart_on_day
from .codes cimport DIRECT, NONE
from .exposure cimport send
from .model cimport ContactRule, TypeSummary
from .random cimport DRAW_DIRECT, Stream, derive, next_bits, uniform
from .recipients cimport choose_recipients
from .sampling cimport draw, draw_days, draw_poisson
from .state cimport QUARANTINED, Case, ContactRates, Shipment, chance_of, daily_key, has, stream_at, zone_of
from .support cimport prefetch

# Farther than any two places on Earth, so that a longer draw would choose the same recipient.
cdef double LONGEST_KM = 50000
cdef Py_ssize_t SHIPMENTS_AT_ONCE = 24


cdef void forget_rates(State* s) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(s.contacts.totals.size()):
        s.contacts.totals[i].day = NONE


cdef void work_out_rates(State* s, int kind, int route, int zone, ContactRates* total) noexcept nogil:
    cdef TypeSummary* summary = &s.rules.summaries[kind]
    cdef int index, chart = s.rules.zone_effects[zone * s.types + kind].movement[route] if zone < s.zone_count else NONE
    cdef ContactRule* rule
    cdef double rate
    total.total = 0
    for index in range(summary.first_contact_rule[route], summary.first_contact_rule[route + 1]):
        rule = &s.rules.contacts[index]
        rate = rule.rate * chart_on_day(&s.rules.charts[rule.movement if chart == NONE else chart], s.chart_day)
        rate *= s.contacts.multipliers[2 * kind + route]
        s.contacts.rates[zone * s.rules.contacts.size() + index] = rate
        if not rule.fixed_rate:
            total.total += rate
    total.chance_of_none = exp(-total.total)


cdef void send_shipments(State* s) noexcept nogil:
    cdef Py_ssize_t i
    cdef Shipment* shipment
    choose_recipients(s)
    for i in range(s.contacts.shipments.size()):
        shipment = &s.contacts.shipments[i]
        if shipment.exposure.recipient != NONE:
            send(s, &shipment.exposure, shipment.delay)
    s.contacts.shipments.clear()


cdef void make_contact(State* s, Case* case, ContactRule* rule, Stream* stream) noexcept nogil:
    if not rule.from_state[case.state]:
        return
    prefetch(&s.land.units[case.unit])
    prefetch(&s.land.sites[case.site])
    prefetch(&s.land.type_lanes[case.site])
    cdef Shipment shipment
    shipment.type, shipment.pick = rule.recipient, uniform(stream)
    shipment.exposure.source, shipment.exposure.route, shipment.exposure.luck = case.unit, rule.route, next_bits(stream)
    shipment.exposure.adequate = uniform(stream) < (case.prevalence if rule.probability < 0 else rule.probability)
    shipment.delay = draw_days(&s.rules.distributions[rule.delay], stream)
    cdef double km = draw(&s.rules.distributions[rule.distance], stream)
    shipment.km = min(km, LONGEST_KM) if km > 0 else 0
    s.contacts.shipments.push_back(shipment)
    if s.contacts.shipments.size() == SHIPMENTS_AT_ONCE:
        send_shipments(s)


cdef void make_pooled_contacts(
    State* s, Case* case, int route, ContactRates* total, double* rates, uint64_t key
) noexcept nogil:
    """One Poisson count for all recipient types, shared out by rate, is the same as one count for each."""
    cdef TypeSummary* summary = &s.rules.summaries[case.type]
    cdef Stream stream = stream_at(s, derive(key, 0))
    cdef int number, index, chosen = NONE
    cdef double share
    for number in range(draw_poisson(total.total, total.chance_of_none, chance_of(s, key), &stream)):
        stream = stream_at(s, derive(key, 1 + number))
        share = uniform(&stream) * total.total
        for index in range(summary.first_contact_rule[route], summary.first_contact_rule[route + 1]):
            if not s.rules.contacts[index].fixed_rate and rates[index] > 0:
                chosen = index
                share -= rates[index]
                if share < 0:
                    break
        make_contact(s, case, &s.rules.contacts[chosen], &stream)


cdef void make_contacts_by_rule(State* s, Case* case, int route, double* rates, uint64_t key) noexcept nogil:
    """Fixed rates; and all rates when the random number is fixed, since pooling would change the quantile."""
    cdef TypeSummary* summary = &s.rules.summaries[case.type]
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
            stream = stream_at(s, derive(key, <uint64_t>(1 + rule.recipient) << 32 | number))
            make_contact(s, case, rule, &stream)


cdef void make_contacts(State* s) noexcept nogil:
    cdef int32_t chart_day = min(s.chart_day, s.rules.movement_settles)
    cdef bint is_fixed = s.rules.settings.fixed_random >= 0
    cdef Py_ssize_t i
    cdef int route, zone
    cdef uint64_t key
    cdef Case* case
    cdef TypeSummary* summary
    cdef ContactRates* total
    cdef double* rates
    for i in range(s.cases.size()):
        case = &s.cases[i]
        summary, zone = &s.rules.summaries[case.type], zone_of(s, case.site)
        rates = s.contacts.rates.data() + zone * s.rules.contacts.size()
        for route in range(2):
            if not summary.contacts_from_state[route][case.state]:
                continue
            total = &s.contacts.totals[(zone * s.types + case.type) * 2 + route]
            if total.day != chart_day:
                total.day = chart_day
                work_out_rates(s, case.type, route, zone, total)
            key = daily_key(s, case, DRAW_DIRECT + route)
            if not is_fixed and chance_of(s, key) >= total.chance_of_none:
                if route != DIRECT or not has(s, case.unit, QUARANTINED):
                    make_pooled_contacts(s, case, route, total, rates, key)
            if is_fixed or summary.has_fixed_rate[route]:
                if route != DIRECT or not has(s, case.unit, QUARANTINED):
                    make_contacts_by_rule(s, case, route, rates, key)
    send_shipments(s)
