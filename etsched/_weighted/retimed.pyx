"""A job order that prices a move by timing it anew: for shops, and for weights so far apart that
the sums of the quicker timelines would lose the small ones."""

cimport cython
from libc.string cimport memmove

import numpy as np

from .._core.interface cimport Timeline
from .model cimport Timer, WeightedModel


@cython.final
cdef class RetimedTimeline(Timeline):
    cdef Timer timer

    def __cinit__(self, WeightedModel model not None, order):
        self.timer, self.n, self.order = Timer(model), model.n, np.empty(model.n, np.intp)
        self.load(model.checked(order))

    cdef void load(self, const Py_ssize_t[::1] order) noexcept nogil:
        self.order[:] = order
        self.cost = self.price()

    cdef double swap_delta(self, Py_ssize_t i, Py_ssize_t j, double limit) noexcept nogil:
        self.exchange(i, j)
        cdef double cost = self.price()
        self.exchange(i, j)
        return cost - self.cost

    cdef double insert_delta(self, Py_ssize_t i, Py_ssize_t j, double limit) noexcept nogil:
        self.move(i, j)
        cdef double cost = self.price()
        self.move(j, i)
        return cost - self.cost

    cdef void swap(self, Py_ssize_t i, Py_ssize_t j, double delta) noexcept nogil:
        self.exchange(i, j)
        self.cost = self.price()

    cdef void insert(self, Py_ssize_t i, Py_ssize_t j, double delta) noexcept nogil:
        self.move(i, j)
        self.cost = self.price()

    cdef inline double price(self) noexcept nogil:
        self.work += 40 * self.n
        return self.timer.cost(&self.order[0], self.n)

    cdef inline void exchange(self, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
        self.order[i], self.order[j] = self.order[j], self.order[i]

    cdef inline void move(self, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
        cdef Py_ssize_t* order = &self.order[0]
        cdef Py_ssize_t job = order[i]
        if i < j:
            memmove(order + i, order + i + 1, (j - i) * sizeof(Py_ssize_t))
        else:
            memmove(order + j + 1, order + j, (i - j) * sizeof(Py_ssize_t))
        order[j] = job
