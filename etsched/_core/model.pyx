"""Algorithm 1: the cost of a job order in closed form, and its start times."""

cimport cython

from fractions import Fraction
from math import ceil

import numpy as np

# Where arithmetic is not exact, costs within this share of each other count as equal.
cdef double TOLERANCE = 1e-9


def frozen(values, dtype=np.float64):
    """Copy `values` into an array that cannot be made writable again."""
    return np.frombuffer(np.asarray(values, dtype).tobytes(), dtype)


@cython.final
cdef class Model:
    """An instance in normalised units, with the weights of its positions. Immutable."""

    def __cinit__(self, processing, release, double alpha, double beta, double gamma, bint whole):
        self.processing = processing = frozen(processing)
        self.release = release = frozen(release)
        self.n = n = len(processing)
        if n == 0 or len(release) != n or not (alpha >= 0 and beta >= 0 and gamma >= 0):
            raise ValueError("a model needs jobs, a release for each, and weights of at least 0")
        self.alpha, self.beta, self.gamma = alpha, beta, gamma
        self.last_release = release.max()
        self.total_processing = processing.sum()
        self.by_release = jobs = frozen(release.argsort(kind="stable"), np.intp)
        self.by_length = frozen(jobs[processing[jobs].argsort(kind="stable")], np.intp)
        if beta > gamma:
            surplus = n * (Fraction(beta) - Fraction(gamma))
            self.head = ceil(surplus / Fraction(beta))
            self.early = ceil(surplus / (Fraction(alpha) + Fraction(beta)))

        position = np.arange(n + 1.0)
        delay = beta * np.minimum(n - position, n - self.head)
        delay[:self.head] = np.maximum(delay[:self.head], n * gamma)
        head = np.minimum(alpha * position, beta * (n - position) - n * gamma)[:n].clip(0)
        head[self.head:] = 0
        length = head + delay[:n]
        self.head_weight, self.delay_weight, self.length_weight = map(frozen, (head, delay, length))
        self.pivot_weight = delay[0] - delay[self.head]
        self.dearest = (
            length.max() * self.total_processing
            + (delay[0] + beta) * (self.last_release + processing.max())
        )
        self.exact = whole and self.dearest < 2.0 ** 53

    cdef double order_cost(self, const Py_ssize_t[::1] order) noexcept nogil:
        # A completion is the work done plus the idle time so far. Apart, the two running values
        # do not wait for each other.
        cdef double done = 0, idle = 0, cost = 0, completions = 0
        cdef Py_ssize_t k, job
        for k in range(self.head):
            job = order[k]
            idle = larger(idle, self.release[job] - done)
            done += self.processing[job]
            cost += self.head_weight[k] * self.processing[job]
        cost += self.pivot_weight * (done + idle)
        for k in range(self.head, self.n):
            job = order[k]
            idle = larger(idle, self.release[job] - done)
            done += self.processing[job]
            completions += done + idle
        return cost + self.beta * completions

    cdef Py_ssize_t[::1] checked(self, order):
        """Return a private copy of `order` that is safe to index with."""
        cdef Py_ssize_t[::1] copy = np.empty(self.n, np.intp)
        cdef unsigned char[::1] seen = bytearray(self.n)
        cdef const Py_ssize_t[:] jobs = order
        if order is None or jobs.shape[0] != self.n or not copy_permutation(jobs, copy, seen, 1):
            raise ValueError("the order is no permutation of the jobs")
        return copy

    cpdef double cutoff(self, double cost) noexcept nogil:
        """The most that a schedule may cost to count as cheaper than `cost`."""
        if self.exact:
            return cost - 1
        return cost * (1 - TOLERANCE) if cost > 0 else -1

    def rounded_down(self, double step):
        """The model with all times cut to multiples of `step`. No order costs more there."""
        processing, release = np.array([self.processing, self.release]) // step * step
        return Model(processing, release, self.alpha, self.beta, self.gamma, self.exact)

    def cost(self, order, Py_ssize_t repeats=1):
        """Return the cost of `order`. Benchmarks repeat the evaluation to time it bare."""
        cdef Py_ssize_t[::1] jobs = self.checked(order)
        cdef volatile double cost = 0
        with nogil:
            for _ in range(repeats):
                cost = self.order_cost(jobs)
        return cost

    def costs(self, const index_t[:, :] orders not None):
        """Return the cost of each row, up to the first that is no permutation."""
        if orders.shape[1] != self.n:
            return np.empty(0)
        result = np.empty(orders.shape[0])
        cdef double[::1] costs = result
        cdef Py_ssize_t[::1] copy = np.empty(self.n, np.intp)
        cdef unsigned char[::1] seen = bytearray(self.n)
        cdef Py_ssize_t row = 0
        with nogil:
            while row < costs.shape[0] and copy_permutation(orders[row], copy, seen, ~row & 1):
                costs[row] = self.order_cost(copy)
                row += 1
        return result[:row]


cdef inline bint copy_permutation(
    const index_t[:] source, Py_ssize_t[::1] copy, unsigned char[::1] seen, unsigned char mark
) noexcept nogil:
    """Copy `source` if it is a permutation, which turns all of `seen` into `mark`.

    Each entry is read once, so another thread that writes to `source` can do no harm.
    """
    cdef Py_ssize_t k, job, n = copy.shape[0]
    cdef unsigned char missing = 0
    for k in range(n):
        job = source[k]
        if <size_t>job >= <size_t>n:
            return False
        seen[job] = mark
        copy[k] = job
    for k in range(n):
        missing |= seen[k] ^ mark
    return not missing


def start_times(
    const double[::1] processing not None, const double[::1] release not None, Py_ssize_t head
):
    """Steps 1 and 3 of Algorithm 1, with the jobs and the result by position."""
    cdef Py_ssize_t k, n = processing.shape[0]
    if release.shape[0] != n or head > n:
        raise ValueError("the arrays and the head do not fit together")
    result = np.empty(n)
    cdef double[::1] start = result
    cdef double free = 0, latest
    with nogil:
        for k in range(n):
            start[k] = larger(free, release[k])
            free = start[k] + processing[k]
        for k in range(head - 2, -1, -1):
            latest = start[k + 1] - processing[k]
            # Rounding must not let a job overlap its successor.
            if latest + processing[k] > start[k + 1]:
                latest -= latest + processing[k] - start[k + 1]
            start[k] = larger(start[k], latest)
    return result
