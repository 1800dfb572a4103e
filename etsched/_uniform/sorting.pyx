"""What sorting and priority rules give in O(n log n): orders, and the sorting bound."""

from cpython.exc cimport PyErr_CheckSignals
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY

import numpy as np

from .._core.heap cimport Item, pop, push
from .._core.interface cimport larger
from .._core.signals cimport check_signals
from .model cimport UniformModel

from .._core.arrays import ITEM


def ccs_order(UniformModel model not None):
    """The order that is optimal for equal releases: the longest job to the least weight."""
    longest_first = np.argsort(-np.asarray(model.processing), kind="stable")
    order = np.empty(model.n, np.intp)
    order[np.argsort(model.length_weight, kind="stable")] = longest_first
    return order


def sorting_bound(UniformModel model not None):
    """The best mix of two bounds on the completion times; see docs/paper.md."""
    cdef double[::1] shortest_first = np.asarray(model.processing)[model.by_length]
    cdef double preemptive = -(np.diff(model.delay_weight) * preemptive_ends(model)).sum()
    cdef double low = 0, high = 1, share = 1, best = 0, head, delay
    cdef int step
    # The bound is concave in the share, so its slope tells which half holds the best.
    for step in range(10):
        with nogil:
            match(model, shortest_first, share, &head, &delay)
        best = larger(best, head + preemptive + share * (delay - preemptive))
        if delay > preemptive:
            low = share
        else:
            high = share
        if low == high:
            break
        share = (low + high) / 2 if step else 0
        PyErr_CheckSignals()
    # Rounding cannot carry a value past a whole number, and the optimum is one.
    return best if model.exact else best * (1 - DBL_EPSILON * (model.n + 10))


cdef void match(
    UniformModel model, const double[::1] shortest_first, double share, double* head, double* delay
) noexcept nogil:
    """Match the longest job to the least `head_weight + share * delay_weight`, and so on.

    These weights rise and then fall, so the least one left is always at either end.
    """
    cdef Py_ssize_t left = 0, right = model.n - 1, k, position
    cdef double head_sum = 0, delay_sum = 0
    for k in range(model.n - 1, -1, -1):
        if (
            model.head_weight[left] + share * model.delay_weight[left]
            < model.head_weight[right] + share * model.delay_weight[right]
        ):
            position, left = left, left + 1
        else:
            position, right = right, right - 1
        head_sum += model.head_weight[position] * shortest_first[k]
        delay_sum += model.delay_weight[position] * shortest_first[k]
    head[0], delay[0] = head_sum, delay_sum


def preemptive_ends(UniformModel model not None):
    """When jobs end under shortest remaining time first. No schedule's k-th job ends sooner."""
    result = np.empty(model.n)
    cdef double[::1] ends = result
    cdef Item[::1] heap = np.empty(model.n, ITEM)
    cdef Py_ssize_t size = 0, finished = 0, k
    cdef double now = 0, arrival
    with nogil:
        for k in range(model.n + 1):
            arrival = model.release[model.by_release[k]] if k < model.n else INFINITY
            while size and now + heap[0].key <= arrival:
                now += heap[0].key
                pop(heap, &size)
                ends[finished] = now
                finished += 1
                check_signals(finished)
            if k < model.n:
                if size:
                    heap[0].key -= arrival - now
                now = arrival
                push(heap, &size, model.processing[model.by_release[k]], 0)
    return result


def dispatch(UniformModel model not None, early=None, double due_date=0):
    """Build an order around a due date, never leaving the machine idle while a job waits.

    The jobs flagged `early` start in time to end at the due date, the longest released one
    first. All others go shortest first, and fill in wherever no early job is released.
    """
    cdef const Py_ssize_t[::1] arrivals = model.by_release
    cdef const unsigned char[::1] flags = bytes(model.n) if early is None else early
    if flags.shape[0] != model.n:
        raise ValueError("every job needs a flag")
    result = np.empty(model.n, np.intp)
    cdef Py_ssize_t[::1] order = result
    cdef Item[::1] heap = np.empty(model.n, ITEM)
    cdef Py_ssize_t size = 0, arrived = 0, k, job
    cdef double now = due_date, length
    with nogil:
        for job in range(model.n):
            now -= model.processing[job] if flags[job] else 0
        for k in range(model.n):
            if not size:
                now = larger(now, model.release[arrivals[arrived]])
            while arrived < model.n and model.release[arrivals[arrived]] <= now:
                job = arrivals[arrived]
                length = model.processing[job]
                push(heap, &size, -length if flags[job] else length, arrived)
                arrived += 1
            order[k] = arrivals[pop(heap, &size)]
            now += model.processing[order[k]]
            check_signals(k)
    return result
