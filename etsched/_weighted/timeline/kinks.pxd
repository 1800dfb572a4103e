cimport cython
from libc.stdint cimport int32_t

from ..._core.heap cimport Item
from .forces cimport Joint, Place


cdef struct ListedKink:
    double level, weight
    int32_t first, last  # the joints, or once listed the rows, whose prefix or suffix has it


cdef struct Run:
    double weight, moment  # about the level of the run's first kink


# The least cost of the jobs on one side of a joint, followed along the level allowed there.
cdef struct Side:
    const ListedKink* kinks
    const Run* runs
    Py_ssize_t count, bits, row
    Py_ssize_t passed  # kinks[passed] is the last at or below `level`
    double level, cost, slope  # `cost` is counted from the present one


# The kinks of all prefixes, or of all suffixes, by level. A *row* has those of one joint.
@cython.final
cdef class KinkIndex:
    cdef int way  # 1 for prefixes, -1 for suffixes
    cdef int32_t spacing  # of the joints that have a row
    cdef ListedKink[::1] kinks  # from index 1 to `count`, between two infinite ones
    cdef Run[:, ::1] runs  # for each row, the sums of its kinks among every 2**bits in the list
    cdef Py_ssize_t[::1] passed  # for each row, the last kink at or below its present level
    cdef Item[::1] heap  # while listing, the indices of the `size` kinks that have not ended
    cdef Py_ssize_t count, bits, size

    cdef void fill(self, const Place[::1] places, const Joint[::1] joints) noexcept nogil


cdef inline Py_ssize_t row_from(KinkIndex index, int32_t joint) noexcept nogil:
    """The first row at or after a joint. The last joint has a row of its own."""
    return (joint + index.spacing - 1) // index.spacing


cdef inline bint in_row(const ListedKink* kink, Py_ssize_t row) noexcept nogil:
    return (kink.first <= row) & (row <= kink.last)


cdef inline Side side_at(KinkIndex index, int32_t joint, double level, double slope) noexcept nogil:
    cdef Py_ssize_t row = row_from(index, joint), passed = index.passed[row]
    cdef const Run* runs = &index.runs[row, 0]
    return Side(&index.kinks[0], runs, index.count, index.bits, row, passed, level, 0, slope)


cdef inline void rise(Side* side, double level, double steepest) noexcept nogil:
    """Follow a side up to a level. It has no more kinks once its slope is the `steepest`."""
    cdef Py_ssize_t k = side.passed + 1, length = 1 << side.bits
    cdef double weight, slope = side.slope, cost = side.cost + slope * (level - side.level)
    cdef const ListedKink* kink = &side.kinks[k]
    while kink.level <= level and slope < steepest:
        if not k & (length - 1) and k + length <= side.count and kink[length - 1].level <= level:
            weight = side.runs[k >> side.bits].weight
            cost -= side.runs[k >> side.bits].moment
            k += length
        else:
            weight = kink.weight * in_row(kink, side.row)
            k += 1
        slope, cost = slope + weight, cost + weight * (level - kink.level)
        kink = &side.kinks[k]
    side.passed, side.level, side.cost, side.slope = k - 1, level, cost, slope
