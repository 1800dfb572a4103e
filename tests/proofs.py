"""The parts of the weighted proof, run by themselves from a poor schedule."""

import math

import numpy as np
from judges import near

from etsched._core.monitor import clock
from etsched._core.run import Run
from etsched._weighted.model import WeightedModel
from etsched._weighted.prices.dates import DueDates
from etsched._weighted.prices.prices import Prices
from etsched._weighted.proof import tree


def poor_starts(instances):
    """The instances that need a search, each with a run from the order of release or its reverse."""
    for index, instance in enumerate(instances):
        model = instance._model
        if isinstance(model, WeightedModel) and model.total_processing:
            order = np.array(model.by_release)[:: 1 if index % 2 else -1].copy()
            limits = {"started": clock(), "time_limit": None, "max_evaluations": None}
            run = Run(model, order, warm=False, seed=0, cost_unit=1, observe=id, **limits)
            if run.cost:
                yield instance, run


def assert_at_most(instance, run, optimum):
    bound = instance._units.cost(run.sure_bound)
    assert bound <= optimum or bound == near(optimum)


def priced(run, dates, sharpness):
    prices = Prices(run, date := dates.promising(), date)
    while prices.sharpness < sharpness:
        prices.sharpen()
    dates.tighten(prices)
    return prices


def prove_alone(instance, run, optimum, memory=1 << 28):
    """Without annealing, so that the proof has to find the optimum as well."""
    dates = DueDates(run)
    prices = priced(run, dates, 1)
    spans = dates.joined(run.model.total_processing)
    for _ in tree.Proof(run, prices, spans, lambda order, work: None, memory).steps():
        assert_at_most(instance, run, optimum)
    assert run.proven
    assert instance._units.cost(run.cost) == near(optimum)


def without_recursion(monkeypatch):
    """Leave it only the branches that cannot be divided."""
    exhaust = tree.exhaust
    monkeypatch.setattr(tree, "exhaust", lambda *a, **k: k["work"] == math.inf and exhaust(*a, **k))
