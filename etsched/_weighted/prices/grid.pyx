"""Prices for a few jobs on one machine, in less time than `Prices` spends on calls from Python.

Lengths are rounded to a grid, and the cheapest row of jobs through it, with any job any number of
times, gets rewards that make it use each about once. What a later start costs that row is the price
of time. The rounding can make these prices poor, but no prices make a bound wrong.
"""

cimport cython
from libc.math cimport INFINITY, ceil, rint

import numpy as np

from ..._core.ascent cimport Relaxation
from ..._core.interface cimport larger, smaller
from ..._core.monitor cimport Monitor, count_moves
from ..cost cimport Job, Terms, cost_at, next_allowed
from ..model cimport WeightedModel, terms_of

from ..._core.ascent import Ascent

cdef double CELLS_PER_JOB = 8  # to a mean length


def grid_prices(Monitor monitor not None):
    """Return nodes and prices, as `Tariff` takes them. The due dates must be given."""
    cdef Grid grid = Grid(monitor)
    cdef Py_ssize_t n = monitor.model.n, g, i, k
    likeness, price = np.empty((n, n)), np.empty((1, grid.size))
    cdef double[:, ::1] alike = likeness, prices = price
    cdef double mean = grid.model.mean_length / grid.width
    for i in range(n):  # all jobs pay about the same price for their time
        for k in range(n):
            alike[i, k] = grid.length[i] * grid.length[k] / (mean * mean) + (i == k) / 3.0
    ascent = Ascent(np.zeros(n), monitor.cost / (2 * n), likeness)
    ascent.climb(grid, 3 * n // 2, monitor.cost)
    grid.relax(ascent.best_reward, np.empty(n))
    for g in range(grid.size):
        prices[0, g] = (grid.rest[g + 1] - grid.rest[g]) / grid.width
    return np.arange(grid.size + 1) * grid.width, price


@cython.final
cdef class Grid(Relaxation):
    cdef WeightedModel model
    cdef Py_ssize_t size
    cdef double width
    cdef Py_ssize_t[::1] length  # by job, in cells
    cdef double[:, ::1] cost  # by the cell of its start, and job
    cdef double[::1] rest  # the least net cost of a row from each cell on

    def __cinit__(self, Monitor monitor not None):
        self.monitor, self.model = monitor, monitor.model
        cdef Py_ssize_t n = self.model.n, g, j
        cdef const Job* job
        cdef const Terms* terms
        cdef double end
        self.width = larger(self.model.mean_length, self.model.horizon / (4 * n)) / CELLS_PER_JOB
        if self.model.whole_times:
            self.width = ceil(self.width)
        self.size = <Py_ssize_t>(self.model.horizon / self.width) + 1
        self.length, self.cost = np.empty(n, np.intp), np.empty((self.size, n))
        self.rest = np.zeros(2 * self.size + 2)
        for j in range(n):
            job, terms = &self.model.jobs[j], terms_of(self.model, j)
            self.length[j] = <Py_ssize_t>larger(1, rint(job.length / self.width))
            for g in range(self.size):
                end = larger(g * self.width, job.release) + job.length
                self.cost[g, j] = cost_at(job, terms, next_allowed(job, terms, end))
                if (g + 0.5) * self.width < job.release:
                    self.cost[g, j] = INFINITY

    cdef double relax(self, const double[::1] reward, double[::1] slope) except? -1 nogil:
        cdef Py_ssize_t n = self.model.n, g, j
        cdef double best, total = 0
        count_moves(self.monitor, self.size, 2 * n * self.size)
        for g in range(self.size - 1, -1, -1):
            best = INFINITY
            for j in range(n):
                best = smaller(best, self.net(g, j, reward))
            self.rest[g] = smaller(best, self.rest[g + 1])
        g = 0
        while g < self.size:
            if self.rest[g] == self.rest[g + 1]:
                g += 1
                continue
            j = 0
            while j < n - 1 and self.net(g, j, reward) != self.rest[g]:
                j += 1
            slope[j] -= 1
            g += self.length[j]
        for j in range(n):
            total += reward[j]
        return total + self.rest[0]

    cdef inline double net(
        self, Py_ssize_t g, Py_ssize_t j, const double[::1] reward
    ) noexcept nogil:
        return (self.cost[g, j] - reward[j]) + self.rest[g + self.length[j]]
