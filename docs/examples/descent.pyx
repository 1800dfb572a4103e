"""A first-improvement descent on etsched's C-level API."""

from etsched cimport capi


def descend(evaluator):
    """Apply improving swaps and insertions until there are none, and return the cost."""
    cdef capi.Handle order = capi.handle(evaluator)
    cdef Py_ssize_t i, j, n = capi.size(order)
    cdef bint improved = True
    with nogil:
        while improved:
            improved = False
            for i in range(n):
                for j in range(n):
                    if capi.swap_delta(order, i, j) < -1e-6:
                        capi.apply_swap(order, i, j)
                        improved = True
                    elif capi.insert_delta(order, i, j) < -1e-6:
                        capi.apply_insert(order, i, j)
                        improved = True
    return capi.cost(order)
