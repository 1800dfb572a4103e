"""The cost and the best timing of a job order, with weights by job."""

cimport cython

import numpy as np

from .._core.interface cimport Model, larger, smaller
from .slopes cimport Slopes, add_kink, press

from .._core.interface import frozen

OUTLIER = 5  # times the median
JOB = np.dtype([(name, "f8") for name in ("length", "release", "due", "alpha", "beta")])
KINK = np.dtype([("level", "f8"), ("weight", "f8")])


@cython.final
cdef class WeightedModel(Model):
    """`due` is by job, or None if a common one is to be chosen at `due_date_weight` a unit."""

    def __cinit__(self, processing, release, due, alpha, beta, double due_date_weight, bint whole):
        self.chosen = due is None
        self.due, self.alpha, self.beta = due, alpha, beta = [
            frozen(np.broadcast_to(values, self.n))
            for values in (0 if self.chosen else due, alpha, beta)
        ]
        if not min(due.min(), alpha.min(), beta.min(), due_date_weight) >= 0:
            raise ValueError("a model needs due dates and weights of at least 0")
        self.total_beta = beta.sum()
        self.mean_length = self.total_processing / self.n
        self.mean_weight = usual_weight((alpha + beta) / 2)
        # Python cannot reach this array, so it needs no frozen copy.
        self.jobs = np.stack([self.processing, self.release, due, alpha, beta], 1).ravel().view(JOB)
        self.due_date_weight = due_date_weight if self.chosen else 0
        self.horizon = max(self.last_release, due.max()) + self.total_processing
        if self.chosen and due_date_weight == 0:  # the bounds put a free date past all releases
            self.horizon += self.total_processing
        self.dearest = (alpha.sum() + self.total_beta + self.due_date_weight) * self.horizon
        self.exact = whole and self.dearest < 2.0 ** 53

    def timeline(self, order):
        from .timeline import WeightedTimeline  # which imports this module

        return WeightedTimeline(self, order)

    def timing(self, order):
        cdef Py_ssize_t[::1] jobs = self.checked(order)
        cdef Timer timer = Timer(self)
        with nogil:
            timer.time(&jobs[0])
        level, due = np.asarray(timer.level), np.asarray(self.due)[jobs] + timer.due_date
        done = np.concatenate([[0], np.asarray(self.processing)[jobs].cumsum()])
        lateness = level - (due - done[1:])  # as the timer has it, so that on time is exactly 0
        return done[:self.n] + level, lateness, timer.due_date if self.chosen else None

    def costs(self, const Py_ssize_t[:, ::1] orders not None):
        result = np.empty(orders.shape[0] if orders.shape[1] == self.n else 0)
        cdef double[::1] costs = result
        cdef Timer timer = Timer(self)
        cdef Py_ssize_t[::1] order = np.empty(self.n, np.intp)
        cdef Py_ssize_t[::1] last_seen = np.full(self.n, -1, np.intp)
        cdef Py_ssize_t row = 0
        with nogil:
            while row < costs.shape[0] and copy_checked(&orders[row, 0], order, last_seen, row):
                costs[row] = timer.cost(&order[0])
                row += 1
        return result[:row]


cdef double usual_weight(weights) except -1:
    """A few huge weights, as for jobs that must not be late, say nothing of the others."""
    if not weights.any():
        return 0
    return weights.clip(max=OUTLIER * np.median(weights[weights > 0])).mean()


cdef inline bint copy_checked(
    const Py_ssize_t* given, Py_ssize_t[::1] order, Py_ssize_t[::1] last_seen, Py_ssize_t row
) noexcept nogil:
    """Copy a row if it is a permutation. Another thread that writes to it can then do no harm."""
    cdef Py_ssize_t k, job
    for k in range(order.shape[0]):
        order[k] = job = given[k]
        if <size_t>job >= <size_t>order.shape[0] or last_seen[job] == row:
            return False
        last_seen[job] = row
    return True


@cython.final
cdef class Timer:
    def __cinit__(self, WeightedModel model not None):
        self.model = model
        self.kinks = np.zeros(model.n + 1, KINK)
        self.level, self.later = np.empty(model.n), np.zeros(model.n + 1)

    cdef double cost(self, const Py_ssize_t* order) noexcept nogil:
        """The cost of an order. Each `level` becomes the earliest that is best for its prefix."""
        return around_chosen_date(self, order) if self.model.chosen else to_given_dates(self, order)

    cdef double time(self, const Py_ssize_t* order) noexcept nogil:
        """The cost of an order. `level` becomes its earliest best timing."""
        cdef double cost = self.cost(order)
        cdef Py_ssize_t k
        for k in range(self.model.n - 2, -1, -1):
            self.level[k] = smaller(self.level[k], self.level[k + 1])
        return cost


cdef double around_chosen_date(Timer timer, const Py_ssize_t* order) noexcept nogil:
    """Algorithm 1, in which the head and the due date's position depend on the order."""
    cdef double weight = timer.model.due_date_weight, before = 0
    cdef double done = 0, level = 0, cost = 0, early_work = 0
    cdef Py_ssize_t n = timer.model.n, head = 0, k
    cdef const Job* job
    cdef double* later = &timer.later[0]
    for k in range(n - 1, -1, -1):  # subtracting from the total would lose the small weights
        later[k] = later[k + 1] + timer.model.jobs[order[k]].beta
    # The head goes on while the jobs from here on gain more by a later due date than it costs.
    while head < n and (later[head] > weight or head == 0):
        job = &timer.model.jobs[order[head]]
        level = larger(level, job.release - done)
        done += job.length
        if weight + before < later[head] or head == 0:
            early_work = done
            cost += before * job.length
        before += job.alpha
        cost += job.beta * (done - early_work)
        head += 1
    timer.level[:head] = level
    timer.due_date = early_work + level
    for k in range(head, n):
        job = &timer.model.jobs[order[k]]
        timer.level[k] = level = larger(level, job.release - done)
        done += job.length
        cost += job.beta * ((done - early_work) + (level - timer.level[0]))
    return cost + weight * timer.due_date


cdef double to_given_dates(Timer timer, const Py_ssize_t* order) noexcept nogil:
    """Carry the cost of the prefix, a convex function of the last level allowed, as its kinks."""
    cdef Slopes prefix = Slopes(&timer.kinks[0], 0)
    cdef double done = 0, floor = 0, cost = 0, target, taken
    cdef Py_ssize_t k
    cdef const Job* job
    for k in range(timer.model.n):
        job = &timer.model.jobs[order[k]]
        floor = larger(floor, job.release - done)
        done += job.length
        target = job.due - done
        # A tardy job pushes the prefix down, from kink to kink, until they outweigh it.
        taken = press(&prefix, job.beta, larger(target, floor), target, &cost)
        if target <= floor:
            cost += (job.beta - taken) * (floor - target)
        elif job.alpha + taken > 0:
            add_kink(&prefix, target, job.alpha + taken)
        if prefix.size and prefix.kinks[0].level <= floor:
            prefix.size = 0
        timer.level[k] = prefix.kinks[0].level if prefix.size else floor
    return cost
