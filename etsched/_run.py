"""One run's shared state, as the methods see it."""

from collections.abc import Callable

from ._checks import Order
from ._core.model import Model
from ._core.monitor import Monitor
from ._core.rng import Rng


class OutOfMemory(Exception):
    """Unwinds a run that has reached its memory cap."""


class Run(Monitor):
    """A monitor with the run's random stream.

    Methods check no limits. When one is reached, or the callback or Ctrl-C ends the run, whatever
    counts work raises, and `solve` takes the best order from here.
    """

    def __init__(
        self,
        model: Model,
        order: Order,
        *,
        cost_unit: float,
        seed: int,
        warm: bool,
        limited: bool,
        observe: Callable[["Run"], None],
    ) -> None:
        self.cost_unit = cost_unit  # what 1 in the kernel costs the user
        self.rng = Rng(seed)
        self.warm = warm  # whether the first order is the caller's
        self.limited = limited  # whether `used` will ever reach 1
        self._observe = observe

    def notify(self) -> None:
        self._observe(self)
