from libc.string cimport memmove

from ..._core.interface cimport Timeline


# Any swap or insertion: two jobs take the ends of a window, and the rest of it keeps its order.
cdef struct Move:
    Py_ssize_t low, high  # the window's ends
    Py_ssize_t first, last  # the jobs that go there
    Py_ssize_t offset  # a position k between them takes the job that is now at k + offset


cdef inline Move swapping(Timeline line, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
    return Move(min(i, j), max(i, j), line.order[max(i, j)], line.order[min(i, j)], 0)


cdef inline Move inserting(Timeline line, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
    if i < j:
        return Move(i, j, line.order[i + 1], line.order[i], 1)
    return Move(j, i, line.order[i], line.order[max(i - 1, j)], -1)


cdef inline void reorder(Timeline line, Move move) noexcept nogil:
    cdef Py_ssize_t* inner = &line.order[move.low] + 1
    memmove(inner, inner + move.offset, max(0, move.high - move.low - 1) * sizeof(Py_ssize_t))
    line.order[move.low], line.order[move.high] = move.first, move.last
