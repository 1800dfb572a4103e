"""Bounds from the jobs that are due first, for plans whose later jobs cost nothing.

Leaving jobs out never raises the optimum, so a bound for some jobs holds for all. An order book
that is mostly on time is often decided by its first few days.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from ..._core.arrays import Order
from ..._core.run import Part, Run
from ..model import WeightedModel

LARGEST_SHARE = 0.8  # of the jobs; more are hardly easier than all
GROWTH = 1.3  # of a subset whose optimum is too low


def bound_by_subsets(
    run: Run[WeightedModel],
    solve: Callable[[Run[WeightedModel]], Iterator[None]],
    polish: Callable[[Order], object],
) -> Iterator[None]:
    """`solve` ever larger subsets, and `polish` the orders that begin with their optima."""
    model, count = run.model, 0
    if model.chosen or not model.has_subsets:
        return
    by_due_date = np.argsort(model.promised, kind="stable")
    while not run.proven:
        count = max(_deciding(model, run.order), math.ceil(GROWTH * count))
        if count > LARGEST_SHARE * model.n:
            return
        jobs = np.sort(by_due_date[:count])
        place = np.full(model.n, -1)
        place[jobs] = np.arange(count)
        machine, job = np.divmod(run.order, model.n)
        part = Part(run, model.subset(jobs), (machine * count + place[job])[place[job] >= 0])
        yield from part.follow(solve(part))
        if not run.proven:
            machine, job = np.divmod(part.order, count)
            rest = run.order[place[run.order % model.n] < 0]
            polish(np.concatenate([machine * model.n + jobs[job], rest]))


def _deciding(model: WeightedModel, order: Order) -> int:
    """How many jobs are due by the time that all which cost anything are both due and done."""
    jobs, lateness = order % model.n, model.timing(order)[1]
    costly = model.charges(order, lateness)[1] > 0
    last = (model.promised[jobs] + lateness.clip(0))[costly].max(initial=0)
    return max(1, int(np.count_nonzero(model.promised <= last)))
