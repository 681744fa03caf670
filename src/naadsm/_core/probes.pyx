"""Single decisions of the engine, many at a time, for tests and benchmarks."""

import numpy as np

from libc.stdint cimport int32_t, uint64_t

from .angles cimport angle_of
from .blocks cimport MOST_BANDS
from .codes cimport NONE
from .engine cimport Engine
from .grid cimport Grid, add_item, find_discs, place_disc, remove_disc, size_grid
from .random cimport Stream, derive
from .recipients cimport choose_recipients
from .sampling cimport Distribution, draw, draw_days
from .state cimport Shipment, State
from .support cimport List, Ranked, ranked, sort_ranked


def draws(Engine engine not None, int distribution, Py_ssize_t count, *, uint64_t seed=0, bint whole_days=False):
    """From one of the model's distributions, each from a stream of its own as in a run."""
    if not 0 <= distribution < engine.model.rules.distributions.size():
        raise IndexError("no such distribution")
    cdef Distribution* source = &engine.model.rules.distributions[distribution]
    cdef double[::1] values = np.empty(count)
    cdef Stream stream
    cdef Py_ssize_t i
    for i in range(count):
        stream = Stream(derive(seed, i), -1)
        values[i] = draw_days(source, &stream) if whole_days else draw(source, &stream)
    return np.asarray(values)


def recipients(
    Engine engine not None, const int32_t[::1] sources not None, *, int route,
    const int32_t[::1] recipient_types not None, const double[::1] km not None, const double[::1] picks not None,
):
    """Who would receive these contacts today, or -1. The sources must be able to make them."""
    cdef State* s = &engine.state
    cdef int32_t[::1] chosen = np.empty(sources.shape[0], np.int32)
    cdef int32_t unit
    cdef Py_ssize_t first, i
    cdef Shipment shipment
    if not km.shape[0] == picks.shape[0] == sources.shape[0] == recipient_types.shape[0]:
        raise ValueError("the columns must be equally long")
    if not 0 <= route < 2 or np.min(recipient_types) < 0:
        raise IndexError("no such route or type")
    if np.min(sources) < 0 or np.max(sources) >= s.statuses.size():
        raise IndexError("no such unit")
    shipment.exposure.route = route
    for first in range(0, sources.shape[0], MOST_BANDS):
        for i in range(first, min(first + MOST_BANDS, sources.shape[0])):
            shipment.exposure.source, shipment.km, shipment.pick = s.land.unit_at_position[sources[i]], km[i], picks[i]
            shipment.home, shipment.type = s.land.units[shipment.exposure.source].site, recipient_types[i]
            s.contacts.shipments.push_back(shipment)
        choose_recipients(s)
        for i in range(s.contacts.shipments.size()):
            unit = s.contacts.shipments[i].exposure.recipient
            chosen[first + i] = NONE if unit == NONE else s.land.units[unit].position
        s.contacts.shipments.clear()
    return np.asarray(chosen)


def angles(const double[::1] x not None, const double[::1] y not None):
    """Of points other than the origin, anticlockwise from the x axis."""
    return np.array([angle_of(east, north) for east, north in zip(x, y, strict=True)])


def rank_order(const uint64_t[::1] ranks not None):
    """The positions of the ranks, in the order that steps and rings are sorted into."""
    cdef List[Ranked] items
    cdef Py_ssize_t i
    for i in range(ranks.shape[0]):
        items.push_back(ranked(ranks[i], 0, i))
    sort_ranked(items)
    return [items[i].item for i in range(items.size())]


cdef class DiscGrid:
    """Discs of up to one radius, numbered as they are added."""

    cdef Grid grid

    def __cinit__(self, double radius, Py_ssize_t most_discs):
        size_grid(&self.grid, most_discs, radius, 1)

    def add(self, double x, double y, double radius):
        add_item(&self.grid, x, y)
        place_disc(&self.grid, self.grid.lanes.size() - 1, x, y, radius)

    def remove(self, int32_t disc):
        if not 0 <= disc < self.grid.lanes.size():
            raise IndexError("no such disc")
        remove_disc(&self.grid, disc)

    def holding(self, double x, double y):
        find_discs(&self.grid, x, y)
        return [self.grid.found[i] for i in range(self.grid.found.size())]
