"""Rounds of annealing, from orders that prices suggest and from children of earlier results."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..._core.arrays import Floats, Order
from ..._core.cooling import cooling
from ..._core.run import Run
from ..model import WeightedModel
from ..prices.prices import Prices
from .annealer import Annealer
from .pool import Pool

# Temperatures are shares of the median loss by a move, or of so many times a job's mean cost.
MEAN_COSTS = 12
FRESH_HEAT, CHILD_HEAT, COLD = (2**-4, 2**-1.7), (2**-7, 2**-4), 2**-8


class Rounds:
    """The driver of the `Annealer`. Its far moves go to times that `prices` make likely."""

    def __init__(self, run: Run[WeightedModel], prices: Prices, budget: float, effort: float, share: float) -> None:
        model = run.model
        self._run, self._budget, self._effort = run, budget, effort
        self._annealer = annealer = Annealer(run, run.rng)
        annealer.hint(*_hints(run, prices))
        annealer.load(run.order)
        annealer.anneal(0, 0, min(1000 * model.n, int(effort / 50)))
        losses = annealer.sample(min(20 * model.n, 1000))
        losses = losses[losses > 0] if (losses > 0).any() else np.array([math.inf])
        # Where huge weights conflict, some rounds need the heat of a mean that includes them.
        self._usual_loss = float(np.median(losses))
        weight = float(np.mean(np.add(model.alpha, model.beta)) / 2)
        self._large_loss = self._usual_loss * (weight / model.mean_weight if weight else 1)
        self._work, size = _plan(model, share * (effort - run.work))
        self.is_one_round = size == 1  # which then takes all of the effort that is left
        self._joins = not model.shop or (model.m == 1 and model.n > 100)
        self._pool = Pool(size, model.n, run.rng)
        self._descended = math.inf  # the cost at which exact moves last found nothing

    def next(self, fresh_order: Callable[[], Order]) -> Order:
        """Run the next round, and return the order with which it ends."""
        run, rng = self._run, self._run.rng
        if self.is_one_round:
            order, heat = run.order, 0.125 * min(1, (self._work / run.model.n / 1e7) ** 0.5)
        elif self._pool.full and rng.unit() > (0.7 * self._joins):
            order, heat = self._pool.child(), rng.log_uniform(*CHILD_HEAT)
        else:
            order, heat = fresh_order(), rng.log_uniform(*FRESH_HEAT)
        order = self.anneal(order, heat, self._work * rng.log_uniform(1, 1 if run.model.shop else 8))
        self._pool.add(_by_time(run.model, order), self._annealer.cost, run.progress(self._effort))
        return order

    def anneal(self, order: Order, heat: float, work: float) -> Order:
        """One round, hurried if need be to cool down within the budget and the limits."""
        run, model, annealer = self._run, self._run.model, self._annealer
        best, began, cap = run.order, run.work, MEAN_COSTS * run.cost / model.n
        unit, highest = min(self._usual_loss, cap), min(self._large_loss, cap)
        heat *= run.rng.log_uniform(1, highest / unit) if highest > unit else 1
        cold = min(COLD, heat / 2)
        # A step hides the time of a call from Python, and is short beside the limits.
        step = min(work, max(min(work, self._budget, run.allowance) / 64, 1e6))
        annealer.load(order)
        for now in cooling(run, heat, cold, 0.9 * work, self._budget, last_call=0.97):
            annealer.anneal(unit * now, unit * now * (cold / heat) ** (step / work), int(0.9 * step))
        annealer.anneal(0, 0, int(min(0.1 * work, step)))
        run.check(150_000)  # for the calls to NumPy
        if self._joins:
            run.offer(combine(model, best, annealer.order))
            run.check(200_000 + 200 * model.n)
        if run.cost < self._descended and not (run.proven or model.shop):
            before = run.cost
            annealer.descend(int(0.15 * min(work, run.work - began)))
            self._descended = run.cost if run.cost == before else math.inf
        run.report()
        return annealer.order


def _plan(model: WeightedModel, effort: float) -> tuple[float, int]:
    """The work of a round, and the size of the pool."""
    if not model.shop:  # `combine` keeps the best of each stretch, so short rounds do
        work = 3000 * model.n
        return work, int(min(max(effort / work / 20, 2), 14, max(2**22 / model.n, 2)))
    work = 400 * model.n * max(model.n, 30)
    size = int(min(effort / work / 20, 14))
    return (work, size) if size > 2 else (max(effort, work / 100), 1)


def _hints(run: Run[WeightedModel], prices: Prices) -> tuple[Floats, NDArray[np.int32]]:
    """For each job, some times that the relaxation nearly chooses, and their machines."""
    model, rng = run.model, run.rng
    count = min(max(4_000_000 // model.n, 2), 16)
    shares = (np.arange(count) + rng.units(model.n)[:, None]) / count
    times, machines = prices.times(shares, 2 * model.mean_weight)
    if model.shop:  # where costs jump, what is best is often just before the due date
        where = machines[:, ::2], np.arange(model.n)[:, None]
        due = model.shop.due[where]
        leeway = (due - model.shop.release[where]).clip(0)
        times[:, ::2] = due - leeway * rng.units(due.size).reshape(due.shape) ** 2
    return times - prices.low, machines


def _by_time(model: WeightedModel, order: Order) -> Order:
    if model.shop is None or model.m == 1:
        return order
    starts = model.shop.moments((order // model.n).astype(np.int32), model.timing(order)[0])
    return order[starts.argsort(kind="stable")]


def combine(model: WeightedModel, one: Order, other: Order) -> Order:
    """Take the cheaper of two orders of one machine between each two points at which they can be
    joined. There both have done the same jobs, and neither has to wait for the other."""
    position = np.empty_like(one)
    position[one] = np.arange(model.n)
    same = np.maximum.accumulate(position[other]) == np.arange(model.n)
    (start, end, cost), (other_start, other_end, other_cost) = (
        _timed(model, order) for order in (one, other)
    )
    fits = np.maximum(end, other_end)[:-1] <= np.minimum(start, other_start)[1:]
    if model.shop and model.shop.changeovers:
        fits &= (one == other)[:-1]
    stretch = np.concatenate([[0], (same[:-1] & fits).cumsum()])
    return np.where(np.bincount(stretch, other_cost - cost)[stretch] < 0, other, one)


def _timed(model: WeightedModel, order: Order) -> tuple[Floats, Floats, Floats]:
    """The start of the changeover, the end and the cost at each position."""
    start, lateness, _ = model.timing(order)
    setup, cost = model.charges(order, lateness)
    return start - setup, start + np.take(model.processing, order), cost
