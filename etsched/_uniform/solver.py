"""The default solver: build orders from the fluid relaxation, anneal them, and try for a proof.

docs/paper.md explains the parts. Effort is counted in the monitor's work, not timed, unless
the caller sets a time limit.
"""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from .._core.arrays import Order
from .._core.cooling import cooling
from .._core.run import OutOfMemory, Run
from . import proof
from .fluid import Fluid
from .model import UniformModel
from .search import Search
from .sorting import ccs_order, dispatch, sorting_bound

# The budget without limits: a wait that nobody notices, a few seconds at 1000 jobs, and then
# slow growth, since the relaxation does ever more of the work.
LEAST_WORK, WORK_PER_JOB, LINEAR_UP_TO, MOST_WORK = 2e8, 1.6e6, 1000, 7.5e9

SMALL = 30  # up to so many jobs, a proof is quicker than a search of the fluid relaxation

# The relaxation goes from rough to fine, as far as the effort pays for: its nodes, how closely it
# searches the due dates, and the least effort. A Newton step is cubic in the nodes.
STAGES = (20, 3e-3, 0), (80, 1e-3, 1e8), (256, 2e-4, 5e8)
MANY = 20_000  # jobs, whose loops take so long that a rough stage or a short round is wasted
JOBS_PER_NODE = 2  # at least; more nodes add nothing
FLUID_ERROR = 0.1  # over n: about the relaxation's own error, so a closer search is wasted
FLUID_ROUNDS = 20  # sets of prices in a stage; the bound hardly rises after so many
FLUID_SHARE = 0.75  # of the effort at most, so that its orders still get annealed

ROUND_WORK = 100  # times n squared: about three tries of each pair of jobs
POLISH_WORK = 3e6  # a short round after each stage: a hundred moves a job at 1000 jobs
STEPS, LEAST_STEP = 64, 1e4  # temperatures in a round, and work enough to hide a call from Python
HOT, COLD = (0.3, 3), 0.008  # a round's temperatures, in units of beta times the mean length
FULL_HEAT_WORK = 1e5  # for each job; a round cut shorter could not undo the heat, and gets less

SCAN = 12  # orders that are built after a stage, for due dates near the best
FURTHEST = 40  # mean lengths: the most by which such a date is shifted
EARLIER = 0.8  # the chance that it is shifted down, since annealing drifts the other way
RESTARTS, RESTART_JOBS = 0.6, 100  # their chance, and the jobs over n at which that begins to fall

PROOF_SHARE = 0.9  # at most; the rest goes on annealing, as a better schedule shortens the proof
PROOF_JOBS = 27  # over n: the proof's share in "auto", which falls with its chance of ending
HEAD_START, HEAD_SHARE = 40, 1 / 5  # annealing before a proof: times n cubed, or of all the work
EXACT_OPENING = 1 / 4  # of its limits: the most by which "exact" plans its first steps


def quick_bound(model: UniformModel) -> float:
    """The bound that every result has."""
    return sorting_bound(model)


def improve(run: Run[UniformModel], memory: int) -> None:
    """Run "auto": use up the run's limits, or the default budget if it has none."""
    limited = run.allowance < math.inf
    budget = math.inf if limited else default_work(run.model.n)
    Solver(run, memory).improve(budget, min(PROOF_SHARE, PROOF_JOBS / run.model.n))


def prove(run: Run[UniformModel], memory: int) -> None:
    """Run "exact": go on from there until the best schedule is proven optimal."""
    model, solver = run.model, Solver(run, memory)
    if not proof.fits(model, memory):
        solver.improve(default_work(model.n), 0)
        raise OutOfMemory
    if proof.is_affordable(model, memory, run.allowance):
        solver.improve(min(default_work(model.n), EXACT_OPENING * run.allowance), PROOF_SHARE)
    else:
        solver.improve(math.inf, 0)
    while not run.proven:
        solver.take_turn(PROOF_SHARE, math.inf)


def default_work(n: int) -> float:
    """The budget without limits."""
    beyond = WORK_PER_JOB * LINEAR_UP_TO * math.pow(n / LINEAR_UP_TO, 1 / 3)
    return max(LEAST_WORK, min(WORK_PER_JOB * n, beyond, MOST_WORK))


class Solver:
    """One run of the default solver, which "exact" carries on from."""

    def __init__(self, run: Run[UniformModel], memory: int) -> None:
        self._run, self._memory = run, memory
        self._can_restart = False
        self._proof_work = 0

    def improve(self, budget: float, share: float) -> None:
        """Search until optimality is proven, or `budget` work is done, or a limit ends the run.

        The proof gets this share of the work, if that is enough for it to get going.
        """
        run, model = self._run, self._run.model
        if run.warm:
            run.offer(np.asarray(model.by_release))
        # One of these is optimal, and meets the sorting bound, in each polynomial case.
        for build in dispatch, ccs_order:
            if not run.proven:
                run.offer(build(model))
        run.report()
        if run.proven:
            return
        run.check()
        if model.n > SMALL:
            self._relax(budget)

        work = min(budget, run.allowance)
        if not proof.is_affordable(model, self._memory, share * work):
            share = 0
        head_start = run.work + min(HEAD_START * model.n**3, HEAD_SHARE * work)
        while not run.proven and run.work < budget:
            try:
                self.take_turn(share if run.work > head_start else 0, budget)
            except OutOfMemory:
                share = 0

    def take_turn(self, proof_share: float, budget: float) -> None:
        """Go on with the proof, unless it has had its share of the work; else anneal."""
        run, began = self._run, self._run.work
        if self._proof_work >= proof_share * run.work:
            self._anneal(budget, self._start(budget), ROUND_WORK * run.model.n**2)
            return
        if not next(self._proof, False):  # it has run out of memory before
            raise OutOfMemory
        self._proof_work += run.work - began

    @cached_property
    def _fluid(self) -> Fluid:
        return Fluid(self._run)

    @cached_property
    def _search(self) -> Search:
        return Search(self._run, self._run.rng)

    @cached_property
    def _proof(self) -> Iterator[bool]:
        return proof.Proof(self._run, self._fluid, self._memory).steps()

    def _relax(self, budget: float) -> None:
        """Spend part of the effort on the fluid bound and the orders that it suggests."""
        run, n, coarser = self._run, self._run.model.n, 0
        for stage, (most, tolerance, least_work) in enumerate(STAGES):
            if stage == 0 and n > MANY and STAGES[1][2] <= min(budget, run.allowance):
                continue
            nodes = min(most, n // JOBS_PER_NODE)
            if least_work > min(budget, run.allowance) or nodes < 2 * coarser:
                return
            coarser, tolerance = nodes, max(tolerance, FLUID_ERROR / n)
            for due_date in self._fluid.search(nodes, tolerance, FLUID_ROUNDS):
                if due_date is not None:
                    self._can_restart = run.model.early > 0
                    run.offer(self._fluid.order(due_date))
                    run.report()
                if run.progress(budget) > FLUID_SHARE:
                    break
            start = self._build(budget, SCAN)
            if n <= MANY:
                self._anneal(budget, start, min(POLISH_WORK, ROUND_WORK * n**2))
            if run.progress(budget) > FLUID_SHARE:
                return

    def _anneal(self, budget: float, start: Order, work: float) -> None:
        """One round, hurried if need be to cool down within the budget and the limits."""
        run, model = self._run, self._run.model
        self._search.load(start)
        unit, hot = model.beta * model.total_processing / model.n, run.rng.log_uniform(*HOT)
        work = min(work, budget, run.allowance)
        if work < ROUND_WORK * model.n**2:
            hot = max(COLD, hot * min(1, work / model.n / FULL_HEAT_WORK))
        step = int(max(work / STEPS, LEAST_STEP))
        for heat in cooling(run, hot, COLD, work, budget):
            self._search.anneal(unit * heat, step)

    def _start(self, budget: float) -> Order:
        """The best order, or a new one for a nearby due date, which annealing cannot move far.

        With many jobs the relaxation's due date is close enough, so restarts become rare.
        """
        run = self._run
        is_restart = run.rng.unit() < min(RESTARTS, RESTART_JOBS / run.model.n)
        return self._build(budget, 1) if is_restart else run.order

    def _build(self, budget: float, tries: int) -> Order:
        """The best of so many new orders, for due dates near that of the run's best."""
        run, model = self._run, self._run.model
        best, least, centre = run.order, math.inf, model.timing(run.order)[2] or 0.0
        for _ in range(tries if self._can_restart else 0):
            shift = run.rng.log_uniform(1, FURTHEST) * model.total_processing / model.n
            due_date = centre + (-shift if run.rng.unit() < EARLIER else shift)
            order = self._fluid.order(due_date, run.rng.unit())
            if (cost := model.cost(order)) < least:
                best, least = order, cost
            if cost < run.cost:
                centre = due_date
                run.offer(order)
            if run.proven or run.progress(budget) > FLUID_SHARE:
                break
        return best
