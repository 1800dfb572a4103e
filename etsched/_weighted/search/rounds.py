"""Rounds of annealing, each of which adds its best stretches to the best schedule."""

import math

import numpy as np

from ..._core.arrays import Floats, Order
from ..._core.cooling import cooling
from ..._core.run import Run
from ..model import WeightedModel
from ..prices.prices import Prices
from .annealer import Annealer

# Temperatures are in units of a mean weight times a mean length, or of twice a job's mean cost.
COLD = 0.02
HINT_TEMPERATURE = 2  # soft enough to suggest what the relaxation only nearly does
HINTS = 4_000_000, 2, 16  # for all jobs; the fewest and the most for one
STEPS, LEAST_STEP = 64, 2e4  # temperatures in a round, and work enough to hide a call from Python
FIXED_WORK, COMBINE_WORK = 500_000, 200  # of a round's calls to NumPy: in all, and for a job
DESCENT = 0.15  # of a round's work, for exact moves from a new best order
LAST_CALL = 0.97  # the share of the limits by which a round has to be cold


class Rounds:
    """The driver of `Search`. Its far moves go to times that `prices` make likely."""

    def __init__(self, run: Run[WeightedModel], prices: Prices, budget: float) -> None:
        model = run.model
        self._run, self._budget = run, budget
        total, fewest, most = HINTS
        count = min(max(total // model.n, fewest), most)
        shares = (np.arange(count) + run.rng.units(model.n)[:, None]) / count
        times, machines = prices.times(shares, HINT_TEMPERATURE * model.mean_weight)
        self._search = Annealer(run, run.rng)
        self._search.hint(times - prices.low, machines)
        # Where huge weights conflict, some rounds need the heat of the mean that includes them.
        self._weights = model.mean_weight, float(np.mean(np.add(model.alpha, model.beta)) / 2)
        self._descended = math.inf  # the cost at which exact moves last found nothing

    def anneal(self, order: Order, hot: float, work: float) -> Order:
        """One round, hurried if need be to cool down within the budget and the limits.

        Return the order with which it ends.
        """
        run, model, search = self._run, self._run.model, self._search
        best = run.order
        search.load(order)
        unit, highest = (min(w * model.mean_length, 2 * run.cost / model.n) for w in self._weights)
        hot *= run.rng.log_uniform(1, highest / unit) if highest > unit else 1
        step = int(max(min(work, self._budget, run.allowance) / STEPS / 2, LEAST_STEP))
        began = run.work
        for heat in cooling(run, hot, COLD, work, self._budget, LAST_CALL):
            search.anneal(unit * heat, step)
        search.anneal(0, step)
        if not model.shop:
            run.offer(combine(model, best, search.order))
        before = run.cost
        run.check(FIXED_WORK + COMBINE_WORK * model.n)
        if run.cost < self._descended and not (run.proven or model.shop):
            search.descend(int(DESCENT * min(work, run.work - began)))
            self._descended = run.cost if run.cost == before else math.inf
        run.report()
        return search.order


def combine(model: WeightedModel, one: Order, other: Order) -> Order:
    """Take the cheaper of two orders between each two points at which they can be joined.

    There both have done the same jobs, and neither has to wait for the other.
    """
    position = np.empty_like(one)
    position[one] = np.arange(model.n)
    same = np.maximum.accumulate(position[other]) == np.arange(model.n)
    (start, end, cost), (other_start, other_end, other_cost) = (
        _timed(model, order) for order in (one, other)
    )
    fits = np.maximum(end, other_end)[:-1] <= np.minimum(start, other_start)[1:]
    stretch = np.r_[0, (same[:-1] & fits).cumsum()]
    return np.where(np.bincount(stretch, other_cost - cost)[stretch] < 0, other, one)


def _timed(model: WeightedModel, order: Order) -> tuple[Floats, Floats, Floats]:
    """The start, end and penalty at each position."""
    start, lateness, _ = model.timing(order)
    weight = np.where(lateness > 0, np.take(model.beta, order), -np.take(model.alpha, order))
    return start, start + np.take(model.processing, order), weight * lateness
