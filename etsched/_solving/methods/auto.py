"""The default solver."""

from dataclasses import dataclass

from ..._core.interface import Model
from ..._core.run import Run
from ..._problem.models import solver_of
from .base import Method

MEMORY = 1 << 28  # for the proof


@dataclass(frozen=True)
class Auto(Method):
    """The default solver. It has no settings: it plans its effort from the limits."""

    name = "auto"
    _many_machines = True

    def _search(self, run: Run[Model]) -> None:
        solver_of(run.model).improve(run, MEMORY)
