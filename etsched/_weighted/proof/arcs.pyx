"""Which job may follow which: the network of the schedules that no simple change improves.

docs/weighted-bounds.md proves that the rules here, all together, leave an optimal schedule.
"""

cimport cython
from libc.math cimport floor
from libc.stdint cimport int32_t

import numpy as np

from ..._core.interface cimport larger, smaller
from ..._core.monitor cimport Monitor, spend
from ..cost cimport Job, Span, charge, extra_cost
from ..model cimport WeightedModel
from .network cimport IDLE, Network

NODE_WORK = 50  # of each of the two sorts


def link(Monitor monitor not None, branch, Py_ssize_t most):
    """Return the network of a `Branch`, or None if it would have `most` arcs or more."""
    cdef WeightedModel model = monitor.model
    n = int(model.n)
    cells = np.sort(branch.cells)
    cells = cells[np.diff(cells, prepend=-np.inf) > 0]
    places = cells.searchsorted(branch.cells)
    monitor.check(NODE_WORK * len(places))
    # In each cell come the long jobs, those shorter than a cell, a hub, and idle time.
    short = (np.asarray(model.processing) < branch.width)[branch.jobs]
    bits = (2 * n + 1).bit_length()
    keys = np.concatenate([
        (places.astype(np.int64) << bits) + short * n + branch.jobs,
        np.add.outer(np.arange(len(cells), dtype=np.int64) << bits, [2 * n, 2 * n + 1]).ravel(),
    ]) << 1
    keys[:len(places)] += branch.remote & ~short
    keys.sort()
    monitor.check(NODE_WORK * len(places))
    keys = keys[np.diff(keys >> 1, prepend=-1) > 0]
    places, rank = keys >> bits + 1, keys >> 1 & (1 << bits) - 1
    job = np.full(len(keys) + 2, IDLE, np.int32)
    job[1:len(keys) + 1] = np.concatenate([np.arange(n), np.arange(n), [IDLE, IDLE]])[rank]
    cdef Linker linker = Linker(model, branch, job, cells, places, (keys & 1).astype(bool), most)
    with nogil:
        linker.link_all(monitor, most)
    if linker.arcs >= most:
        return None
    cell = np.concatenate([[-np.inf], cells[places], [np.inf]])
    tails, base = np.array(linker.tails[:linker.arcs]), model.due_date_weight * branch.low
    return Network(monitor, job, cell, linker.cost, linker.first, tails, base)


@cython.final
cdef class Linker:
    cdef WeightedModel model
    cdef Span span
    cdef double width
    cdef double makespan  # no schedule ends sooner
    cdef double grain  # the least time between two different ones: 1, or 0 for arbitrary floats
    cdef double blur  # more than the rounding error of a time
    cdef const double[::1] cells  # those that have nodes, between two infinite ones
    cdef const Py_ssize_t[::1] idle  # for each of them, its last node; the hub is before that
    cdef const Py_ssize_t[::1] rank  # by job; where it costs the same, the lower goes first
    cdef const int32_t[::1] job
    cdef const unsigned char[::1] remote
    cdef double[::1] cost
    cdef int32_t[::1] first, tails
    cdef Py_ssize_t arcs

    def __cinit__(self, WeightedModel model, branch, job, cells, places, remote, most):
        self.model, self.job, self.remote = model, job, np.concatenate([[False], remote])
        self.cells = np.concatenate([[-np.inf], cells, [np.inf]])
        self.idle = places.searchsorted(np.arange(len(cells) + 1))
        self.rank = np.lexsort((model.release, model.due)).argsort()
        self.span, self.width = Span(branch.low, branch.high), branch.width
        self.grain, self.blur = (1, 0) if model.exact else (0, model.horizon / 2 ** 49)
        jobs = np.asarray(model.by_release)[::-1]
        ends = np.take(model.release, jobs) + np.take(model.processing, jobs).cumsum()
        self.makespan = ends.max() - model.n * self.blur
        self.cost, self.first = np.zeros(len(job)), np.zeros(len(job) + 1, np.int32)
        into_one = 3 * int(model.n) + 1  # a job's start may lie in any of three cells
        self.tails = np.empty(min(most, len(job) * into_one) + 2 * into_one + len(job), np.int32)

    cdef int link_all(self, Monitor monitor, Py_ssize_t most) except -1 nogil:
        cdef Py_ssize_t c, v, first, hub
        cdef bint hubs = False
        for v in range(self.remote.shape[0]):
            hubs |= self.remote[v]
        for c in range(1, self.idle.shape[0]):
            first, hub = self.idle[c - 1] + 1, self.idle[c] - 1
            for v in range(first, hub):
                self.link_job(v, c)
                self.first[v + 1] = self.arcs
                spend(monitor, 50 + 15 * (self.arcs - self.first[v]))
                if self.arcs >= most:
                    return 0
            for v in range(first, hub if hubs else first):
                self.add(v)
            self.first[hub + 1] = self.arcs
            self.add(first - 1)
            for v in range(first, hub):
                if self.may_precede_idle_time(v, c):
                    self.add(v)
            self.first[hub + 2] = self.arcs
        for c in range(1, self.idle.shape[0]):
            if self.last_end(c) >= self.makespan:
                for v in range(self.idle[c - 1] + 1, self.idle[c] - 1):
                    if self.may_precede_idle_time(v, c):
                        self.add(v)
        self.first[self.job.shape[0]] = self.arcs
        return 0

    cdef void link_job(self, Py_ssize_t v, Py_ssize_t own) noexcept nogil:
        cdef const Job* job = &self.model.jobs[self.job[v]]
        cdef double arrived = job.release + job.length, due = job.due + self.span.high
        cdef double cell = self.cells[own], last = self.last_end(own)
        cdef double first = larger(cell * self.width, arrived) - self.blur
        if first > last:
            return
        self.cost[v] = charge(job, NULL, smaller(larger(due, first), last), self.span)
        cdef bint short = job.length < self.width
        # The cells in which it may start.
        cdef double soonest = floor((first - job.length) / self.width)
        cdef double latest = smaller(floor((last - job.length) / self.width), cell - 1)
        if short:
            soonest, latest = cell - (self.width > self.grain), cell
        cdef Py_ssize_t c = self.first_from(soonest, own), waited = c - 1
        while self.cells[c] <= latest:
            if self.remote[v]:
                self.add(self.idle[c] - 1)
            else:
                self.add_jobs(self.idle[c - 1] + 1, min(self.idle[c] - 1, v), v, first, last)
            if c < own and (short or self.cells[c] * self.width <= last - job.length - self.grain):
                waited = c
            c += 1
        # After idle time, a job has just arrived, or loses by ending sooner.
        if short or first <= arrived or job.alpha > 0 and first <= due:
            self.add(self.idle[waited])

    cdef inline bint may_precede_idle_time(self, Py_ssize_t v, Py_ssize_t c) noexcept nogil:
        """Not if it gains by ending later."""
        cdef const Job* job = &self.model.jobs[self.job[v]]
        return (
            job.alpha == 0 or self.last_end(c) >= job.due + self.span.low or job.length < self.width
        )

    cdef inline void add_jobs(
        self, Py_ssize_t begin, Py_ssize_t end, Py_ssize_t v, double first, double last
    ) noexcept nogil:
        """Add arcs from some nodes, unless the job of v would be better before theirs wherever it
        ends from `first` to `last`. Such tests are hard to predict, so the loop has no branches."""
        cdef int32_t i, j = self.job[v]
        cdef Job job = self.model.jobs[j]
        cdef const Job* other
        cdef double room = first - job.length - job.release if job.length >= self.width else -1
        cdef double saved, lost, noise
        cdef bint movable, ties, exact = self.model.exact
        cdef Py_ssize_t u, arcs = self.arcs, rank = self.rank[j]
        first, last = first - self.span.high, last - self.span.low
        for u in range(begin, end):
            i = self.job[u]
            other = &self.model.jobs[i]
            movable = (other.length >= self.width) & (other.length <= room)
            saved = extra_cost(&job, first, other.length)
            lost = extra_cost(other, last, job.length)
            noise = self.blur * (job.alpha + job.beta + other.alpha + other.beta)
            ties = (saved == lost) & (exact | (saved == 0)) & (self.rank[i] > rank)
            self.tails[arcs] = u
            arcs += (i != j) & ((movable & ((saved - lost > noise) | ties)) ^ 1)
        self.arcs = arcs

    cdef inline void add(self, Py_ssize_t tail) noexcept nogil:
        self.tails[self.arcs] = tail
        self.arcs += 1

    cdef inline double last_end(self, Py_ssize_t c) noexcept nogil:
        return (self.cells[c] + 1) * self.width - self.grain + self.blur

    cdef inline Py_ssize_t first_from(self, double cell, Py_ssize_t count) noexcept nogil:
        """The place of this cell among the first few, or of the next one."""
        cdef Py_ssize_t c = 0, half
        while count > 1:
            half = count >> 1
            c += half if self.cells[c + half] < cell else 0
            count -= half
        return c + 1
