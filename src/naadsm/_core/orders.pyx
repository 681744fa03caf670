"""A caller's orders between days. They go through the model's own queues and counts, as of the day just run."""

from .codes cimport DESTROYED_BY_ORDER, INFECTED_BY_ORDER, LATENT, NONE, SUSCEPTIBLE
from .destruction cimport request_destruction
from .exposure cimport infect
from .model cimport Start
from .quarantine cimport quarantine
from .state cimport DESTROYED_TODAY, EVER_VACCINATED, INFECTED_TODAY, has
from .waiting cimport add_order
from .zones cimport request_focus


cdef void give_order(State* s, int kind, int32_t unit) noexcept nogil:
    if kind == ORDER_FOCUS:
        request_focus(s, unit)
    elif has(s, unit, DESTROYED_TODAY):
        return
    elif kind == ORDER_QUARANTINE:
        quarantine(s, unit)
    elif kind == ORDER_DESTRUCTION:
        if s.destruction.clock_from == NONE:
            s.destruction.clock_from = s.day
        s.round += 1  # so that orders are served in the order given
        request_destruction(s, unit, DESTROYED_BY_ORDER, 0)
    elif kind == ORDER_VACCINATION:
        if s.vaccination.orders_clock_from == NONE:
            s.vaccination.orders_clock_from = s.day
        add_order(s, unit)
    elif s.statuses[unit].state == SUSCEPTIBLE and not has(s, unit, INFECTED_TODAY):
        # Before day 1, units that start immune are still marked susceptible.
        if s.day > 0 or not has(s, unit, EVER_VACCINATED):
            infect(s, Start(unit, LATENT, 0, 0), INFECTED_BY_ORDER, NONE)
