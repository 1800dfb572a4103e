"""The index of kinks, which stands in for the jobs on one side of a window."""

cimport cython
from libc.math cimport INFINITY
from libc.stdlib cimport qsort
from libc.string cimport memset

import numpy as np

from ..._core.heap cimport pop, push
from ..._core.interface cimport larger

cdef enum:
    ROWS = 256  # at most; more would outgrow the cache
    RUNS = 64  # parts of the list, each summed ahead; about the root of its length at 1000 jobs


@cython.final
cdef class KinkIndex:
    def __cinit__(self, Py_ssize_t n, int way):
        self.way, self.spacing = way, (n - 1) // ROWS + 1
        self.kinks, self.heap = np.empty(3 * n + 2, "f8,f8,i4,i4"), np.empty(n + 1, "f8,p")
        self.runs = np.empty((min(n, ROWS) + 2, RUNS), "f8,f8")
        self.passed = np.empty(len(self.runs), np.intp)

    cdef void fill(self, const Place[::1] places, const Joint[::1] joints) noexcept nogil:
        """Run the timer's algorithm, in a mirror for suffixes, and keep every kink."""
        cdef Py_ssize_t k, n = places.shape[0] - 1
        cdef const Place* place
        cdef double level, weight
        self.count, self.size = 1, 0
        if self.way > 0:
            for k in range(n):
                place = &places[k]
                level = larger(place.target, joints[k + 1].floor)
                weight = place.alpha + end(self, k, level, place.beta)
                if level > joints[k + 1].floor:
                    start(self, ListedKink(level, weight, k + 1, n))
        else:
            for k in range(n - 1, -1, -1):
                place = &places[k]
                weight = place.beta + end(self, k + 1, place.target, place.alpha)
                if place.target > place.lead:
                    start(self, ListedKink(place.target, weight, 0, k))
                    weight = 0
                # A release gathers all kinks below it into one.
                weight += end(self, k + 1, place.lead, INFINITY)
                start(self, ListedKink(place.lead, weight, 0, k))
        tabulate(self, places)


cdef inline void start(KinkIndex index, ListedKink kink) noexcept nogil:
    if kink.weight > 0:
        index.kinks[index.count] = kink
        push(index.heap, &index.size, -index.way * kink.level, index.count)
        index.count += 1


cdef inline double end(KinkIndex index, int32_t joint, double level, double most) noexcept nogil:
    """End the kinks beyond a level at a joint, up to a weight, and return theirs."""
    cdef double taken = 0
    cdef ListedKink* kink
    while index.size and taken < most and index.heap[0].key < -index.way * level:
        kink = &index.kinks[index.heap[0].job]
        if kink.weight > most - taken:  # only a part of it ends
            kink.weight -= most - taken
            index.kinks[index.count] = ListedKink(kink.level, most - taken, kink.first, kink.last)
            kink, taken = &index.kinks[index.count], most
            index.count += 1
        else:
            taken += kink.weight
            pop(index.heap, &index.size)
        if index.way > 0:
            kink.last = joint
        else:
            kink.first = joint
    return taken


cdef inline void tabulate(KinkIndex index, const Place[::1] places) noexcept nogil:
    """Keep the kinks that some row has, sort them, and sum them for each row."""
    cdef Py_ssize_t k, row, run, count = 1, passed = 0, n = places.shape[0] - 1
    cdef ListedKink kink
    cdef double level, moment
    for k in range(1, index.count):
        kink = index.kinks[k]
        kink.first, kink.last = row_from(index, kink.first), kink.last // index.spacing
        index.kinks[count] = kink
        count += kink.first <= kink.last
    qsort(&index.kinks[1], count - 1, sizeof(ListedKink), compare)
    index.kinks[0].level, index.kinks[count].level = -INFINITY, INFINITY
    index.count, index.bits = count, 0
    while count >> index.bits >= RUNS:
        index.bits += 1
    memset(&index.runs[0, 0], 0, index.runs.shape[0] * RUNS * sizeof(Run))
    for k in range(1 << index.bits, count):  # first what each row adds to the one before
        kink, run = index.kinks[k], k >> index.bits
        moment = kink.weight * (kink.level - index.kinks[run << index.bits].level)
        add(&index.runs[kink.first, run], Run(kink.weight, moment))
        add(&index.runs[kink.last + 1, run], Run(-kink.weight, -moment))
    for row in range(row_from(index, n) + 1):
        for run in range(RUNS):
            add(&index.runs[row + 1, run], index.runs[row, run])
        k = min(n, row * index.spacing)
        level = places[k].level if index.way < 0 else places[k - 1].level if k else 0
        while index.kinks[passed + 1].level <= level:
            passed += 1
        index.passed[row] = passed


cdef inline void add(Run* run, Run more) noexcept nogil:
    run.weight += more.weight
    run.moment += more.moment


cdef int compare(const void* a, const void* b) noexcept nogil:
    cdef double x = (<ListedKink*>a).level, y = (<ListedKink*>b).level
    return (x > y) - (x < y)
