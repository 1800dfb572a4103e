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
from ..shop.dispatch import assign
from .annealer import Annealer
from .joining import combine
from .pool import Pool
from .sharing import Sharing

# A heat is a share of the median loss by a move, or of so many times a job's mean cost if less.
MEAN_COSTS = 12
FRESH_HEAT, CHILD_HEAT, COLD = (1 / 16, 1 / 3), (1 / 180, 1 / 16), 1 / 400
POOL_SIZE = 14


class Rounds:
    """The driver of the `Annealer`. Its far moves go to times that `prices` make likely.

    It plans for a `share` of the run's effort.
    """

    def __init__(
        self, run: Run[WeightedModel], prices: Prices, budget: float, effort: float, share: float
    ) -> None:
        model, shop = run.model, run.model.shop
        self._run, self._budget, self._effort = run, budget, effort
        self._annealer = annealer = Annealer(run, run.rng)
        annealer.hint(*_hints(run, prices))
        annealer.anneal(0, 0, int(min(1000 * model.n, effort / 50)))
        losses = np.sort(annealer.sample(min(40 * model.n, 2000)))
        losses = losses[losses > 0]
        self._usual_loss = float(losses[len(losses) // 2]) if len(losses) else math.inf
        # Where huge weights conflict, some rounds need the heat of a mean that includes them.
        weight = float(np.mean(np.add(model.alpha, model.beta)) / 2)
        self._large_loss = self._usual_loss * (weight / model.mean_weight if weight else 1)
        self._joins = not shop or (model.m == 1 and model.n > 100)
        self._shares = shop and model.m > 1 and not (shop.changeovers or np.any(model.alpha))
        self._descended = math.inf  # the cost at which exact moves last found nothing
        # Joining keeps the best of each stretch, so short rounds do even for long plans.
        self._work: float = model.n * (400 * max(model.n, 30) if shop else 3000)
        size = int(min(share * (effort - run.work) / self._work / 20, POOL_SIZE, 2**22 / model.n))
        self.is_one_round = bool(shop) and size < 3  # which then takes all of that effort
        if self.is_one_round:
            self._work = max(share * (effort - run.work), 1000 * model.n)
        self._pool = Pool(max(size, 2), model.n, run.rng)

    def next(self, fresh_order: Callable[[], Order]) -> Order:
        """Run the next round, and return the order with which it ends."""
        run, model, rng = self._run, self._run.model, self._run.rng
        if self.is_one_round:  # the less work for a job, the less of the plan can melt
            heat = min(1, math.sqrt(self._work / model.n / 1e7)) / 8
            return self.anneal(run.order, heat, self._work)
        # In a plan of many stretches, a fresh order is likelier than a child to improve one.
        if not self._pool.full or (self._joins and rng.unit() < min(model.n / 300, 0.7)):
            order, heat = fresh_order(), rng.log_uniform(*FRESH_HEAT)
        else:
            order, heat = self._pool.child(), rng.log_uniform(*CHILD_HEAT)
            if model.shop and model.shop.alike:  # the parents' numbers for machines mean nothing
                order = assign(model.shop, order % model.n)
        work = self._work * (1 if model.shop else rng.log_uniform(1, 8))
        order, cost = self._by_time(self.anneal(order, heat, work)), self._annealer.cost
        if self._shares:
            order, cost = self._share(order, cost)
        self._pool.add(order, cost, run.progress(self._effort))
        return order

    def anneal(self, order: Order, heat: float, work: float) -> Order:
        """One round, hurried if need be to cool down within the budget and the limits."""
        run, model, annealer = self._run, self._run.model, self._annealer
        best, began, cap = run.order, run.work, MEAN_COSTS * run.cost / model.n
        unit, highest = min(self._usual_loss, cap), min(self._large_loss, cap)
        heat *= run.rng.log_uniform(1, highest / unit) if highest > unit > 0 else 1
        cold, work = min(COLD, heat / 2), max(work, 1)
        # A step hides the time of a call from Python, and is short beside the limits.
        step = min(work, max(min(work, self._budget, run.allowance) / 64, 1e6))
        fall = math.pow(cold / heat, step / work)
        annealer.load(order)
        for now in cooling(run, heat, cold, 0.9 * work, self._budget, last_call=0.97):
            annealer.anneal(unit * now, unit * now * fall, math.ceil(0.9 * step))
        annealer.anneal(0, 0, int(min(0.1 * work, step)))
        run.check(200_000)  # for the calls to NumPy
        if self._joins:
            run.offer(combine(model, best, annealer.order))
            run.check(200_000 + 200 * model.n)
        if run.cost < self._descended and not (run.proven or model.shop):
            before = run.cost
            annealer.descend(int(0.15 * min(work, run.work - began)))
            self._descended = run.cost if run.cost == before else math.inf
        run.report()
        return annealer.order

    def _share(self, order: Order, cost: float) -> tuple[Order, float]:
        """Let pairs of machines share their jobs anew, for no more work than a round has."""
        run, m, rng = self._run, self._run.model.m, self._run.rng
        sharing, deadline = Sharing(run), run.work + self._work
        for _ in range(3 * m * (m - 1) // 2):
            one = rng.below(m)
            shared = sharing.share(order, one, (one + 1 + rng.below(m - 1)) % m)
            if (new := run.offer(shared)) <= cost:
                order, cost = self._by_time(shared), new
            run.check(100_000 + 200 * len(order))
            if run.work > deadline:
                break
        return order, cost

    def _by_time(self, order: Order) -> Order:
        """Mix the machines' tasks by a moment of each, between its start and its end."""
        model, shop = self._run.model, self._run.model.shop
        if shop is None or model.m == 1:
            return order
        machines, jobs = np.divmod(order, model.n)
        times = model.timing(order)[0] + self._run.rng.unit() * shop.length[machines, jobs]
        return order[shop.moments(machines.astype(np.int32), times).argsort(kind="stable")]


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
