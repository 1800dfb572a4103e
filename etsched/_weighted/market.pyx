"""Prices of machine time: the loops of the relaxation that `prices.py` explains.

Time is a row of cells, each with a price. A job *pays* its charge plus the price of the time that
it takes. That is piecewise linear in its start, so its least payment is at one of a few *options*.
"""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, floor
from libc.stdint cimport int32_t

import numpy as np

from .._core.interface cimport larger, smaller
from .._core.monitor cimport Monitor, spend
from .cost cimport Job, Span, charge
from .model cimport WeightedModel

cdef double MOMENTUM = 0.75  # more overshoots while the options are fresh, and less is slow


cdef struct Cell:
    double start, price
    double before  # the price of all earlier time
    double begun, part  # jobs that begin here less those that end, and the time that they leave


cdef struct Option:
    double charge
    int32_t first, last  # the cells in which the job starts and ends
    float into_first, into_last


cdef struct Point:
    double start, end, payment
    int32_t first, last


CELL = np.dtype([(name, "f8") for name in ("start", "price", "before", "begun", "part")])
OPTION = np.dtype(
    [("charge", "f8"), ("first", "i4"), ("last", "i4"), ("into_first", "f4"), ("into_last", "f4")]
)
POINT = np.dtype(
    [("start", "f8"), ("end", "f8"), ("payment", "f8"), ("first", "i4"), ("last", "i4")]
)


@cython.final
cdef class Market:
    """`nodes` are the borders of the cells. They run from 0 to the horizon or beyond."""

    cdef Monitor monitor
    cdef WeightedModel model
    cdef Span span
    cdef Py_ssize_t size
    cdef Cell[::1] cells  # and one more, for the last border
    cdef Point[::1] points  # one job's payments, from `scan`
    cdef const Py_ssize_t[::1] jobs  # those that have options
    cdef Option[::1] options
    cdef Py_ssize_t[::1] first_option
    cdef double[::1] length  # of each of those jobs
    cdef double[::1] chance
    cdef readonly double[::1] price, load  # by cell
    cdef readonly double[::1] least  # the least payment of each job, from `bound`

    def __cinit__(self, Monitor monitor not None, nodes, price, double low, double high):
        if not (len(nodes) == len(price) + 1 > 1 and (np.diff(nodes) > 0).all()):
            raise ValueError("the nodes must rise, and have a price between each two")
        self.monitor, self.model, self.span = monitor, monitor.model, Span(low, high)
        self.size = len(price)
        self.cells = cells = np.zeros(len(nodes), CELL)
        cells["start"], cells["price"][:self.size] = nodes, price
        self.price, self.load = np.array([price, price])
        self.points = np.zeros(2 * len(nodes) + 2, POINT)
        self.least = np.zeros(self.model.n)
        self.jobs = np.zeros(0, np.intp)
        self.add_up()

    def choose(self, const Py_ssize_t[::1] jobs not None, double margin, Py_ssize_t most):
        """Give these jobs up to `most` options, within `margin` a unit of length of their best."""
        if not (most > 1 and 0 <= np.min(jobs) <= np.max(jobs) < self.model.n):
            raise ValueError("there is no such job, or no room for options")
        self.options = np.empty(len(jobs) * most, OPTION)  # pages that stay unused cost nothing
        self.first_option = np.zeros(len(jobs) + 1, np.intp)
        self.chance, self.length = np.empty(most), np.take(self.model.processing, jobs)
        self.jobs = jobs[:0]
        cdef Py_ssize_t k
        with nogil:
            for k in range(jobs.shape[0]):
                self.first_option[k + 1] = self.add_options(jobs[k], self.first_option[k], margin)
        self.jobs = jobs

    def settle(self, double temperature, double radius, Py_ssize_t rounds):
        """Raise the price where the options want more time than there is, and lower it elsewhere.

        This is Sinkhorn's step with Nesterov's momentum. The jobs with options stand for all. No
        price moves by more than `radius`, beyond which other options would matter.
        """
        cdef double[::1] origin = self.price.copy()
        cdef Py_ssize_t g
        cdef double width, price
        cdef bint moved
        with nogil:
            for _ in range(rounds):
                self.find_load(temperature)
                moved = False
                for g in range(self.size):
                    width = self.cells[g + 1].start - self.cells[g].start
                    # Close to the logarithm of the load over the width, and bounded.
                    price = 2 * temperature * (self.load[g] - width) / (self.load[g] + width)
                    price = larger(0, self.cells[g].price + price)
                    price = min(max(price, origin[g] - radius), origin[g] + radius)
                    self.cells[g].price = larger(0, price + MOMENTUM * (price - self.price[g]))
                    moved |= price != self.price[g]
                    self.price[g] = price
                self.add_up()
                if not moved:
                    break
            for g in range(self.size):
                self.cells[g].price = self.price[g]
            self.add_up()

    def quantiles(self, double temperature, const double[:, ::1] shares not None):
        """For each job and each of its rising `shares`, that quantile of its mean busy time."""
        if shares.shape[0] != self.model.n:
            raise ValueError("every job needs a row of shares")
        result = np.zeros((shares.shape[0], shares.shape[1]))
        cdef double[:, ::1] times = result
        cdef Py_ssize_t k, q, o, job, first, count
        cdef double total, reached
        cdef Option* option
        with nogil:
            for k in range(self.jobs.shape[0]):
                job, first = self.jobs[k], self.first_option[k]
                count, total = self.first_option[k + 1] - first, self.weigh(k, temperature)
                o, reached = 0, self.chance[0]
                for q in range(shares.shape[1]):
                    while reached < shares[job, q] * total and o + 1 < count:
                        o += 1
                        reached += self.chance[o]
                    option = &self.options[first + o]
                    times[job, q] = self.cells[option.first].start + option.into_first
                    times[job, q] += self.model.jobs[job].length / 2
                spend(self.monitor, 8 * (count + shares.shape[1]))
        return result

    def bound(self):
        """Return a bound on the schedules of the span, and set `least`."""
        cdef double paid = self.model.due_date_weight * self.span.low, size = paid, least
        cdef Py_ssize_t job, k
        with nogil:
            for job in range(self.model.n):
                least = INFINITY
                for k in range(self.scan(&self.model.jobs[job], 0, 1)):
                    least = smaller(least, self.points[k].payment)
                self.least[job] = least
                paid += least
                size += fabs(least)
        return paid - self.cells[self.size].before - self.rounding(size)

    def bounds(self, const double[::1] dates not None):
        """With the prices moved along to each of some rising due dates, return bounds on the cost
        of earliness and tardiness. For that the cells must begin before time 0."""
        result = np.zeros(dates.shape[0])
        cdef double[::1] paid = result
        cdef Py_ssize_t count = dates.shape[0], j, k, d
        cdef double end, least, share, time
        cdef Point* points = &self.points[0]
        cdef Job job
        with nogil:
            for j in range(self.model.n if count else 0):
                job = self.model.jobs[j]
                time = job.release + job.length + self.span.high
                job.release += self.span.high - dates[count - 1]
                k = self.scan(&job, INFINITY, self.points.shape[0]) - 1
                least = points[k].payment
                for d in range(count):
                    end = time - dates[d]
                    while k and points[k - 1].end >= end:
                        k -= 1
                        least = smaller(least, points[k].payment)
                    if k and points[k].end > end:
                        share = (points[k].end - end) / (points[k].end - points[k - 1].end)
                        share *= points[k - 1].payment - points[k].payment
                        least = smaller(least, points[k].payment + share)
                    paid[d] += least
                spend(self.monitor, 8 * count)
            for d in range(count):
                time = self.span.high - dates[d]
                paid[d] += self.price_until(self.locate(time), time) - self.cells[self.size].before
        return result - self.rounding(np.abs(result).max(initial=0) + self.cells[self.size].before)

    def windows(self, double slack):
        """After `bound`: rows of a job, and a first and last end between which it pays at most
        `slack` more than its least."""
        cdef Py_ssize_t job, k, count
        cdef double most, first = 0, last
        cdef Point* points = &self.points[0]
        rows = []
        for job in range(self.model.n):
            most = self.least[job] + slack
            count = self.scan(&self.model.jobs[job], slack, self.points.shape[0])
            for k in range(count):
                if points[k].payment > most:
                    continue
                if k == 0 or points[k - 1].payment > most:
                    first = crossing(points[k], points[max(k - 1, 0)], most)
                if k + 1 == count or points[k + 1].payment > most:
                    last = crossing(points[k], points[min(k + 1, count - 1)], most)
                    rows.append((job, first, last))
        return np.array(rows).reshape(-1, 3)

    def surcharges(self, const int32_t[::1] jobs not None, const double[::1] ends not None):
        """After `bound`: how much more than its least each of some jobs pays if it ends then."""
        if jobs.shape[0] != ends.shape[0] or not 0 <= np.min(jobs) <= np.max(jobs) < self.model.n:
            raise ValueError("there is no such job, or it has no end")
        result = np.empty(jobs.shape[0])
        cdef double[::1] extra = result
        cdef Py_ssize_t k
        cdef double start
        cdef const Job* job
        with nogil:
            for k in range(jobs.shape[0]):
                job = &self.model.jobs[jobs[k]]
                start = ends[k] - job.length
                extra[k] = charge(job, NULL, ends[k], self.span) - self.least[jobs[k]]
                extra[k] += self.price_until(self.locate(ends[k]), ends[k])
                extra[k] -= self.price_until(self.locate(start), start)
                spend(self.monitor, 50)
        return result

    cdef double rounding(self, double paid):
        """More than floating point can have added to a bound, given its payments without signs."""
        cdef double size = (self.model.n + self.size) * (paid + 2 * self.cells[self.size].before)
        if not self.model.exact:  # then the times themselves are rounded
            size += self.model.dearest + self.model.n * np.max(self.price) * self.model.horizon
        return 8 * DBL_EPSILON * size

    cdef void add_up(self) noexcept nogil:
        cdef Py_ssize_t g
        for g in range(self.size):
            self.cells[g + 1].before = self.price_until(g, self.cells[g + 1].start)

    cdef inline double price_until(self, Py_ssize_t g, double time) noexcept nogil:
        return self.cells[g].before + self.cells[g].price * (time - self.cells[g].start)

    cdef inline Py_ssize_t locate(self, double time) noexcept nogil:
        cdef Py_ssize_t g = 0, count = self.size, half
        while count > 1:
            half = count >> 1
            g += half if self.cells[g + half].start <= time else 0
            count -= half
        return g

    cdef Py_ssize_t scan(self, const Job* job, double margin, Py_ssize_t free) except -1 nogil:
        """Fill `points` with the kinks of a job's payment, as far as it may be within `margin` of
        its least, but for no more than so many `free` ones past the due date. Return how many."""
        cdef double due = job.due + self.span.high, cost, payment, border
        cdef double start = larger(job.release, due - job.length)
        cdef double end = larger(job.release + job.length, due)
        cdef double most = margin + charge(job, NULL, end, self.span)
        most += self.price_until(self.locate(end), end)
        most -= self.price_until(self.locate(start), start)
        if job.alpha > 0:  # any sooner, the charge alone is too much
            border = job.due + self.span.low - (most + 1e-3 * fabs(most)) / job.alpha
            end = smaller(end, floor(border))
        if job.alpha == 0 or end <= job.release + job.length:
            start, end = job.release, job.release + job.length
        else:
            start = end - job.length
        cdef Py_ssize_t first = self.locate(start), last = self.locate(end), count = 0
        while True:
            cost = charge(job, NULL, end, self.span)
            payment = cost + (self.price_until(last, end) - self.price_until(first, start))
            most = smaller(most, payment + margin)
            self.points[count] = Point(start, end, payment, first, last)
            count += 1
            if end >= due:
                free -= payment <= cost
                if cost > most or not free or end >= self.cells[self.size].start:
                    break
            border = self.cells[last + 1].start
            border = smaller(border, due) if end < due else border
            start = self.cells[first + 1].start
            if start + job.length <= border:
                end = start + job.length
            else:
                start, end = border - job.length, border
            first += first + 1 < self.size and self.cells[first + 1].start <= start
            last += last + 1 < self.size and self.cells[last + 1].start <= end
            if count == self.points.shape[0]:
                break
        spend(self.monitor, 200 + 14 * count)
        return count

    cdef Py_ssize_t add_options(self, Py_ssize_t j, Py_ssize_t at, double margin) except -1 nogil:
        """Write a job's options from `at` on, thinned evenly if need be. Return where they end."""
        cdef const Job* job = &self.model.jobs[j]
        cdef Py_ssize_t room = self.chance.shape[0], k, best = 0, close = 0, turn
        margin *= job.length
        cdef Py_ssize_t count = self.scan(job, margin, room)
        cdef Point* point
        for k in range(count):
            best = k if self.points[k].payment < self.points[best].payment else best
        cdef double most = self.points[best].payment + margin
        for k in range(count):
            close += self.points[k].payment <= most
        turn = j % close  # so that like jobs keep different options
        for k in range(count):
            point = &self.points[k]
            if point.payment <= most:
                turn += room - 1
                if turn >= close or k == best:
                    turn %= close
                    self.options[at] = Option(
                        charge(job, NULL, point.end, self.span),
                        point.first,
                        point.last,
                        point.start - self.cells[point.first].start,
                        point.end - self.cells[point.last].start,
                    )
                    at += 1
        return at

    cdef inline double weigh(self, Py_ssize_t k, double temperature) noexcept nogil:
        """Set the `chance` of each option of the k-th job, but for a factor. Return their sum."""
        cdef Option* options = &self.options[self.first_option[k]]
        cdef Py_ssize_t count = self.first_option[k + 1] - self.first_option[k], o
        cdef double* chance = &self.chance[0]
        cdef double least = INFINITY, total = 0, odds
        cdef double scale = 1 / (32 * temperature * self.length[k] + 1e-300)
        cdef Cell* first
        cdef Cell* last
        for o in range(count):
            first, last = &self.cells[options[o].first], &self.cells[options[o].last]
            chance[o] = options[o].charge + (last.before - first.before) + (
                last.price * options[o].into_last - first.price * options[o].into_first
            )
            least = smaller(least, chance[o])
        for o in range(count):
            odds = 1 / (1 + (chance[o] - least) * scale)  # its 32nd power is near the exponential
            odds *= odds
            odds *= odds
            odds *= odds
            odds *= odds
            chance[o] = odds * odds
        for o in range(count):
            total += chance[o]
        return total

    cdef int find_load(self, double temperature) except -1 nogil:
        """Set the time that the jobs want in each cell."""
        cdef double jobs = self.model.n / <double>self.jobs.shape[0], scale, share, running = 0
        cdef Py_ssize_t k, o, g
        cdef Option* options
        for g in range(self.size):
            self.cells[g].begun = self.cells[g].part = 0
        for k in range(self.jobs.shape[0]):
            scale = jobs / self.weigh(k, temperature)
            options = &self.options[self.first_option[k]]
            for o in range(self.first_option[k + 1] - self.first_option[k]):
                share = self.chance[o] * scale
                self.cells[options[o].first].begun += share
                self.cells[options[o].first].part -= share * options[o].into_first
                self.cells[options[o].last].begun -= share
                self.cells[options[o].last].part += share * options[o].into_last
            spend(self.monitor, 40 + 12 * (self.first_option[k + 1] - self.first_option[k]))
        for g in range(self.size):
            running += self.cells[g].begun
            self.load[g] = larger(
                0, running * (self.cells[g + 1].start - self.cells[g].start) + self.cells[g].part
            )
        return spend(self.monitor, 10 * self.size)


cdef inline double crossing(Point below, Point above, double payment) noexcept:
    """The end between two points at which a job pays so much, if they differ."""
    if above.payment <= payment:
        return below.end
    cdef double share = (payment - below.payment) / (above.payment - below.payment)
    return below.end + share * (above.end - below.end)
