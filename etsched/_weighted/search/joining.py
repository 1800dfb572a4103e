"""The best stretches of two orders of one machine, in one order."""

import numpy as np

from ..._core.arrays import Floats, Order
from ..model import WeightedModel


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
    if model.shop and model.shop.changeovers:
        fits &= (one == other)[:-1]
    stretch = np.concatenate([[0], (same[:-1] & fits).cumsum()])
    return np.where(np.bincount(stretch, other_cost - cost)[stretch] < 0, other, one)


def _timed(model: WeightedModel, order: Order) -> tuple[Floats, Floats, Floats]:
    """The start of the changeover, the end and the cost at each position."""
    start, lateness, _ = model.timing(order)
    setup, cost = model.charges(order, lateness)
    return start - setup, start + np.take(model.processing, order), cost
