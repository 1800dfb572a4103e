"""Plans for a shop from the times at which its jobs are wanted."""

import numpy as np

from ..._core.arrays import Floats, Order
from ..._core.run import Run
from ..model import WeightedModel
from .dispatch import assign, dispatch


class Dispatcher:
    """It tries some degrees of thrift, on the due dates and on the first times that it gets."""

    def __init__(self, run: Run[WeightedModel], wanted: Floats) -> None:
        self._run, costs = run, {}
        for thrift in 0, 2, 8, 32, 128:
            costs[thrift] = min(self._cost(times, thrift) for times in (wanted, run.model.promised))
        self._thrift = min(costs, key=costs.__getitem__)

    def order(self, wanted: Floats) -> Order:
        """Return a plan that starts the jobs near these times on the wall clock."""
        return self._build(wanted, self._thrift)

    def _cost(self, wanted: Floats, thrift: float) -> float:
        return self._run.offer(self._build(wanted, thrift))

    def _build(self, wanted: Floats, thrift: float) -> Order:
        model = self._run.model
        assert model.shop is not None
        choice = min(16 + 8 * model.m, 256, model.n) if thrift else model.m
        self._run.check(15 * model.n * (choice + model.m))
        if thrift:
            return dispatch(model.shop, wanted, model.processing, thrift, choice)
        return assign(model.shop, np.argsort(wanted, kind="stable"))
