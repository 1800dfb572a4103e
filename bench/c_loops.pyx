"""Loops over the C-level API, as a user's extension would write them."""

from etsched cimport capi


def total_delta(evaluator, const Py_ssize_t[::1] i, const Py_ssize_t[::1] j, bint swaps):
    cdef capi.Handle order = capi.handle(evaluator)
    cdef Py_ssize_t k
    cdef double total = 0
    with nogil:
        for k in range(i.shape[0]):
            if swaps:
                total += capi.swap_delta(order, i[k], j[k])
            else:
                total += capi.insert_delta(order, i[k], j[k])
    return total
