cimport cython

from ..._core.interface cimport Timeline
from ..model cimport WeightedModel
from ..slopes cimport Kink
from .forces cimport Joint, Place
from .kinks cimport KinkIndex
from .move cimport Move


@cython.final
cdef class ByJob(Timeline):
    cdef WeightedModel model
    cdef Place[::1] places  # and one beyond the end, at the highest level that can be best
    cdef Joint[::1] joints
    cdef Place[::1] trial  # from `first` to `stop`, the window of the move last priced
    cdef Py_ssize_t first, stop
    cdef Move timed  # that move, if `trial` has its best timing
    cdef Kink[::1] heap  # room for the slopes of a window
    cdef KinkIndex prefixes, suffixes
    cdef bint listed  # whether those are up to date
    cdef Py_ssize_t widened  # by how many jobs windows have grown since the order last changed
    cdef double reach  # how far from its level a job looks for kinks and releases that hold it
    cdef double drift  # the sum of the values that an inexact `cost` was rounded at


cdef inline double level_before(ByJob line, Py_ssize_t k) noexcept nogil:
    return line.places[k - 1].level if k else 0
