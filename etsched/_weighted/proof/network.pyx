"""Shortest paths in the network of `network.pxd`, and smaller or stricter copies of it."""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t

import numpy as np

from ..._core.ascent cimport Relaxation
from ..._core.interface cimport larger, smaller
from ..._core.monitor cimport Monitor, count_moves, spend

cdef enum:
    BATCH = 1024  # nodes between two reports of work

WAYS = np.dtype([("best", "f8"), ("second", "f8"), ("through", "i4"), ("job", "i4")])


@cython.final
cdef class Network(Relaxation):
    def __cinit__(
        self, Monitor monitor not None, job, cell, cost, first, tails, tolls, double base
    ):
        self.monitor, self.base, self.nodes = monitor, base, len(job)
        self.job, self.cell, self.cost, self.first, self.tails = job, cell, cost, first, tails
        self.tolls = tolls
        self.magnitude = monitor.cost - 2 * monitor.model.n * np.min(cost)
        self.back = np.empty(self.nodes, WAYS)
        self.reward = np.zeros(monitor.model.n + 1)
        self.trail = np.empty(self.nodes, np.int32)

    @property
    def size(self):
        """About the work of a shortest path, in arcs."""
        return self.tails.shape[0] + 4 * self.nodes

    @property
    def path(self):
        """The nodes of the jobs on the last shortest path."""
        return np.array(self.trail[:self.trail_length])[::-1]

    cdef double relax(self, const double[::1] reward, double[::1] slope) except? -1 nogil:
        cdef Py_ssize_t n = self.monitor.model.n, v, k, first = 1, last
        cdef double total = self.base, size = self.magnitude
        for k in range(n):
            self.reward[k + 1] = reward[k]
            total += reward[k]
            size += fabs(reward[k])
        self.owed = total - 8 * (n + 2) * DBL_EPSILON * size
        self.back[0] = Ways(0, INFINITY, NOBODY, IDLE)
        while first < self.nodes:
            last = min(first + BATCH, self.nodes)
            k = self.first[last] - self.first[first]
            count_moves(self.monitor, last - first, 12 * (last - first) + 3 * k)
            if self.tolls is None:  # so that the compiler makes a loop without them
                for v in range(first, last):
                    self.back[v] = ways_into(self, v, NULL)
            else:
                for v in range(first, last):
                    self.back[v] = ways_into(self, v, &self.tolls[0])
            first = last
        self.trail_length = 0
        if self.back[self.nodes - 1].best < INFINITY:
            trace(self)
        for k in range(self.trail_length):
            slope[self.job[self.trail[k]]] -= 1
        return self.back[self.nodes - 1].best + self.owed

    def through_arcs(self, const double[::1] reward not None):
        """Return the bound that these rewards give, and for each arc that of the paths with it."""
        if reward.shape[0] != self.monitor.model.n:
            raise ValueError("every job needs a reward")
        result = np.empty(self.tails.shape[0])
        cdef double[::1] bounds = result, slope = np.zeros(reward.shape[0])
        cdef Ways[::1] ahead = np.empty(self.nodes, WAYS)  # from just after a node to the sink
        cdef Py_ssize_t v, a
        cdef Ways ways
        cdef double bound, own, onward
        cdef const double* tolls = tolls_of(self)
        with nogil:
            bound = self.relax(reward, slope)
            for v in range(self.nodes):
                ahead[v] = Ways(INFINITY, INFINITY, NOBODY, self.job[v])
            ahead[self.nodes - 1].best = 0
            for v in range(self.nodes - 1, 0, -1):
                ways, own = ahead[v], net_cost(self, v)
                for a in range(self.first[v], self.first[v + 1]):
                    onward = own + avoiding(&ways, ahead[self.tails[a]].job)
                    if tolls != NULL:
                        onward += tolls[a]
                    consider(&ahead[self.tails[a]], onward, ways.job)
                    bounds[a] = avoiding(&self.back[self.tails[a]], ways.job) + onward + self.owed
                spend(self.monitor, 15 + 5 * (self.first[v + 1] - self.first[v]))
        return bound, result

    def through_nodes(self, const double[::1] bounds not None):
        """For each node, the least of the bounds of the arcs into it."""
        if bounds.shape[0] != self.tails.shape[0]:
            raise ValueError("every arc needs a bound")
        result = np.full(self.nodes, INFINITY)
        cdef double[::1] least = result
        cdef Py_ssize_t v, a
        with nogil:
            for v in range(self.nodes):
                for a in range(self.first[v], self.first[v + 1]):
                    least[v] = smaller(least[v], bounds[a])
        return result

    def keep(self, const unsigned char[::1] wanted not None, int32_t once=IDLE):
        """Return the network of the wanted arcs. With a job `once`, its paths use that just once.

        For that a node has two copies, one for each side of the job, as far as both can occur.
        """
        if wanted.shape[0] != self.tails.shape[0]:
            raise ValueError("every arc needs a flag")
        copies = 1 + (once != IDLE)
        origins, firsts = np.zeros((2, copies * self.nodes + 1), np.int32)
        tails = np.empty(copies * np.count_nonzero(wanted) + 1, np.int32)
        tolls = None if self.tolls is None else np.empty(len(tails))
        cdef double[::1] paid = tolls
        cdef const double* old_tolls = tolls_of(self)
        cdef int32_t[::1] origin = origins, first = firsts, tail = tails
        cdef int32_t[:, ::1] copy = np.full((self.nodes, 2), -1, np.int32)
        cdef Py_ssize_t last = 0, nodes = 1, arcs = 0, v, a, side
        cdef bint crosses
        with nogil:
            for v in range(self.nodes if once != IDLE else 0):
                last = v if self.job[v] == once else last
            copy[0, once == IDLE] = 0
            for v in range(1, self.nodes):
                crosses = once != IDLE and self.job[v] == once
                for side in range(v > last or crosses, 2):
                    for a in range(self.first[v], self.first[v + 1]):
                        tail[arcs] = copy[self.tails[a], side - crosses]
                        if old_tolls != NULL:
                            paid[arcs] = old_tolls[a]
                        arcs += (tail[arcs] >= 0) & (wanted[a] != 0)
                    if arcs > first[nodes] or v == self.nodes - 1:
                        copy[v, side], origin[nodes] = nodes, v
                        nodes += 1
                        first[nodes] = arcs
                spend(self.monitor, 30 + 4 * (self.first[v + 1] - self.first[v]))
        kept = origins[:nodes]
        return Network(
            self.monitor,
            np.take(self.job, kept),
            np.take(self.cell, kept),
            np.take(self.cost, kept),
            firsts[:nodes + 1].copy(),
            tails[:arcs].copy(),
            None if tolls is None else tolls[:arcs + 1].copy(),
            self.base,
        )


cdef inline double net_cost(Network net, Py_ssize_t v) noexcept nogil:
    return net.cost[v] - net.reward[net.job[v] + 1]


cdef inline const double* tolls_of(Network net) noexcept nogil:
    if net.tolls is None:
        return NULL
    return &net.tolls[0]


cdef inline double avoiding(const Ways* ways, int32_t job) noexcept nogil:
    """The best way that does not have this job next."""
    return (&ways.best)[ways.through == job]


cdef inline Ways ways_into(Network net, Py_ssize_t v, const double* tolls) noexcept nogil:
    """`consider` all arcs into a node, in a form without branches that are hard to predict."""
    cdef double best = INFINITY, second = INFINITY, cost
    cdef int32_t through = NOBODY, job = net.job[v]
    cdef const Ways* tail
    cdef Py_ssize_t a
    for a in range(net.first[v], net.first[v + 1]):
        tail = &net.back[net.tails[a]]
        cost = avoiding(tail, job)
        if tolls != NULL:
            cost += tolls[a]
        if tail.job != through:
            second = smaller(second, larger(cost, best))
        through = tail.job if cost < best else through
        best = smaller(cost, best)
    cost = net_cost(net, v)
    return Ways(best + cost, second + cost, NOBODY if through == IDLE else through, job)


cdef void trace(Network net) noexcept nogil:
    """Follow the shortest path back from the sink."""
    cdef Py_ssize_t v = net.nodes - 1, a, u, chosen = 0
    cdef int32_t barred = IDLE
    cdef double best, cost
    cdef const double* tolls = tolls_of(net)
    while v:
        best = INFINITY
        for a in range(net.first[v], net.first[v + 1]):
            u = net.tails[a]
            cost = avoiding(&net.back[u], net.job[v]) + (0 if tolls == NULL else tolls[a])
            if cost < best and (net.job[u] != barred or barred == IDLE):
                best, chosen = cost, u
        v, barred = chosen, net.job[v]
        if net.job[v] != IDLE:
            net.trail[net.trail_length] = v
            net.trail_length += 1


cdef inline void consider(Ways* ways, double cost, int32_t through) noexcept nogil:
    """Keep a way if it is one of the best two."""
    if cost < ways.second:
        through = NOBODY if through == IDLE else through
        if cost < ways.best:
            ways.second = ways.second if through == ways.through else ways.best
            ways.best, ways.through = cost, through
        elif through != ways.through:
            ways.second = cost
