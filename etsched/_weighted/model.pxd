# Weights by job, and the best timing of an order; docs/model.md derives both algorithms.
#
# A timing is a *level* for each position: the idle time so far, which is the completion less the
# work done. Levels never fall. A job's *lead* is the least level that its release allows, and its
# *target* is the level at which it ends on time.

cimport cython

from .._core.interface cimport Model
from .cost cimport Job
from .slopes cimport Kink


@cython.final
cdef class WeightedModel(Model):
    cdef const Job[::1] jobs
    cdef readonly const double[::1] due, alpha, beta  # the same, for NumPy
    cdef readonly bint chosen  # whether there is a common due date to choose
    cdef readonly double due_date_weight  # n gamma, which is then less than `total_beta`
    cdef readonly double total_beta
    cdef readonly double mean_length, mean_weight  # the scales that the solver tunes itself by


# The scratch space for timing orders. Each thread needs its own.
@cython.final
cdef class Timer:
    cdef WeightedModel model
    cdef Kink[::1] kinks
    cdef double[::1] level  # by position
    cdef double[::1] later  # by position: the sum of beta from there on, if a date is chosen
    cdef double due_date  # the chosen one, or 0

    cdef double cost(self, const Py_ssize_t* order) noexcept nogil
    cdef double time(self, const Py_ssize_t* order) noexcept nogil
