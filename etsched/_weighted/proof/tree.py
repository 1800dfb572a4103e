"""Branch and bound over networks of (job, time), which ends in a proof of optimality.

A branch is tightened until its shortest path is a schedule or costs too much. If a span of due
dates or rounded times explain what is left of the gap, or memory runs short, it is divided instead.
"""

import heapq
import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, field, replace
from enum import Enum, auto

import numpy as np

from ..._core.arrays import Order
from ..._core.run import OutOfMemory, Run
from ..model import WeightedModel
from ..prices.prices import Prices, finest_cell
from .arcs import link
from .branch import Branch, cells_in, first_width
from .paths import Paths
from .recursion import exhaust

BYTES_PER_ARC = 48  # with its bounds and copies, and the open branches
OPEN_SHARE = 0.25  # of the memory, for the open branches
FEWEST_CELLS = 32  # to a mean length, if more do not fit; with fewer, the prices do better
# The rewards get another turn once so many more jobs are used just once, or after such growth.
JOBS_PER_ASCENT, GROWTH = 10, 1.5
DIVISION_GAIN = 1.5  # a branch is divided once its gap is below so many times what that would gain


class _Outcome(Enum):
    """What the shortest path of a branch's network shows."""

    CLOSED = auto()  # it holds no better schedule
    LOOSE = auto()  # some job is not used once, and mending that should help most
    REMOTE = auto()  # some nodes have no arcs of their own
    CROWDED = auto()  # there is no memory for it to grow
    WIDE_SPAN = auto()  # the span of due dates explains the gap
    ROUNDED = auto()  # cells explain it, or the rounding of costs does


@dataclass(order=True, frozen=True)
class _Open:
    bound: float
    branch: Branch | tuple[float, float] = field(compare=False)  # or a span that has no cells yet


class Proof:
    """`polish` gets promising orders, with the work that it took to find them."""

    def __init__(
        self,
        run: Run[WeightedModel],
        prices: Prices,
        spans: list[tuple[float, float, float]],
        polish: Callable[[Order, int], None],
        memory: float,
    ) -> None:
        self._run, self._prices, self._polish, self._memory = run, [prices], polish, memory
        self._largest = int(min(memory / BYTES_PER_ARC, 2**29))  # its indices have 32 bits
        self._open = sorted(_Open(bound, (low, high)) for bound, low, high in spans)

    def steps(self) -> Iterator[None]:
        """Work until the run's best schedule is proven optimal, yielding at short intervals."""
        run = self._run
        if 2 * run.model.n**2 > self._largest:  # the ascent has a table of that size
            raise OutOfMemory
        while self._open and not run.proven:
            item = heapq.heappop(self._open)
            if isinstance(item.branch, Branch):
                parts = yield from self._explore(item.branch, item.bound)
            else:
                parts = yield from self._explore_span(*item.branch, item.bound)
            for part in parts:
                heapq.heappush(self._open, part)
            held = (item.branch for item in self._open if isinstance(item.branch, Branch))
            if sum(2 * branch.cells.nbytes for branch in held) > OPEN_SHARE * self._memory:
                raise OutOfMemory
            self._publish(run.cost)
            yield
        self._publish(run.cost)

    def _explore_span(
        self, low: float, high: float, bound: float
    ) -> Generator[None, None, list[_Open]]:
        """`_explore` the cells in which, by the prices, a better schedule could end its jobs."""
        model, limit = self._run.model, self._run.model.cutoff(self._run.cost)
        prices = min(self._prices, key=lambda known: abs(known.high - high))
        if (prices.low, prices.high) != (low, high):
            self._prices.append(prices := prices.moved(low, high))
        tariff = prices.tariff()
        if (priced := tariff.bound()) > limit:
            return []
        if self._open and max(bound, self._open[0].bound) < priced:  # others need the work more
            return [_Open(priced, (low, high))]
        windows, width = tariff.windows(limit - priced), first_width(model)
        while (found := cells_in(model, windows, high, width, self._largest)) is None:
            if (width := 2 * width) > model.mean_length / FEWEST_CELLS:
                raise OutOfMemory
        jobs, cells = found
        self._run.check(len(jobs))
        if not len(jobs):
            return []
        branch = Branch(low, high, width, jobs, cells, np.array(tariff.least))
        if not (model.shop and model.shop.changeovers):  # a hub would forget the family
            branch = branch.within(self._largest, lambda: tariff.surcharges(jobs, cells * width))
        return (yield from self._explore(branch, max(bound, priced)))

    def _explore(self, branch: Branch, bound: float) -> Generator[None, None, list[_Open]]:
        """Return what takes the place of a branch: nothing, if it holds no better schedule."""
        run, began = self._run, self._run.work
        # A new network may be larger than one that grows, as it has no copies yet.
        if (network := link(run, branch, 5 * self._largest // 2)) is None:
            raise OutOfMemory
        paths = Paths(run, network, branch, bound)
        del network
        required, size = JOBS_PER_ASCENT, 0
        while True:
            if required == JOBS_PER_ASCENT or paths.network.size > GROWTH * size:
                yield from self._ascend(paths, branch)
                required, size = 0, paths.network.size
            if (outcome := self._outcome(paths, branch)) is not _Outcome.LOOSE:
                break
            paths.require_once()
            required += 1
            self._publish(paths.bound)
            yield
        if outcome is _Outcome.CLOSED:
            return []
        parts = self._divide(paths, branch, outcome, run.work - began)
        return [_Open(paths.bound, part) for part in parts]

    def _ascend(self, paths: Paths, branch: Branch) -> Iterator[None]:
        run, began = self._run, self._run.work
        if paths.closed:
            return
        loss = self._span_loss(paths, branch) + self._cell_loss(branch)
        for _ in paths.ascend(floor=2 * DIVISION_GAIN * loss):
            self._publish(paths.bound)
            yield
        if not paths.closed:
            self._polish(paths.likely_order(), run.work - began)

    def _outcome(self, paths: Paths, branch: Branch) -> _Outcome:
        is_order = not paths.closed and not paths.misused.any()
        if is_order:
            self._run.offer(paths.likely_order())
        if paths.closed:
            return _Outcome.CLOSED
        if np.any(branch.remote):
            return _Outcome.REMOTE
        if 2 * paths.network.size > self._largest:
            return _Outcome.CROWDED
        span_loss, cell_loss = self._span_loss(paths, branch), self._cell_loss(branch)
        if not is_order and self._run.cost - paths.bound >= DIVISION_GAIN * (span_loss + cell_loss):
            return _Outcome.LOOSE
        return _Outcome.WIDE_SPAN if span_loss > cell_loss else _Outcome.ROUNDED

    def _divide(self, paths: Paths, old: Branch, outcome: _Outcome, work: int) -> list[Branch]:
        """The schedules that are left of a branch, in a form that is likelier to close."""
        run, model = self._run, self._run.model
        jobs, cells, bounds = paths.useful_nodes()
        branch = replace(old, jobs=jobs, cells=cells, reward=paths.reward, remote=False)
        soonest, latest = windows = branch.ranges()
        if (soonest > latest).any():  # a job has no node left
            return []
        room = (1 - OPEN_SHARE) * self._memory - BYTES_PER_ARC / 2 * paths.network.size
        finest = outcome is _Outcome.ROUNDED and branch.width <= finest_cell(model)
        try:
            allowed = math.inf if finest else work / 2
            if (finest or not model.exact or self._cell_loss(old)) and exhaust(
                run, room, work=allowed, prices=self._prices[0], windows=windows
            ):
                return []
        except OutOfMemory:
            if finest:
                raise
        if outcome is _Outcome.REMOTE:
            branch = branch.within(self._largest, lambda: bounds)
            if np.any(branch.remote) and GROWTH * len(jobs) > len(old.jobs):
                raise OutOfMemory
            return [branch]
        if outcome is _Outcome.CROWDED:
            if (soonest == latest).all():
                raise OutOfMemory
            return branch.by_window()
        if outcome is _Outcome.WIDE_SPAN:
            return branch.by_due_date(model, paths.likely_cells() * old.width)
        return [branch.finer()]

    def _span_loss(self, paths: Paths, branch: Branch) -> float:
        """About what the bound loses by the span of due dates; 0 only if that is one date."""
        model, jobs, ends = self._run.model, paths.jobs, paths.cells * branch.width
        inside = (ends > branch.low) & (ends <= branch.high)
        weights = np.add(model.alpha, model.beta)[jobs]
        least = model.mean_weight * (branch.high - branch.low)
        return max(least, float((weights * (ends - branch.low))[inside].sum()))

    def _cell_loss(self, branch: Branch) -> float:
        """About what it loses by rounding times to cells; 0 only if none is rounded."""
        model = self._run.model
        if model.whole_times and branch.width == 1:
            return 0
        # A job loses half a cell of its length, and pays about two thirds of its reward for time.
        price = float(np.abs(branch.reward).sum()) / model.mean_length
        return branch.width * (price / 3 + model.n * model.mean_weight / 2)

    def _publish(self, bound: float) -> None:
        """Give the run the least of `bound` and those of the branches that wait."""
        waiting = self._open[0].bound if self._open else math.inf
        self._run.raise_bound(min(bound, waiting, self._run.cost))
        self._run.report()
