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


def poor_start(instance, step=1):
    """A run from the order of release, or its reverse."""
    model = instance._model
    limits = {"started": clock(), "time_limit": None, "max_evaluations": None}
    order = np.array(model.by_release)[::step].copy()
    return Run(model, order, warm=False, seed=0, cost_unit=1, observe=id, **limits)


def poor_starts(instances):
    """The instances that need a search, each with a run from a poor order."""
    for index, instance in enumerate(instances):
        model = instance._model
        if isinstance(model, WeightedModel) and model.total_processing:
            run = poor_start(instance, 1 if index % 2 else -1)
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
    """Leave it only the branches that cannot be divided, and those with fine times."""
    exhaust = tree.exhaust

    def reluctant(run, memory, work, **more):
        needed = work == math.inf or not run.model.whole_times or run.model.horizon > 5000
        return needed and exhaust(run, memory, work=work, **more)

    monkeypatch.setattr(tree, "exhaust", reluctant)
