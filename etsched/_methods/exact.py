"""The default solver's schedule, and then a bound that rises until it proves the optimum."""

import math
from dataclasses import dataclass

from .. import _checks
from .._bounds import proof
from .._run import OutOfMemory, Run
from .auto import Solver, default_work
from .base import Method

PROOF_SHARE = 0.9  # the rest goes on annealing, since a better schedule shortens the proof


@dataclass(frozen=True, kw_only=True)
class Exact(Method):
    """Search until optimality is proven or a limit is reached.

    Parameters
    ----------
    memory_limit
        The most bytes that the proof may hold; 1 GiB by default. If it needs more, the run ends
        with its best schedule and bound, and the status "memory_limit".
    """

    name = "exact"

    memory_limit: int = 1 << 30

    def __post_init__(self) -> None:
        self._check("memory_limit", _checks.integer, 1)

    def _search(self, run: Run) -> None:
        solver = Solver(run, self.memory_limit)
        fits = proof.fits(run.model, self.memory_limit)
        solver.improve(min(default_work(run.model.n), run.allowance / (4 if fits else 1)))
        while not run.proven:
            if not fits:
                raise OutOfMemory
            solver.take_turn(PROOF_SHARE, math.inf)
