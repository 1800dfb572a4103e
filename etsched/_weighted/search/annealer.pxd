cimport cython
from libc.stdint cimport int32_t, uint8_t

from ..._core.heap cimport Item
from ..._core.interface cimport Timeline
from ..._core.monitor cimport Monitor
from ..._core.rng cimport Rng
from ..model cimport Timer, WeightedModel
from .lanes cimport Edit, Lane, Slot

cdef enum:
    BITS = 10  # of a random word, to pick from a table
    MASK = (1 << BITS) - 1
    LONGEST_RUN = 16


# A kind of move: it exchanges a run of so many `own` jobs, from the position in turn, with `other`
# ones somewhere else.
cdef struct Proposal:
    uint8_t own, other
    uint8_t style
    uint8_t hinted  # it goes to a time and machine that are hinted for the job
    uint8_t elsewhere  # or else to about the same time on another machine
    uint8_t scans  # it tries many places in a row
    uint8_t whole_runs  # the runs are as long as their families last
    uint8_t to_family  # it goes to a job of its own family


@cython.final
cdef class Annealer:
    cdef Monitor monitor
    cdef WeightedModel model
    cdef Rng rng
    cdef Timer timer
    cdef Timeline line  # the order and its cost, as of the last timing
    cdef double[::1] ends  # of that timing
    cdef readonly double cost  # of the plan in the lanes
    cdef Slot* slots  # of all lanes and trials
    cdef Lane* lanes
    cdef Edit[2] edits
    cdef Slot[2][LONGEST_RUN] guests  # for each edit, the run that comes from another machine
    cdef Py_ssize_t[::1] cursors  # by machine: how far the sweep has come
    cdef Item[::1] turns  # the machines, by the times there
    cdef const Py_ssize_t[::1] offsets  # log-uniform: first the positive ones, then the negative
    cdef const double[::1] thresholds  # exponential
    cdef const Proposal[::1] proposals
    cdef const double[:, ::1] hint_times
    cdef const int32_t[:, ::1] hint_machines
    cdef double[::1] samples  # unless None, deltas go here and no move is made
    cdef Py_ssize_t sampled

    cdef int sweep(self, double temperature) except -1 nogil
    cdef int retime(self) except -1 nogil
