"""The loops over jobs of the fluid relaxation; `fluid.py` explains it."""

cimport cython
from libc.math cimport INFINITY, fabs

import numpy as np

from .._core.interface cimport larger, smaller
from .._core.monitor cimport Monitor, spend
from .model cimport UniformModel

cdef double ROUNDING = 1e-9  # of the terms of a bound: far more than their rounding errors
cdef double SHORTFALL = 0.3  # a bound far below its aim need not be exact
cdef long long TARIFF_WORK = 50_000  # of the Python around a tariff


@cython.final
cdef class JobClasses:
    """The jobs in order of release, each as a mix of two neighbouring class lengths."""

    cdef Monitor monitor
    cdef UniformModel model
    cdef const double[::1] lengths, processing, release, upper_share
    cdef const Py_ssize_t[::1] lower
    cdef readonly double due_date_weight
    cdef readonly double most_early  # the most work that can be done by the due date

    def __cinit__(self, Monitor monitor not None, lengths):
        cdef UniformModel model = monitor.model
        self.monitor, self.model, self.lengths = monitor, model, lengths
        if len(lengths) < 2:
            raise ValueError("there must be at least two classes")
        by_job = np.asarray(model.processing)
        self.processing = processing = by_job[model.by_release]
        self.release = np.asarray(model.release)[model.by_release]
        self.lower = lower = (lengths.searchsorted(processing) - 1).clip(0, len(lengths) - 2)
        self.upper_share = (processing - lengths[lower]) / np.diff(lengths)[lower]
        self.due_date_weight = model.n * model.gamma if model.early else 0
        self.most_early = by_job[model.by_length[model.n - model.early:]].sum()

    def costs(self, nodes, Py_ssize_t early):
        """Earliness at so many nodes, and tardiness at the others, by class and node."""
        # A job ends half its length after its mean time on the machine.
        result = np.add.outer(np.asarray(self.lengths) / 2, nodes)
        result[:, :early] *= -self.model.alpha
        result[:, early:] *= self.model.beta
        return result

    def arrivals(self, const double[::1] nodes not None, double due_date):
        """Count the jobs by class and node."""
        counts = np.zeros((self.lengths.shape[0], check_nodes(nodes)))
        self.spread(counts, nodes, due_date, True)
        return counts

    def flag_early(self, const double[::1] early_count not None, double dither):
        """Flag, by job, the first jobs of each class to be released, up to the class's count.

        Fractions of jobs are carried on from length to length, which keeps the number of early jobs
        and nearly their work. The carry begins at `dither`, from 0 to 1.
        """
        if early_count.shape[0] != self.lengths.shape[0]:
            raise ValueError("every class needs a count")
        result = np.zeros(self.model.n, np.uint8)
        cdef unsigned char[::1] flags = result
        cdef double[::1] room = early_count.copy(), early = np.empty(self.model.n)
        cdef Py_ssize_t k, c, job
        cdef double lower, upper
        for k in range(self.model.n):
            c, upper = self.lower[k], self.upper_share[k]
            lower, upper = smaller(1 - upper, room[c]), smaller(upper, room[c + 1])
            early[self.model.by_release[k]] = lower + upper
            room[c] -= lower
            room[c + 1] -= upper
        for k in range(self.model.n):
            job = self.model.by_length[k]
            dither += early[job]
            flags[job] = dither >= 1
            dither -= flags[job]
        return result

    cdef inline double spread(
        self, double[:, ::1] table, const double[::1] nodes, double due_date, bint counting
    ) except? -1:
        """Add the jobs to a table by class and node, or else sum the table over them.

        A job arrives bit by bit, as if it ran from its release on.
        """
        cdef Py_ssize_t k, g, first = 0, last = nodes.shape[0] - 2
        cdef double start, end, left, share, later, total = 0
        with nogil:
            for k in range(self.model.n):
                start = self.release[k] - due_date
                end = start + self.processing[k]
                while first < last and nodes[first + 1] < start:
                    first += 1
                g, left = first, 1
                while g < last and nodes[g + 1] < end:
                    share = left * (nodes[g + 1] - start) / (end - start)
                    later = locate(nodes, g, (start + nodes[g + 1]) / 2)
                    total += self.visit(table, k, g, later, share, counting)
                    start, left, g = nodes[g + 1], left - share, g + 1
                later = locate(nodes, g, (start + end) / 2)
                total += self.visit(table, k, g, later, left, counting)
            spend(self.monitor, 2 * nodes.shape[0] + 6 * self.model.n)
        return total

    cdef inline double visit(
        self, double[:, ::1] table, Py_ssize_t k, Py_ssize_t g, double later, double share,
        bint counting
    ) noexcept nogil:
        """Divide a share of job k between its two classes, and between node g and the next."""
        cdef double* below = &table[self.lower[k], g]
        cdef double* above = &table[self.lower[k] + 1, g]
        cdef double upper = share * self.upper_share[k], lower = share - upper
        if counting:
            below[0] += lower * (1 - later)
            below[1] += lower * later
            above[0] += upper * (1 - later)
            above[1] += upper * later
            return 0
        return (
            (lower * below[0] + upper * above[0]) * (1 - later)
            + (lower * below[1] + upper * above[1]) * later
        )


@cython.final
cdef class Tariff:
    """Prices of time, and what they bound. The first price holds leftwards.

    `early` and `tardy` each have a row of nodes and a row of prices, which are linear in between.
    """

    cdef JobClasses jobs
    cdef const double[::1] nodes, price
    cdef double[:, ::1] least  # by class and node: cost plus the time's price, there or later

    def __cinit__(self, JobClasses jobs not None, early, tardy):
        cdef Py_ssize_t c, g
        cdef double least
        self.jobs = jobs
        self.nodes, self.price = np.concatenate([early, tardy], axis=1)
        self.least = jobs.costs(self.nodes, len(early[0]))
        for c in range(self.least.shape[0]):
            least = INFINITY
            for g in range(check_nodes(self.nodes) - 1, -1, -1):
                least = smaller(least, self.least[c, g] + jobs.lengths[c] * self.price[g])
                self.least[c, g] = least
        spend(jobs.monitor, TARIFF_WORK + 2 * self.least.shape[0] * self.least.shape[1])

    def bound(self, double first, double last, double aim, double accuracy):
        """A lower bound on the cost for all due dates in a span.

        It may fall short of the best one by `accuracy`, or by a share of the way from there to
        `aim`. All but the due date's own cost can only fall as the due date rises, so each
        evaluation covers the due dates for some way below it.
        """
        cdef double weight = self.jobs.due_date_weight, paid, least, bound
        least = smaller(weight * first + self.paid(first), aim) if first < last else aim
        while True:
            paid = self.paid(last)
            least = smaller(least, weight * last + paid)
            bound = least - larger(accuracy, SHORTFALL * (aim - least))
            if weight * first + paid >= bound or not (bound - paid) / weight < last:
                return smaller(bound, weight * first + paid)
            last = (bound - paid) / weight

    def cost(self, double due_date):
        """A lower bound on the cost at this due date."""
        return self.jobs.due_date_weight * due_date + self.paid(due_date)

    cdef double paid(self, double due_date) except? -1:
        """A lower bound on earliness and tardiness at this due date."""
        cdef UniformModel model = self.jobs.model
        cdef const double[::1] nodes = self.nodes, price = self.price
        cdef double paid = self.jobs.spread(self.least, nodes, due_date, False)
        # Early jobs run without a break, and not before time 0.
        cdef double start = -smaller(due_date, self.jobs.most_early), first, later
        cdef double revenue = larger(0, nodes[0] - start) * price[0]
        cdef Py_ssize_t g
        for g in range(nodes.shape[0] - 1):
            first = larger(start, nodes[g])
            if first < nodes[g + 1]:
                later = locate(nodes, g, (first + nodes[g + 1]) / 2)
                revenue += (nodes[g + 1] - first) * (price[g] * (1 - later) + price[g + 1] * later)
        size = fabs(paid) + revenue + model.alpha * model.total_processing
        return paid - revenue - ROUNDING * size

    def job_values(self, double due_date):
        """About what each job pays, by job."""
        cdef JobClasses jobs = self.jobs
        cdef double[::1] values = np.empty(jobs.model.n)
        cdef double time
        cdef Py_ssize_t k, g
        inner = np.asarray(self.nodes)[1:self.nodes.shape[0] - 1]
        for k in range(jobs.model.n):
            time = jobs.release[k] + jobs.processing[k] / 2 - due_date
            g = inner.searchsorted(time)
            values[jobs.model.by_release[k]] = jobs.visit(
                self.least, k, g, locate(self.nodes, g, time), 1, False
            )
        return np.asarray(values)


cdef Py_ssize_t check_nodes(const double[::1] nodes) except -1:
    if nodes.shape[0] < 2:
        raise ValueError("there must be at least two nodes")
    return nodes.shape[0]


cdef inline double locate(const double[::1] nodes, Py_ssize_t g, double time) noexcept nogil:
    """How far `time` is on the way from node g to the next."""
    if time <= nodes[g] or nodes[g + 1] <= nodes[g]:
        return 0
    return smaller(1, (time - nodes[g]) / (nodes[g + 1] - nodes[g]))
