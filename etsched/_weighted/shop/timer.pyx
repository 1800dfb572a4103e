"""The best timing of a plan in a shop, where costs jump; docs/model.md derives it."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t
from libc.stdlib cimport free

import numpy as np

from ..._core.interface cimport larger, smaller
from ..cost cimport Change, Job, Terms, change, last_allowed, next_allowed
from ..pieces cimport Piece, append, extend
from ..slopes cimport Slopes, add_job

KINK = np.dtype("f8,f8")


@cython.final
cdef class ShopTimer:
    """A cost is infinite if memory has run out."""

    def __cinit__(self, Shop shop not None):
        self.shop = shop
        self.first_end, self.grouped, self.places = np.empty((3, shop.n + 1), np.intp)
        self.soonest, self.grouped_end = np.empty((2, shop.n))
        self.kinks = np.empty(shop.n + 1, KINK)
        self.first = np.empty(shop.m + 2, np.intp)

    def __dealloc__(self):
        free(self.before.items)
        free(self.after.items)
        free(self.ends.items)

    cdef double plan(self, const Py_ssize_t* tasks, Py_ssize_t count, double* end) noexcept nogil:
        """`line` for the tasks of all machines, mixed in any way."""
        if self.shop.m == 1:
            return self.line(tasks, count, end)
        cdef Py_ssize_t k, first
        cdef double cost = 0
        self.group(tasks, count)
        for k in range(self.shop.m):
            first = self.first[k]
            if first < self.first[k + 1]:
                cost += self.line(
                    &self.grouped[first], self.first[k + 1] - first,
                    NULL if end == NULL else &self.grouped_end[first],
                )
        for k in range(0 if end == NULL else count):
            end[self.places[k]] = self.grouped_end[k]
        return cost

    cdef void group(self, const Py_ssize_t* tasks, Py_ssize_t count) noexcept nogil:
        """Sort tasks by machine into `grouped`, with their old `places`. Those of machine k begin
        at `first[k]`."""
        cdef Py_ssize_t k, i
        self.first[:] = 0
        for i in range(count):
            self.first[self.shop.terms[tasks[i]].machine - self.shop.machines + 2] += 1
        for k in range(self.shop.m):
            self.first[k + 2] += self.first[k + 1]
        for i in range(count):
            k = self.shop.terms[tasks[i]].machine - self.shop.machines + 1
            self.grouped[self.first[k]], self.places[self.first[k]] = tasks[i], i
            self.first[k] += 1

    cdef double line(self, const Py_ssize_t* tasks, Py_ssize_t count, double* end) noexcept nogil:
        """The cost of one machine's tasks. Unless NULL, `end` gets their earliest best timing."""
        cdef double reopens = 0, changes = 0
        cdef Py_ssize_t k
        cdef const Terms* terms
        cdef Change setup
        if self.shop.smooth:
            return by_slopes(self, tasks, count, end)
        find_soonest(self, tasks, count)
        self.before.size = self.ends.size = 0
        if not append(&self.before, Piece(0, 0, 0, 0)):
            return INFINITY
        for k in range(count):
            terms, setup = &self.shop.terms[tasks[k]], setup_at(self.shop, tasks, k)
            reopens, changes = larger(reopens, terms.reopens), changes + setup.cost
            if not extend(
                self.before.items, self.before.size, &self.shop.jobs[tasks[k]], terms, setup.time,
                self.soonest[k], reopens, &self.after,
            ):
                return INFINITY
            self.before, self.after = self.after, self.before
            self.work += 30 + 20 * self.after.size
            if end != NULL and not note_ends(self, k):
                return INFINITY
        if end != NULL:
            trace(self, tasks, count, end)
        return self.before.items[self.before.size - 1].cost + changes


cdef inline Change setup_at(Shop shop, const Py_ssize_t* tasks, Py_ssize_t k) noexcept nogil:
    cdef const Terms* terms = &shop.terms[tasks[k]]
    cdef int32_t before = shop.terms[tasks[k - 1]].family if k else terms.machine.first_family
    return change(terms.machine, before, terms.family)


cdef double by_slopes(
    ShopTimer timer, const Py_ssize_t* tasks, Py_ssize_t count, double* end
) noexcept nogil:
    """`line` where no cost jumps, so that a heap can hold the pieces."""
    cdef Slopes prefix = Slopes(&timer.kinks[0], 0)
    cdef double done = 0, floor = 0, cost = 0, level = INFINITY
    cdef Py_ssize_t k
    cdef const Job* job
    cdef Change setup
    for k in range(count):
        job, setup = &timer.shop.jobs[tasks[k]], setup_at(timer.shop, tasks, k)
        floor = larger(floor, job.release - (done + setup.time))
        done, cost = done + setup.time + job.length, cost + setup.cost
        timer.soonest[k] = add_job(&prefix, floor, job.due - done, job.alpha, job.beta, &cost)
    for k in range(-1 if end == NULL else count - 1, -1, -1):
        level = smaller(level, timer.soonest[k])
        end[k] = done + level
        done -= timer.shop.jobs[tasks[k]].length + setup_at(timer.shop, tasks, k).time
    timer.work += 25 * count
    return cost


cdef void find_soonest(ShopTimer timer, const Py_ssize_t* tasks, Py_ssize_t count) noexcept nogil:
    """Pack the jobs backwards from their due dates. Raising any timing to this one keeps it
    feasible and makes no job dearer, so sooner ends need no pieces."""
    cdef double end = INFINITY
    cdef Py_ssize_t k
    cdef const Job* job
    for k in range(count - 1, -1, -1):
        job = &timer.shop.jobs[tasks[k]]
        end = smaller(end, job.due - (job.length == 0))
        timer.soonest[k] = end = last_allowed(job, &timer.shop.terms[tasks[k]], end)
        end -= job.length + setup_at(timer.shop, tasks, k).time


cdef inline bint note_ends(ShopTimer timer, Py_ssize_t k) noexcept nogil:
    """List the times that the new pieces cover, joining those that touch."""
    cdef Py_ssize_t i
    cdef Piece piece
    timer.first_end[k] = timer.ends.size
    for i in range(timer.before.size):
        piece = timer.before.items[i]
        if i and piece.first == timer.ends.items[timer.ends.size - 1].last + 1:
            timer.ends.items[timer.ends.size - 1].last = piece.last
        elif not append(&timer.ends, piece):
            return False
    timer.first_end[k + 1] = timer.ends.size
    return True


cdef void trace(
    ShopTimer timer, const Py_ssize_t* tasks, Py_ssize_t count, double* end
) noexcept nogil:
    cdef double latest = INFINITY, free_at = 0
    cdef Py_ssize_t k, i
    cdef const Job* job
    for k in range(count - 1, -1, -1):
        i = timer.first_end[k + 1] - 1
        while timer.ends.items[i].first > latest:
            i -= 1
        end[k] = smaller(latest, timer.ends.items[i].last)
        latest = end[k] - timer.shop.jobs[tasks[k]].length - setup_at(timer.shop, tasks, k).time
    for k in range(count):  # `soonest` has held back the jobs to which earliness is nothing
        job = &timer.shop.jobs[tasks[k]]
        if job.alpha == 0:
            end[k] = larger(free_at + setup_at(timer.shop, tasks, k).time, job.release) + job.length
            end[k] = next_allowed(job, &timer.shop.terms[tasks[k]], end[k])
        free_at = end[k]
