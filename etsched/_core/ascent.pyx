"""Shor's r-algorithm for the rewards of a relaxation. No bound relies on their being optimal.

It is a subgradient method that contracts space along the difference of successive subgradients,
which damps the zigzag across the ridges of the dual function.
"""

cimport cython
from libc.math cimport INFINITY, sqrt

import numpy as np

from .monitor cimport spend

cdef double CONTRACTION = 0.3  # of lengths along a change of slope
cdef double LONGER = 1.2, SHORTER = 0.95  # for the step, after a long and a short line search
cdef Py_ssize_t STEPS_TO_LONGER = 3, MOST_STEPS = 30  # in one line search


cdef class Relaxation:
    cdef double relax(self, const double[::1] reward, double[::1] slope) except? -1 nogil:
        return INFINITY


@cython.final
cdef class Ascent:
    cdef Py_ssize_t n
    cdef double[:, ::1] metric  # symmetric; it turns a slope into a direction
    cdef double[::1] reward, slope, last_slope, direction, turn
    cdef double shrink  # the metric has yet to lose this times the outer square of `turn`
    cdef double step
    cdef readonly double[::1] best_reward
    cdef readonly double bound  # at `best_reward`
    cdef readonly bint settled  # the solution uses each job once, so no rewards do better

    def __cinit__(self, reward, double step, likeness):
        """`likeness` is positive definite, and says which rewards should move together."""
        self.n, self.step = len(reward), step
        self.metric = np.array(likeness, order="C")
        if self.metric.shape[0] != self.n or self.metric.shape[1] != self.n:
            raise ValueError("the likeness does not fit the rewards")
        self.slope, self.last_slope, self.direction, self.turn = np.zeros((4, self.n))
        self.restart(reward)

    def restart(self, reward):
        """Go on from these rewards, on another relaxation, with the metric learnt so far."""
        self.reward, self.best_reward = np.tile(np.reshape(reward, self.n), (2, 1))
        self.bound, self.settled = -INFINITY, False

    def climb(self, Relaxation relaxation not None, Py_ssize_t steps, double enough):
        """Take so many steps, or fewer if the bound passes `enough`."""
        if relaxation.monitor.model.n != self.n:
            raise ValueError("the rewards do not fit the relaxation")
        cdef double[::1] last_direction = np.empty(self.n)
        with nogil:
            self.evaluate(relaxation)
            self.aim()
            for _ in range(steps):
                if self.settled or self.bound > enough or not self.line_search(relaxation, enough):
                    break
                last_direction[:] = self.direction
                self.aim()
                self.contract(last_direction)
                spend(relaxation.monitor, self.n * self.n // 2)

    cdef int evaluate(self, Relaxation relaxation) except -1 nogil:
        self.slope[:] = 1
        cdef double bound = relaxation.relax(self.reward, self.slope)
        self.settled = dot(self.slope, self.slope) == 0
        if bound > self.bound or self.settled:
            self.bound = max(bound, self.bound)
            self.best_reward[:] = self.reward
        return 0

    cdef bint line_search(self, Relaxation relaxation, double enough) except -1 nogil:
        """Go on in one direction until the slope turns. Return whether there is a direction."""
        cdef Py_ssize_t k, steps = 0
        cdef double norm = sqrt(dot(self.direction, self.slope))
        if not norm > 1e-100:
            return False
        self.last_slope[:] = self.slope
        while steps < MOST_STEPS and self.bound <= enough and dot(self.direction, self.slope) > 0:
            for k in range(self.n):
                self.reward[k] += self.step / norm * self.direction[k]
            self.evaluate(relaxation)
            steps += 1
            if steps % STEPS_TO_LONGER == 0:
                self.step *= LONGER
        if steps == 1:
            self.step *= SHORTER
        return True

    cdef void aim(self) noexcept nogil:
        """Bring the metric up to date, and set `direction` from `slope`."""
        cdef Py_ssize_t i, k
        cdef double factor
        cdef double* row
        self.direction[:] = 0
        for i in range(self.n):
            row, factor = &self.metric[i, 0], self.shrink * self.turn[i]
            if factor:
                for k in range(self.n):
                    row[k] -= factor * self.turn[k]
            factor = self.slope[i]
            if factor:  # most jobs are used once
                for k in range(self.n):
                    self.direction[k] += factor * row[k]
        self.shrink = 0

    cdef void contract(self, const double[::1] last_direction) noexcept nogil:
        """Contract space along the change of slope."""
        cdef Py_ssize_t k
        for k in range(self.n):
            self.turn[k] = self.direction[k] - last_direction[k]
        cdef double along = dot(self.turn, self.slope)
        cdef double square = along - dot(self.turn, self.last_slope)
        if square > 1e-200:
            self.shrink = (1 - CONTRACTION * CONTRACTION) / square
            for k in range(self.n):
                self.direction[k] -= self.shrink * along * self.turn[k]


cdef inline double dot(const double[::1] a, const double[::1] b) noexcept nogil:
    cdef Py_ssize_t k
    cdef double total = 0
    for k in range(a.shape[0]):
        total += a[k] * b[k]
    return total
