"""The default solver: build orders from prices of time, anneal them, and try for a proof.

docs/weighted.md explains the parts. Effort is counted in the monitor's work, not timed, unless the
caller sets a time limit.
"""

import math
from collections import deque
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from .._core.arrays import Order
from .._core.run import OutOfMemory, Run
from .model import WeightedModel
from .prices.dates import DueDates
from .prices.prices import Prices
from .proof.merging import merge
from .proof.recursion import exhaust
from .proof.tree import Proof
from .search.rounds import Rounds
from .sorting import dispatch, sorting_bound

# The budget without limits: enough for most proofs at 100 jobs, twice that at 1000, and then slow
# growth, to a wait that a person still sits through.
LEAST_WORK, WORK_PER_JOB, LINEAR_UP_TO, MOST_WORK = 1e9, 1e6, 1000, 1.2e10

TINY = 6  # up to so many jobs, trying all sets of them is quicker than any bound

JOBS_PER_SHARPNESS = 8  # with fewer jobs than this for it, the proof refines more cheaply
ROUGH, SHARP, SHARPEST = 2, 16, 256  # prices for a first order, for good ones, and for the bound
ROUGH_SHARE, SHARP_SHARE = 0.55, 0.2  # of the effort at most, for prices up to that
PATIENCE = 4  # past `SHARP`, prices need so many times the steps to settle

DATES, JOBS_PER_DATE = 16, 8  # the most due dates to price; the bound hardly rises after so many
DATE_CELLS = 200  # over n: the sharpness that finds the due date to within a few jobs
DATE_SHARE, DATES_SHARE = 0.04, 0.4  # of the effort at most, for one date and for all
SPAN = 0.3  # of a mean length: the first spans of due dates in a proof, which loses by their square

# Rounds are short and differ widely, since each stretch of the plan keeps the best of them all.
ROUND_WORK = 3e3, 4e4  # for a job
FIRST_WORK = 100  # for a job in the first round, times n, but no more than the others
FIRST_HOT, HOT = 0.8, (0.6, 4)  # hot rounds mostly freeze late, but can undo a wrong shift
FRESH = 0.8  # the chance that a round starts from the prices, and not from the best order
MERGE_ROUNDS, MERGED = 20, 60  # after so many rounds, the orders of so many are merged
MERGE_WORK = 3e5  # for a job: as much as those rounds had
MERGE_JOBS = 500  # longer plans gain as much by joining stretches, and the ascent gets slow
POLISH_HOT, POLISH_WORK, POLISH_SHARE = 0.1, 100, 0.2  # for a proof's orders; work times n squared

PROOF_SHARE = 0.85  # at most; the rest goes on annealing, as a better schedule shortens the proof
# A proof is about as hard as it has jobs, but counts as smaller where the prices leave a small gap.
HARD_GAP, LEAST_SIZE = 0.01, 0.3
PROOF_JOBS = 100  # past that size, its chance of ending, and share in "auto", fall with the cube
LEAST_SHARE = 0.1  # for the bound's sake
HEAD_START, HEAD_SHARE = 30, 0.25  # annealing before it: times that size cubed, or of the budget
WORK_PER_BYTE = 2  # a network that takes more memory than the work allows for would get nowhere


def quick_bound(model: WeightedModel) -> float:
    """The bound that every result has."""
    return max(0, sorting_bound(model))


def improve(run: Run[WeightedModel], memory: int) -> None:
    """Run "auto": use up the run's limits, or the default budget if it has none."""
    budget = math.inf if run.allowance < math.inf else default_work(run.model.n)
    solver = Solver(run, budget, memory, must_prove=False)
    try:
        solver.solve()
    except OutOfMemory:
        solver.anneal_until(budget)


def prove(run: Run[WeightedModel], memory: int) -> None:
    """Run "exact": go on until the best schedule is proven optimal."""
    solver = Solver(run, math.inf, memory, must_prove=True)
    try:
        solver.solve()
    except OutOfMemory:
        solver.anneal_until(default_work(run.model.n))
        raise


def default_work(n: int) -> float:
    """The budget without limits."""
    linear = LEAST_WORK + WORK_PER_JOB * min(n, LINEAR_UP_TO)
    return min(linear * math.pow(max(1, n / LINEAR_UP_TO), 1 / 3), MOST_WORK)


class Solver:
    """One run of the default solver or of "exact", which differ in their share of proof."""

    def __init__(
        self, run: Run[WeightedModel], budget: float, memory: int, *, must_prove: bool
    ) -> None:
        self._run, self._budget, self._memory, self._must_prove = run, budget, memory, must_prove
        limit = min(budget, run.allowance)
        self._effort = max(limit, 1) if limit < math.inf else default_work(run.model.n)
        self._starts: list[Prices] = []  # for the due dates tried, the best first
        self._recent: deque[Order] = deque(maxlen=MERGED)
        self._unmerged = 0

    def solve(self) -> None:
        """Search until optimality is proven, or the budget is spent, or a limit ends the run."""
        run, n = self._run, self._run.model.n
        self._sort()
        if not run.proven:
            self._relax()
        if run.proven:
            return
        began = run.work
        self._rounds.anneal(run.order, FIRST_HOT, n * min(FIRST_WORK * n, max(ROUND_WORK)))
        gap = 1 - run.bound / run.cost if run.cost else 0
        size = n * min(max(math.sqrt(max(gap, 0) / HARD_GAP), LEAST_SIZE), 1)
        longest = HEAD_SHARE * min(self._effort, default_work(n))
        self.anneal_until(began + min(HEAD_START * size**3, longest))
        share, memory = PROOF_SHARE, float(self._memory)
        if not self._must_prove:
            share = min(share, max((PROOF_JOBS / size) ** 3, LEAST_SHARE))
            memory = min(memory, share * self._effort / WORK_PER_BYTE)
        steps, credit = self._bound(memory), 0.0  # the work that the proof is owed
        while not run.proven and run.work < self._budget:
            began = run.work
            if credit >= 0:
                next(steps)
                credit -= (1 - share) * (run.work - began)
            else:
                self._anneal()
                credit += share * (run.work - began)

    def anneal_until(self, work: float) -> None:
        """Anneal until the run has done so much work."""
        while not self._run.proven and self._run.work < work:
            self._anneal()

    def _sort(self) -> None:
        """Offer the orders that need no search, and settle the cases that need none."""
        run, model = self._run, self._run.model
        if run.warm:
            run.offer(np.asarray(model.by_release))
        due = np.asarray(model.due)
        if model.shop:
            run.offer(model.shop.assign(model.shop.by_due_date()))
        else:
            run.offer(dispatch(model, due, due - model.processing))
        run.report()
        if run.proven:
            return
        run.check()
        if not (
            model.total_processing or model.shop
        ):  # no job hinders another, so one of the two is optimal
            run.raise_bound(run.cost)
        elif model.n <= TINY:
            exhaust(run, self._memory)
            run.raise_bound(run.cost)

    def _relax(self) -> None:
        """Find prices and their orders: for the given due dates, or for promising ones."""
        run, model = self._run, self._run.model
        dates, costs = self._dates, {}
        for _ in range(min(DATES, 2 + model.n // JOBS_PER_DATE)):
            if run.proven or (date := dates.promising()) in costs:
                break
            self._starts.append(prices := Prices(run, date, date))
            if model.chosen:
                self._sharpen(prices, min(ROUGH, DATE_CELLS / model.n), self._spent() + DATE_SHARE)
            else:
                self._sharpen(prices, ROUGH, ROUGH_SHARE)
                self._sharpen(prices, min(SHARP, model.n / JOBS_PER_SHARPNESS), SHARP_SHARE)
            costs[date] = run.offer(prices.order())
            dates.tighten(prices)
            if self._spent() > DATES_SHARE:
                break
        self._starts.sort(key=lambda prices: costs[prices.low])

    def _sharpen(self, prices: Prices, sharpness: float, until: float) -> None:
        """Go down to a sharpness, unless the next level would end past a share of the effort."""
        level = 0.0
        while prices.sharpness < sharpness and self._spent() + 2 * level < until:
            level = -self._spent()
            prices.sharpen()
            level += self._spent()

    def _bound(self, memory: float) -> Iterator[None]:
        """Raise the bound step by step, first by sharper prices and then by the proof."""
        run, model, prices = self._run, self._run.model, self._starts[0]
        while prices.sharpness < min(SHARPEST, model.n / JOBS_PER_SHARPNESS):
            prices.sharpen(PATIENCE if prices.sharpness > 2 * SHARP else 1)
            self._dates.tighten(prices)
            yield
        if model.shop:
            while not exhaust(run, memory, work=run.work, prices=prices):
                yield
            run.raise_bound(run.cost)
            yield
        spans = self._dates.joined(SPAN * model.mean_length)
        yield from Proof(run, prices, spans, self._polish, memory).steps()
        yield

    def _anneal(self) -> None:
        run, n, rng = self._run, self._run.model.n, self._run.rng
        order = run.order
        if rng.unit() < FRESH:
            order = self._starts[rng.below(1 + rng.below(len(self._starts)))].order(at_random=True)
        hot, work = rng.log_uniform(*HOT), n * rng.log_uniform(*ROUND_WORK)
        order = self._rounds.anneal(order, hot, work)
        if n <= MERGE_JOBS and not run.model.shop:
            self._recent.append(order)
            self._unmerged += 1
        if self._unmerged == MERGE_ROUNDS and not run.proven:
            merge(run, self._recent, self._starts[0].payments(), MERGE_WORK * n)
            self._unmerged = 0

    def _polish(self, order: Order, proof_work: int) -> None:
        work = POLISH_WORK * self._run.model.n**2
        if work < POLISH_SHARE * proof_work:
            self._rounds.anneal(order, POLISH_HOT, work)
        else:
            self._run.offer(order)

    @cached_property
    def _dates(self) -> DueDates:
        return DueDates(self._run)

    @cached_property
    def _rounds(self) -> Rounds:
        return Rounds(self._run, self._starts[0], self._budget)

    def _spent(self) -> float:
        return self._run.progress(self._effort)
