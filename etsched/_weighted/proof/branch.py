"""A set of schedules, as the cells of time in which each job may end, and ways to divide it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..._core.arrays import Floats
from ..._core.cells import power_of_two
from ..model import WeightedModel
from ..prices.dates import stretches
from ..prices.prices import finest_cell
from .rules import could_wait, possible_times, waiting_is_free

CELLS_PER_JOB = 128  # to a mean length at first, unless whole units of time take fewer
BLUR = 0.01  # of a cell: more than the rounding error in the edge of a window
NODE_SIZE = 7  # of a network, for a node and its arcs to and from a hub
LISTED_SHARE = (
    0.1  # the most nodes that list their arcs, if not all can; more hardly raise the bound
)


@dataclass(frozen=True)
class Branch:
    """Job `jobs[k]` may end in cell `cells[k]`, which begins at that times `width`.

    Each machine's times come the model's `lap` after those of the one before.
    """

    low: float  # the span of a due date that is to be chosen
    high: float
    width: float  # a power of two, so that dividing by it is exact
    jobs: NDArray[np.int32]
    cells: Floats
    reward: Floats  # by job, for the ascent to start from
    remote: NDArray[np.bool_] | bool = False  # nodes that follow any job, to save their arcs

    def ranges(self) -> tuple[Floats, Floats]:
        """The first and the last cell of each job."""
        soonest, latest = np.full(len(self.reward), np.inf), np.full(len(self.reward), -np.inf)
        np.minimum.at(soonest, self.jobs, self.cells)
        np.maximum.at(latest, self.jobs, self.cells)
        return soonest, latest

    def by_due_date(self, model: WeightedModel, ends: Floats) -> list[Self]:
        """Halve the span. The rewards follow the charges of jobs that end at about `ends`."""
        middle = (self.low + self.high) // 2 if model.whole_times else (self.low + self.high) / 2
        low = middle + model.whole_times
        rise = np.where(ends <= self.high, np.array(model.alpha), -np.array(model.beta))
        return [
            replace(self, high=middle),
            replace(self, low=low, reward=self.reward + (low - self.low) * rise),
        ]

    def by_window(self) -> list[Self]:
        """Halve the widest range of cells."""
        soonest, latest = self.ranges()
        job = (latest - soonest).argmax()
        others, before = self.jobs != job, 2 * self.cells <= soonest[job] + latest[job]
        sides = others | before, others | ~before
        return [replace(self, jobs=self.jobs[side], cells=self.cells[side]) for side in sides]

    def finer(self) -> Self:
        """The same schedules, in cells half as long."""
        jobs, cells = np.tile(self.jobs, 2), np.r_[2 * self.cells, 2 * self.cells + 1]
        return replace(self, width=self.width / 2, jobs=jobs, cells=cells)

    def within(self, size: float, surcharges: Callable[[], Floats]) -> Self:
        """Make the least likely nodes remote, if the network would otherwise be too large."""
        if len(self.jobs) * (NODE_SIZE + 2 * len(self.reward)) <= size:
            return self
        # About half of the jobs that end where another starts may come before it.
        arcs = np.square(np.unique(self.cells, return_counts=True)[1], dtype=float).sum() / 2
        share = (size - NODE_SIZE * len(self.jobs)) / (2 * arcs + 1)
        if share >= 0.75:
            return self
        extra = surcharges()
        return replace(self, remote=extra > np.quantile(extra, np.clip(share, 0, LISTED_SHARE)))


def first_width(model: WeightedModel) -> float:
    """That of the cells before any is halved."""
    return max(power_of_two(model.mean_length / CELLS_PER_JOB), finest_cell(model))


def cells_in(
    model: WeightedModel, windows: Floats, due_date: float, width: float, size: float
) -> tuple[NDArray[np.int32], Floats] | None:
    """Return the jobs and cells of a branch for rows of a job, a machine and a first and last end.

    Return None if no network of this size can hold them.
    """
    begins, ends = possible_times(model, due_date, 2 * width)
    begins, ends = stretches(begins // width, ends // width + 1)
    before = np.r_[0, (ends - begins).cumsum()]

    def cells_before(cells: Floats) -> Floats:
        k = (begins.searchsorted(cells, "right") - 1).clip(0)
        return np.asarray(before[k] + (cells - begins[k]).clip(0, (ends - begins)[k]))

    jobs, machines, firsts, lasts = windows.T
    firsts = cells_before(np.floor(firsts / width - BLUR))
    counts = cells_before(np.floor(lasts / width + BLUR) + 1) - firsts
    if NODE_SIZE * counts.sum() > size:
        return None
    repeats = counts.astype(np.intp)
    places = np.arange(repeats.sum()) + (firsts - counts.cumsum() + counts).repeat(repeats)
    k = before.searchsorted(places, "right") - 1
    jobs, cells = jobs.astype(np.int32).repeat(repeats), begins[k] + (places - before[k])
    if model.m > 1:
        cells += (machines * (model.lap / width)).repeat(repeats)
    if waiting_is_free(model):
        kept = ~could_wait(model, jobs, cells * width, (cells + 1) * width)
        jobs, cells = jobs[kept], cells[kept]
    return jobs, cells
