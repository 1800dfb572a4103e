"""What sorting and priority rules give in O(n log n): a first order, and the sorting bound."""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY

import numpy as np

from .._core.heap cimport Item, pop, push
from .._core.interface cimport larger
from .._core.signals cimport check_signals
from .model cimport WeightedModel

from .._core.arrays import ITEM
from .shop.dispatch import assign


def sorting_bound(WeightedModel model not None):
    """The best of a few bounds that need no search; see docs/weighted-bounds.md."""
    if model.shop is not None:
        return model.shop.alone().sum() * (1 - DBL_EPSILON * (model.n + 10))
    length, release, due, alpha, beta = map(
        np.asarray, (model.processing, model.release, model.due, model.alpha, model.beta)
    )
    if model.chosen:
        # The due date's cost covers a share of every job's weighted completion time.
        share = beta * (model.due_date_weight / model.total_beta)
        terms = [
            (share * preemptive_ends(model, share)).sum(),
            spread_cost(length, np.minimum(alpha + share, beta - share)),
        ]
        bound = size = sum(terms)
    else:
        alone = beta * (release + length - due).clip(0)
        ends = preemptive_ends(model, beta)
        tardy = beta * (ends > due)
        together = tardy * (preemptive_ends(model, tardy) - due)
        bound = max(alone.sum(), np.where(tardy, together, alone).sum())
        if due.min() == due.max():
            bound = max(bound, spread_cost(length, np.minimum(alpha, beta)))
        size = bound + (tardy * due).sum() + (beta * due)[alone > 0].sum()
    return bound - size * DBL_EPSILON * (model.n + 10)


def spread_cost(length, weight):
    """The least sum of weight times distance from a common due date, even without releases.

    At best, the jobs fill both sides of it at half speed, the highest weight per time nearest.
    """
    length, weight = length[length > 0], weight[length > 0]
    jobs = np.argsort(-weight / length)
    return max(0, (weight[jobs] * (length[jobs].cumsum() - 1.5 * length[jobs])).sum() / 2)


def preemptive_ends(WeightedModel model not None, weights):
    """Each job's mean time on the machine plus half its length, if the highest weight per time
    always runs. No schedule has a lower weighted sum of completions."""
    jobs = np.asarray(model.by_release)  # in this order, the jobs in hand lie close in memory
    lengths, releases = np.take(model.processing, jobs), np.take(model.release, jobs)
    cdef const double[::1] length = lengths, release = releases
    cdef const double[::1] urgency = weights[jobs] / np.where(lengths, lengths, 1)
    cdef double[::1] ends = releases + lengths, left = lengths.copy()
    cdef Item[::1] heap = np.empty(model.n, ITEM)
    cdef Py_ssize_t size = 0, k, job
    cdef double now = 0, arrival, piece
    with nogil:
        for k in range(model.n + 1):
            arrival = release[k] if k < model.n else INFINITY
            while size and now < arrival:
                job = heap[0].job
                piece = min(left[job], arrival - now)
                # Each piece adds its share of the time for which it has waited.
                ends[job] += piece / length[job] * (now - release[job] - (length[job] - left[job]))
                left[job] -= piece
                now = now + piece if left[job] == 0 else arrival
                if left[job] == 0:
                    pop(heap, &size)
                    check_signals(job)
            now = arrival
            if k < model.n and left[k] > 0:
                push(heap, &size, -urgency[k], k)
    result = np.empty(model.n)
    result[jobs] = ends
    return result


def by_due_date(WeightedModel model not None):
    """The order of the rule of thumb: earliest due date first."""
    if model.shop is not None:
        return assign(model.shop, model.promised.argsort(kind="stable"))
    return dispatch(model, model.promised, model.promised - model.processing)


def dispatch(WeightedModel model not None, const double[::1] wanted not None, soonest):
    """Whenever the machine is free, run the job that is `wanted` first of those that are released
    and whose `soonest` start has come."""
    if wanted.shape[0] != model.n:
        raise ValueError("every job needs a time")
    ready = np.maximum(model.release, np.broadcast_to(soonest, model.n))
    cdef const double[::1] opens = ready
    cdef const Py_ssize_t[::1] arrivals = ready.argsort(kind="stable")
    result = np.empty(model.n, np.intp)
    cdef Py_ssize_t[::1] order = result
    cdef Item[::1] heap = np.empty(model.n, ITEM)
    cdef Py_ssize_t size = 0, arrived = 0, k
    cdef double now = 0
    with nogil:
        for k in range(model.n):
            if not size:
                now = larger(now, opens[arrivals[arrived]])
            while arrived < model.n and opens[arrivals[arrived]] <= now:
                push(heap, &size, wanted[arrivals[arrived]], arrivals[arrived])
                arrived += 1
            order[k] = pop(heap, &size)
            now += model.processing[order[k]]
            check_signals(k)
    return result
