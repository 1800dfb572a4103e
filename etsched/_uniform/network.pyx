"""Shortest paths in the network of `network.pxd`, and the removal of states that cannot pay."""

cimport cython
from cpython.pyport cimport PY_SSIZE_T_MAX
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, ceil, fabs

import numpy as np

from .._core.ascent cimport Relaxation
from .._core.interface cimport cutoff, larger, smaller
from .._core.monitor cimport Monitor, count_moves, spend
from .model cimport UniformModel
from .passes cimport advance, retreat, trace, trim

ROW = np.dtype([(name, np.intp) for name in ("first", "last", "base")])
JOB = np.dtype([(name, np.intp) for name in ("shortest", "longest", "release", "soonest")])

cdef Py_ssize_t TRAIL = 64  # paths: enough to show what the ascent is torn between


def free_time(UniformModel timing not None):
    """No job ends this late right behind one that began before the last release."""
    return timing.last_release + 2 * np.max(timing.processing)


@cython.final
cdef class Network(Relaxation):
    def __cinit__(self, Monitor monitor not None, UniformModel timing not None, Py_ssize_t room):
        cdef UniformModel model = monitor.model
        n = model.n
        if timing.n != n:
            raise ValueError("the times do not fit the model")
        self.monitor, self.model, self.timing, self.room = monitor, model, timing, room
        self.longest = np.max(timing.processing)
        jobs = np.asarray(model.by_length)
        self.longest_first = jobs[(-np.asarray(model.processing)[jobs]).argsort(kind="stable")]
        self.jobs = np.zeros(n, JOB)
        self.arcs = self.arc_array = np.zeros((n + 1, n), ROW)
        self.arc_array["last"] = -1
        self.joints = np.zeros(n + 1, ROW)
        self.ranked, self.counts = np.zeros((n + 1, n), np.intp), np.zeros(n + 1, np.intp)
        self.path, self.path_end = np.zeros((2, n), np.intp)
        self.near = np.zeros((2, n, n), np.intp)
        self.trail = np.zeros((TRAIL, n))
        self.reach = self.rest = np.empty(0)
        self.reward = np.zeros(n)

    def load(self, const double[:, :, :] windows not None, double cell):
        """Take the states that overlap these windows. Return whether they fit in the room.

        A window has a time from which, and one before which, a job may end at a position.
        """
        cdef Py_ssize_t n = self.model.n, k, job
        cdef double length, release, first, end
        if windows.shape[0] != 2 or windows.shape[1] != n or windows.shape[2] != n:
            raise ValueError("the windows do not fit the network")
        if not (cell > 0 and self.timing.horizon / cell < 2.0 ** 53):
            raise ValueError("the cells do not fit the model")
        if self.timing.horizon / cell > PY_SSIZE_T_MAX / 4:  # which only 32 bits can cause
            return False
        self.cell, self.free = cell, int(free_time(self.timing) / cell) + 2
        for job in range(n):
            length, release = self.timing.processing[job] / cell, self.timing.release[job] / cell
            self.jobs[job] = Job(
                <Py_ssize_t>length,
                <Py_ssize_t>ceil(length),
                <Py_ssize_t>release,
                <Py_ssize_t>(release + length),
            )
        for k in range(n):
            for job in range(n):
                first = larger(windows[0, k, job] / cell, self.jobs[job].soonest)
                end = windows[1, k, job] / cell
                self.arcs[k, job].first = <Py_ssize_t>smaller(first, self.free)
                self.arcs[k, job].last = -1
                if first < end:
                    self.arcs[k, job].last = <Py_ssize_t>ceil(smaller(end, self.free + 1)) - 1
        spend(self.monitor, 10 * n * n)
        survey(self)
        self.whole = True
        needed = lay_out(self)
        if needed > self.room:
            self.whole = False
            needed = lay_out(self)
        if self.reach.shape[0] < needed <= self.room:
            self.reach = self.rest = None  # the old and the new would not fit together
            self.reach, self.rest = np.empty((2, min(2 * int(needed), self.room)))
        return needed <= self.room

    def windows(self):
        """What is left of the windows, in the form that `load` takes."""
        arcs = self.arc_array[:self.model.n]
        return in_times(self, arcs["first"], arcs["last"])

    def core(self):
        """The windows of the paths that the last `tighten` found to be short."""
        return in_times(self, np.asarray(self.near[0]), np.asarray(self.near[1]))

    def recent_paths(self):
        """The completions on the latest paths of an ascent, by path and position."""
        return np.array(self.trail[:min(self.paths, TRAIL)])

    def forget(self):
        """Empty `recent_paths`."""
        self.paths = 0

    def tighten(self, const double[::1] reward not None, double share=1):
        """Return the bound that these rewards give, and remove the states that cannot pay.

        Paths count as short within this share of the way from the bound to the best cost.
        """
        cdef double bound, most = cutoff(self.model, self.monitor.cost)
        if reward.shape[0] != self.model.n:
            raise ValueError("every job needs a reward")
        with nogil:
            bound = self.shortest_path(reward)
            if bound <= most:
                self.prune(bound + share * (most - bound))
        return bound

    cdef double relax(self, const double[::1] reward, double[::1] slope) except? -1 nogil:
        if not self.whole:
            raise ValueError("the network is too large to trace its paths")
        cdef double bound = self.shortest_path(reward)
        cdef Py_ssize_t k, row = self.paths % TRAIL
        if bound < INFINITY:
            for k in range(self.model.n):
                slope[self.path[k]] -= 1
                self.trail[row, k] = self.path_end[k] * self.cell
            self.paths += 1
        return bound

    cdef double shortest_path(self, const double[::1] reward) except? -1 nogil:
        """Return the bound that these rewards give. Set `reach`, and `path` if `whole`."""
        cdef Py_ssize_t n = self.model.n, k, t, end = 0
        cdef double total = 0, size = 0, best = INFINITY
        for k in range(n):
            self.reward[k] = reward[k]
            total += reward[k]
            size = max(size, fabs(reward[k]))
        self.total_reward = total - 8 * (n + 2) * DBL_EPSILON * (n * size + self.monitor.cost)
        for k in range(n + 1):
            count_moves(self.monitor, self.counts[k], 0)
            advance(self, k)
        for t in range(self.joints[n].first, self.joints[n].last + 1):
            if self.reach[self.joints[n].base + t] < best:
                best, end = self.reach[self.joints[n].base + t], t
        if best < INFINITY and self.whole:
            trace(self, end)
        return best + self.total_reward

    cdef int prune(self, double limit) except -1 nogil:
        """After a finite `shortest_path`: set `rest`, shrink the windows to the paths that could
        beat the best schedule, and note those of the paths that cost at most `limit`."""
        cdef Py_ssize_t k
        self.near[0, :, :] = self.free + 1
        self.near[1, :, :] = -1
        for k in range(self.model.n, 0, -1):
            retreat(self, k)
            trim(self, k - 1, limit)
        survey(self)
        return 0


cdef in_times(Network net, first, last):
    windows = np.array([first, last + 1]) * net.cell
    windows[1, last == net.free] = INFINITY
    windows[:, first > last] = [[INFINITY], [-INFINITY]]
    return windows


cdef void survey(Network net) noexcept nogil:
    """Count the arcs and states, and set `ranked` and the spans of the joints."""
    cdef Py_ssize_t n = net.model.n, k, a, job
    cdef const Py_ssize_t* priority
    cdef Row* joint
    cdef Row before
    net.size = net.states = 0
    for k in range(n + 1):
        priority = &net.model.by_length[0]
        if 0 < k < n and net.model.length_weight[k - 1] < net.model.length_weight[k]:
            priority = &net.longest_first[0]
        joint = &net.joints[k]
        joint.first, joint.last, net.counts[k] = net.free + 1, -1, 0
        for a in range(n):
            job = priority[a]
            before = net.arcs[k - 1 if k else n, job]
            if is_open(before):
                joint.first = min(joint.first, before.first)
                joint.last = max(joint.last, before.last)
                net.size += 1
                net.states += before.last - before.first + 1
            if is_open(before) or is_open(net.arcs[k, job]):
                net.ranked[k, net.counts[k]] = job
                net.counts[k] += 1
    net.monitor.work += 2 * n * n


cdef double lay_out(Network net) noexcept:
    """Give every row its place, and return how many values they take."""
    cdef Py_ssize_t n = net.model.n, k
    cdef double used = 1, start, largest = 0  # which cannot overflow
    for k in range(n + 1):
        place(net, &net.joints[k], &used)
    if net.whole:
        for k in range(n):
            place_arcs(net, k, &used)
        return used
    for parity in range(2):  # a pass needs only two positions at a time
        start = max(used, largest)
        for k in range(parity, n, 2):
            used = start
            place_arcs(net, k, &used)
            largest = max(largest, used)
    return largest


cdef inline void place_arcs(Network net, Py_ssize_t k, double* used) noexcept:
    """In the order in which a pass comes to them."""
    cdef Py_ssize_t a
    for a in range(net.counts[k]):
        place(net, &net.arcs[k, net.ranked[k, a]], used)


cdef inline void place(Network net, Row* row, double* used) noexcept:
    if is_open(row[0]):
        row.base = <Py_ssize_t>min(used[0], net.room) - row.first
        used[0] += row.last - row.first + 1
