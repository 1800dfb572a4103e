"""The temperatures of a round of annealing, which both default solvers share."""

import math
from collections.abc import Iterator

from .interface import Model
from .run import Run


def cooling(
    run: Run[Model], hot: float, cold: float, work: float, budget: float, last_call: float = 1
) -> Iterator[float]:
    """Yield a temperature for each step, falling geometrically as the steps use up `work`.

    The round is hurried if need be, to be cold by `last_call` of the budget and the run's limits.
    """
    began, used, done = run.work, run.progress(budget), 0.0
    while done < 1 and not run.proven:
        yield hot * math.pow(cold / hot, done)
        run.report()
        of_the_rest = (run.progress(budget) - used) / max(last_call - used, 1e-9)
        done = max((run.work - began) / work, of_the_rest)
