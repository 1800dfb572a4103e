cimport cython

from ..cost cimport Job, Machine, Terms


@cython.final
cdef class Shop:
    cdef readonly Py_ssize_t n, m
    cdef readonly double horizon, dearest  # as in `Model`
    cdef readonly bint changeovers  # whether any takes time or costs anything
    cdef readonly bint smooth  # whether the terms of all tasks are
    cdef readonly object length, release, due, alpha, beta, fee  # for NumPy; three are by task
    cdef const Job[::1] jobs  # by task
    cdef Terms* terms  # by task
    cdef Machine* machines
    cdef list tables  # the arrays that the machines point into
