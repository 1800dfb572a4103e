"""One run's shared state, as the methods see it."""

import math
from collections.abc import Callable
from typing import Generic, TypeVar

from .arrays import Order
from .interface import Model
from .monitor import Monitor
from .rng import Rng

M = TypeVar("M", bound=Model, covariant=True)


class OutOfMemory(Exception):
    """Unwinds a run that has reached its memory cap."""


class Run(Monitor, Generic[M]):
    """A monitor with the run's random stream.

    Methods check no limits. When one is reached, or the callback or Ctrl-C ends the run, whatever
    counts work raises, and `solve` takes the best order from here.
    """

    model: M

    def __init__(
        self,
        model: M,
        order: Order,
        *,
        warm: bool,
        seed: int,
        started: float,
        time_limit: float | None,
        max_evaluations: int | None,
        cost_unit: float,
        observe: Callable[["Run[Model]"], None],
    ) -> None:
        seconds = math.inf if time_limit is None else time_limit
        moves = math.inf if max_evaluations is None else min(max_evaluations, 2**62)
        self.set_limits(started, seconds, 2**62 if max_evaluations is None else int(moves))
        self.allowance = min(1e9 * seconds, 40 * moves)  # about the work that the limits allow
        self.warm = warm  # whether the first order is the caller's
        self.rng = Rng(seed)
        self.cost_unit = cost_unit  # what 1 in the kernel costs the user
        self._observe = observe

    @property
    def certain(self) -> bool:
        """Whether the proof holds for the user's times too, and not only for their rounded sums."""
        model = self.model
        return self.proven and (2 * model.doubt <= model.tolerance * self.cost or not self.cost)

    @property
    def sure_bound(self) -> float:
        """The bound, less all that the rounding of times could have added."""
        if not self.model.doubt:
            return self.bound
        return max(0, min(self.bound, self.model.cutoff(self.cost)) - self.model.doubt)

    def progress(self, budget: float) -> float:
        """The share that is used up of so much work, or of the limits if that is more."""
        return max(self.work / budget, self.used)

    def notify(self) -> None:
        self._observe(self)
