"""The shortest paths of one network, made ever more like schedules.

Rewards for using each job raise the bound, and a higher bound removes arcs. When the rewards stall,
the network is made to use one more job just once.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..._core.arrays import Floats, Order
from ..._core.ascent import Ascent
from ..._core.run import Run
from ..model import WeightedModel
from .branch import Branch
from .network import Network

FIRST_STEP = 0.5  # of the ascent, as a share of the gap
HALF_ALIKE = 10  # positions apart
UNALIKE = 0.2  # the part of a reward that moves by itself
CLIMB_JOBS, LEAST_CLIMB = 4, 10  # a climb has a step for so many jobs, and at least so many
STALL = 0.05  # the rewards stall if two climbs close less than this of the gap
WASTE = 0.3  # a copy without the useless arcs pays once they are so many
# The ascent works on a core of the best arcs: so large for each job, or this share of them all.
CORE_SIZE, CORE_SHARE = 300, 0.05
CORE_GROWTH = 1.5  # after each time that it has misled the ascent
CORE_TRUST = 0.3  # of the gap: how far past its own arcs' bounds the ascent on a core may go
SAMPLE = 2000  # arcs, from which to estimate a quantile of their bounds


class Paths:
    """A network with its rewards, and a `bound` on the better schedules that it holds."""

    def __init__(
        self, run: Run[WeightedModel], network: Network, branch: Branch, bound: float
    ) -> None:
        self._run, self.network, self.bound = run, network, bound
        self._width, self.reward, self._bounds = branch.width, branch.reward, np.empty(0)
        self._evaluate(branch.reward)

    @property
    def closed(self) -> bool:
        """Whether no schedule here beats the run's best."""
        return self.bound > self._limit

    @property
    def jobs(self) -> Order:
        """Those on the shortest path."""
        return np.take(self.network.job, self._path).astype(np.intp)

    @property
    def cells(self) -> Floats:
        """The cells in which they end."""
        return np.take(self.network.cell, self._path)

    @property
    def misused(self) -> NDArray[np.bool_]:
        """By job, whether the shortest path has it other than once."""
        return np.asarray(np.bincount(self.jobs, minlength=len(self.reward)) != 1)

    def likely_cells(self) -> Floats:
        """By job, its cell on the shortest path that has it."""
        job, bounds = np.asarray(self.network.job), self.network.through_nodes(self._bounds)
        bounds[self._path] = -math.inf
        least, cells = np.full((2, len(self.reward) + 1), math.inf)  # the last is for idle time
        np.minimum.at(least, job, bounds)
        best = bounds == least[job]
        cells[job[best]] = np.asarray(self.network.cell)[best]
        return np.asarray(cells[:-1])

    def likely_order(self) -> Order:
        """The jobs by the middles of those times, each on its machine."""
        model, jobs, cells = self._run.model, self.jobs, self.cells
        if self.misused.any():
            cells = self.likely_cells()
            if not np.isfinite(cells).all():
                return self._run.order
            jobs = np.argsort(cells * self._width - np.divide(model.processing, 2), kind="stable")
            cells = cells[jobs]
        return jobs + model.n * (cells * self._width // model.lap).clip(0, model.m - 1).astype(
            np.intp
        )

    def useful_nodes(self) -> tuple[NDArray[np.int32], Floats, Floats]:
        """The job, cell and bound of each node that a better schedule could use."""
        job, bounds = np.asarray(self.network.job), self.network.through_nodes(self._bounds)
        useful = (job >= 0) & (bounds <= self._limit)
        return job[useful], np.asarray(self.network.cell)[useful], bounds[useful]

    def require_once(self) -> None:
        """Do so for the misused job with the fewest nodes, by which the network grows least."""
        nodes = np.bincount(np.add(self.network.job, 1), minlength=len(self.reward) + 1)[1:]
        self._shrink(once=int(np.where(self.misused, nodes, math.inf).argmin()))

    def ascend(self, floor: float) -> Iterator[None]:
        """Improve the rewards until they stall. Give up sooner once the gap is near `floor`."""
        n = len(self.reward)
        ascent = Ascent(
            self.reward, FIRST_STEP * self._gap(self._reached) / math.sqrt(n), self._likeness()
        )
        in_core, size = np.zeros(len(self._bounds), bool), 1.0
        while not self.closed:
            if np.mean(self._bounds > self._limit) > WASTE:
                self._shrink()
                in_core = np.zeros(len(self._bounds), bool)
                continue
            share = size * max(CORE_SIZE * n / self.network.size, CORE_SHARE)
            core, enough, reward, reached = self.network, self._limit, self.reward, self._reached
            if 2 * share < 1:
                in_core |= self._bounds <= (edge := self._quantile(share))
                core, enough = core.keep(in_core), edge + CORE_TRUST * (enough - edge)
            elif core.size > CORE_SIZE * n:  # come back to shrink it
                enough = reached + WASTE * (enough - reached)
            ascent.restart(reward)
            yield from self._climb(ascent, core, enough, floor)
            self._evaluate(np.array(ascent.best_reward))
            if self._reached < (reached + ascent.bound) / 2:
                size *= CORE_GROWTH
            if self._reached < reached:
                in_core |= self._bounds <= self._quantile(min(share / 2, 1))
                self._evaluate(reward)
            stalled = ascent.settled or ascent.bound <= enough
            if stalled and ascent.bound - self._reached <= 2 * STALL * self._gap(self._reached):
                return

    def _likeness(self) -> Floats:
        """Jobs that run near each other pay about the same price for their time."""
        model = self._run.model
        times = np.nan_to_num(self.likely_cells() * self._width, posinf=0) % model.lap
        rank = times.argsort(kind="stable").argsort()
        length = np.divide(model.processing, model.mean_length)
        likeness = np.outer(length, length) / (1 + abs(np.subtract.outer(rank, rank)) / HALF_ALIKE)
        likeness[np.diag_indices(model.n)] += UNALIKE
        return np.asarray(likeness)

    def _climb(self, ascent: Ascent, core: Network, enough: float, floor: float) -> Iterator[None]:
        history = [-math.inf, self._reached]
        while not ascent.settled and ascent.bound <= enough:
            ascent.climb(core, max(LEAST_CLIMB, len(self.reward) // CLIMB_JOBS), enough)
            yield
            gap, (older, old) = self._gap(ascent.bound), history[-2:]
            if ascent.bound - older <= STALL * gap:
                return
            if gap < floor and ascent.bound - old <= 2 * STALL * gap:
                return
            history.append(ascent.bound)

    def _shrink(self, once: int = -1) -> None:
        wanted = self._bounds <= self._limit
        self._bounds = np.empty(0)
        self.network = self.network.keep(wanted, once)
        self._evaluate(self.reward)

    def _evaluate(self, reward: Floats) -> None:
        self._bounds = np.empty(0)  # to free its memory first
        self._reached, self._bounds = self.network.through_arcs(reward)
        self.reward, self._path = reward, self.network.path
        self.bound = max(self.bound, self._reached)

    def _quantile(self, share: float) -> float:
        """The bound below which about that share of the arcs lie, but at most the limit."""
        sample = np.sort(self._bounds[:: 1 + len(self._bounds) // SAMPLE])
        return min(float(sample[int(share * (len(sample) - 1))]), self._limit)

    def _gap(self, bound: float) -> float:
        return self._run.cost - bound

    @property
    def _limit(self) -> float:
        return self._run.model.cutoff(self._run.cost)
