"""A genetic algorithm from pymoo that prices each generation with one call to `etsched.costs`."""

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.optimize import minimize

import etsched


class Sequencing(Problem):
    def __init__(self, instance):
        super().__init__(n_var=instance.n, n_obj=1, vtype=int)
        self.instance = instance

    def _evaluate(self, orders, out, *args, **kwargs):
        out["F"] = etsched.costs(self.instance, orders)


def genetic_algorithm(instance, generations=200, population=50, seed=0):
    """Return the best schedule found. Like SA and TS, it starts from the order of release."""
    rng = np.random.default_rng(seed)
    blur = np.linspace(0, 1, population)[:, None] * rng.normal(size=(population, instance.n))
    first = np.argsort(instance.release + blur * np.ptp(instance.release), kind="stable")
    algorithm = GA(
        pop_size=population,
        sampling=first,
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
        eliminate_duplicates=False,
    )
    found = minimize(Sequencing(instance), algorithm, ("n_gen", generations), seed=seed)
    return etsched.evaluate(instance, np.atleast_2d(found.X)[0])
