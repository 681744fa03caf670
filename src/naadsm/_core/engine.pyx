"""The core's entry point: runs iterations of a model, whole or a day at a time, without the GIL."""

import numpy as np

from .codes cimport NONE, RUNNING
from .day cimport run_day
from .ledger cimport collect
from .orders cimport ORDER_FOCUS, give_order
from .starts cimport begin_iteration, change_future
from .state cimport forget_rates, size_state
from .support cimport clock_seconds, guarded
from .tally cimport close_iteration
from .views cimport unit_column


cdef void allocate(void* argument) noexcept nogil:
    cdef State* s = (<Job*>argument).state
    size_state(s)
    s.memo.notes.resize(s.land.sites.size())
    s.plumes.slots.resize(s.land.units.size())
    s.ledger.units.counts.resize(s.land.units.size())
    s.ledger.units.in_zone.resize(s.land.units.size())


cdef void copy(void* argument) noexcept nogil:
    cdef Job* job = <Job*>argument
    job.state[0] = job.original[0]


cdef void begin(void* argument) noexcept nogil:
    cdef Job* job = <Job*>argument
    begin_iteration(job.state, job.seed, job.argument)


cdef void close(void* argument) noexcept nogil:
    close_iteration((<Job*>argument).state)


cdef void advance(void* argument) noexcept nogil:
    cdef Job* job = <Job*>argument
    cdef State* s = job.state
    while s.outcome.stop_reason == RUNNING and s.day < job.argument:
        run_day(s)
        # Small days are quicker than the clock.
        if (s.cases.size() > 1000 or s.day % 8 == 0) and clock_seconds() > job.deadline:
            return


cdef void run_iterations(void* argument) noexcept nogil:
    cdef Job* job = <Job*>argument
    while job.done < job.count and clock_seconds() <= job.deadline:
        if not job.begun:
            begin_iteration(job.state, job.seed, job.items[job.done])
            job.begun = True
        advance(job)
        if job.state.outcome.stop_reason != RUNNING:
            close_iteration(job.state)
            job.done, job.begun = job.done + 1, False


cdef void give_orders(void* argument) noexcept nogil:
    cdef Job* job = <Job*>argument
    cdef Py_ssize_t i
    for i in range(job.count):
        give_order(job.state, job.argument, job.state.land.unit_at_position[job.items[i]])


# How long the core may keep Ctrl-C waiting.
cdef double PAUSE_SECONDS = 0.1


cdef class Engine:
    """One thread's outbreak, and the records of those that it has run. After any exception it must be discarded."""

    def __cinit__(self, Model model not None, *, bint events=False, bint exposures=False):
        cdef Job job = self.job()
        self.model = model
        self.state.rules = &model.rules
        self.lend_caches()
        self.state.ledger.logs_events, self.state.ledger.logs_exposures = events or exposures, exposures
        self.work(allocate, &job)

    cdef void lend_caches(self) noexcept:
        """These belong to the engine and not to its outbreak, so a copy of the state must not share them."""
        self.state.plumes, self.state.memo, self.state.ledger.units = &self.plumes, &self.memo, &self.unit_ledger

    cdef Job job(self):
        return Job(&self.state, NULL, 0, NULL, 0, 0, False, 0, 0)

    cdef void work(self, void (*function)(void*) noexcept nogil, Job* job) except *:
        job.deadline = clock_seconds() + PAUSE_SECONDS
        with nogil:
            guarded(function, job)

    def run(self, uint64_t seed, const int32_t[::1] iterations not None, pause):
        """Run and record whole iterations, calling `pause` now and then."""
        cdef Job job = self.job()
        job.seed, job.count, job.argument = seed, iterations.shape[0], self.model.rules.settings.last_day
        while job.done < job.count:
            job.items = &iterations[0]
            self.work(run_iterations, &job)
            pause()

    def begin(self, uint64_t seed, int32_t iteration):
        cdef Job job = self.job()
        job.seed, job.argument = seed, iteration
        self.work(begin, &job)

    def advance(self, int32_t last_day):
        """Run days toward `last_day`; this returns early now and then, always between days."""
        cdef Job job = self.job()
        job.argument = last_day
        self.work(advance, &job)

    def close(self):
        """Record the current iteration as it stands. Only `begin`, `run` and `collect` may follow."""
        cdef Job job = self.job()
        self.work(close, &job)

    def collect(self):
        """Hand over all that was recorded since the last call."""
        tables = collect(&self.state.ledger, self.state.land)
        tables["totals"] = tables["totals"].reshape(
            -1, self.state.counts.size() // self.state.types, self.state.types, 6
        )
        return tables

    def copy(self):
        if not self.state.ledger.iterations.empty():
            raise RuntimeError("finished iterations must be collected before an engine is copied")
        cdef Engine twin = Engine(self.model)
        cdef Job job = twin.job()
        job.original = &self.state
        twin.work(copy, &job)
        twin.lend_caches()
        return twin

    def change_future(self, uint64_t seed):
        change_future(&self.state, seed)

    def order(self, int kind, const int32_t[::1] units not None):
        cdef Job job = self.job()
        if units.shape[0] == 0:
            return
        if not 0 <= kind <= ORDER_FOCUS or np.min(units) < 0 or np.max(units) >= self.state.statuses.size():
            raise IndexError("no such order or unit")
        job.items, job.count, job.argument = &units[0], units.shape[0], kind
        self.work(give_orders, &job)

    def set_destruction_capacity(self, capacity):
        self.state.destruction.capacity = NONE if capacity is None else capacity

    def set_vaccination_capacity(self, capacity):
        self.state.vaccination.capacity = NONE if capacity is None else capacity

    def set_movement_multiplier(self, int source_type, int route, double multiplier):
        if not (0 <= source_type < self.state.types and 0 <= route < 2):
            raise IndexError("no such type or route")
        self.state.contacts.multipliers[2 * source_type + route] = multiplier
        forget_rates(&self.state)

    def unit_column(self, str name):
        return unit_column(&self.state, name)

    def counts_so_far(self):
        """Units by counter and type, today's included."""
        cdef Py_ssize_t cell
        counts = np.empty(self.state.counts.size(), np.int64)
        cdef long long[::1] values = counts.view(np.longlong)
        for cell in range(self.state.counts.size()):
            values[cell] = self.state.totals[cell].units + self.state.counts[cell].units
        return counts.reshape(-1, self.state.types)

    @property
    def iteration(self):
        return self.state.outcome.iteration

    @property
    def day(self):
        return self.state.day

    @property
    def stop_reason(self):
        return self.state.outcome.stop_reason

    @property
    def first_detection_day(self):
        return None if self.state.first_detection == NONE else self.state.first_detection

    @property
    def vaccinating(self):
        return self.state.vaccination.running
