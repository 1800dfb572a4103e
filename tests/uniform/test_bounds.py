"""No bound may exceed the optimum, and "optimal" must be true.

A good schedule hides a bound that is too high, since it is the optimum already. So each bound is
also run by itself, from a poor schedule.
"""

import math
import tracemalloc
from functools import cache

import numpy as np
import pytest
from judges import (
    assert_valid,
    brute_force,
    instance_of,
    near,
    random_instance,
    reference_rows,
    subset_recursion,
)

import etsched
from etsched._core.monitor import clock
from etsched._core.run import Run
from etsched._uniform import branches, proof
from etsched._uniform.fluid import Fluid
from etsched._uniform.job_classes import JobClasses
from etsched._uniform.labels import Labels
from etsched._uniform.network import Network


@cache
def small(seed):
    instance = random_instance(seed, 7)
    return instance, brute_force(instance)


@cache
def awkward(seed):
    """Eight to ten jobs, with twins and ties, late outliers, long times or floats."""
    rng = np.random.default_rng(seed)
    n, longest = rng.integers(8, 11), rng.choice([3, 20, 6000])
    processing = rng.integers(seed % 2, longest + 1, n)
    release = rng.integers(0, 2 + n * longest * rng.choice([0.02, 0.2, 0.5, 1]), n)
    release[: rng.choice([0, 0, 1, 3])] += 10**9
    if seed % 3 == 0:
        processing, release = processing * rng.random(n), release + rng.random(n)
    alpha, beta, gamma = rng.integers([0, 2, 1], [10, 11, 5])
    instance = etsched.Instance(processing, release, alpha=alpha, beta=beta, gamma=gamma)
    return instance, subset_recursion(instance)


@cache
def best_order(seed):
    instance, optimum = awkward(seed)
    result = etsched.solve(instance, "exact")
    assert (result.status, result.cost) == ("optimal", near(optimum))
    return result.schedule.sequence


def poor_run(instance, step=-1):
    order = np.array(instance._model.by_release)[::step].copy()
    limits = {"started": clock(), "time_limit": None, "max_evaluations": None}
    return Run(instance._model, order, warm=False, seed=0, cost_unit=1, observe=id, **limits)


def assert_at_most(instance, bound, optimum):
    bound = instance._units.cost(bound)
    assert bound <= optimum or bound == near(optimum)


def prove_alone(instance, optimum, memory, step=-1):
    run = poor_run(instance, step)
    if run.proven or not instance._model.total_processing:
        return
    for _ in proof.Proof(run, Fluid(run), memory).steps():
        assert_at_most(instance, run.bound, optimum)
    assert run.proven
    assert instance._units.cost(run.cost) == near(optimum)


@pytest.fixture
def passes(monkeypatch):
    """Make proofs split by due date, round coarsely, climb on cores, and fail at first."""
    settings = {"SPAN_JOBS": 5, "CELLS_PER_JOB": 2, "CORE_STATES": 0, "STALL": 3, "FIRST_WIDTH": 2}
    for name, value in settings.items():
        monkeypatch.setattr(proof, name, value)
    widths = []

    def narrow_labels(network, width):
        widths.append(width)
        return Labels(network, 2 if len(widths) < 15 else width)

    monkeypatch.setattr(proof, "Labels", narrow_labels)
    return widths


def test_exact_equals_brute_force():
    for seed in range(2000):
        instance, optimum = small(seed)
        result = etsched.solve(instance, "exact")
        assert (result.status, result.cost) == ("optimal", near(optimum))
        assert etsched.lower_bound(instance) <= result.cost


def test_runs_cut_short_keep_their_bounds():
    for seed in range(60):
        instance, optimum = awkward(seed)
        result = etsched.solve(instance, "exact", max_evaluations=round(1000 * 1.06**seed))
        assert result.lower_bound <= optimum or result.lower_bound == near(optimum)
        assert result.status != "optimal" or result.cost == near(optimum)


def test_the_proof_alone_equals_brute_force():
    for seed in range(600):
        prove_alone(*small(seed), 1 << 20)


def test_labels_keep_an_optimum_where_early_and_tardy_positions_tie():
    """Long and short jobs can then trade places for nothing, and the rules keep only one way."""
    for seed in range(150):
        rng = np.random.default_rng(seed)
        processing, release = rng.integers(1, 9, 8), rng.integers(0, rng.choice([4, 15, 40]), 8)
        weights = {"alpha": rng.choice([0, 4, 8, 16]), "beta": 8, "gamma": rng.integers(1, 4)}
        instance = etsched.Instance(processing, release, **weights)
        run, model = poor_run(instance), instance._model
        network = Network(run, model, 1 << 20)
        network.load(branches.first_windows(model, run.cost, 0, model.horizon), 1)
        network.tighten(np.zeros(8))
        Labels(network, 10_000).search()
        assert instance._units.cost(run.cost) == subset_recursion(instance)


def test_the_proof_sees_lengths_that_are_tiny_beside_the_horizon():
    for seed in range(50):
        rng = np.random.default_rng(seed)
        processing, release = 1 + rng.random(6) / 100, 1e13 * rng.random(6)
        instance = etsched.Instance(processing, release, alpha=1, beta=1, gamma=1e-13)
        prove_alone(instance, subset_recursion(instance), 1 << 20)


def test_the_proof_alone_is_right_when_it_must_branch(passes):
    most_passes = 0
    for seed in range(60):
        passes.clear()
        prove_alone(*awkward(seed), 1 << 19, step=1)
        most_passes = max(most_passes, len(passes))
    assert most_passes > 10


def test_a_proof_whose_agenda_is_full_still_ends_at_the_optimum(passes, monkeypatch):
    stacked = []

    class Crowded(branches.Agenda):
        def __init__(self, n, memory):
            super().__init__(n, memory)
            self._held = memory // 2 - 2 * branches.OBJECT_BYTES

        def pop(self):
            stacked.append(len(self._stack))
            return super().pop()

    monkeypatch.setattr(proof, "Agenda", Crowded)
    for seed in range(30):
        passes.clear()
        prove_alone(*awkward(seed), 1 << 21, step=1)
    assert max(stacked) > 3


@pytest.mark.parametrize("room", [1 << 20, 500])
def test_any_rewards_and_cells_keep_an_optimum(room):
    """The best schedule known is just above the optimum, so that pruning is at its sharpest."""
    in_turns = 0
    for seed in range(100):
        instance, optimum = awkward(seed)
        model, rng, run = instance._model, np.random.default_rng(seed), poor_run(instance)
        best = best_order(seed)
        swaps = [np.r_[best[:k], best[k + 1], best[k], best[k + 2 :]] for k in range(model.n - 1)]
        for order in swaps:
            if model.cutoff(model.cost(order)) >= model.cost(best):
                run.offer(order)
        timing = model if model.exact else model.rounded_down(2.0**-19)
        due_date, work = timing.timing(best)[2] or 0, model.total_processing
        windows = branches.first_windows(timing, run.cost, due_date - work, due_date + work)
        network, cell = Network(run, timing, room), 2.0 ** rng.integers(3)
        while not network.load(windows, cell):
            cell *= 2
        in_turns += not network.whole
        for _ in range(3):
            reward = rng.normal(size=model.n) * model.total_processing / 10
            assert_at_most(instance, network.tighten(reward), optimum)
        while not (network.load(network.windows(), cell) and network.whole):
            cell *= 2
        network.tighten(reward)
        assert_at_most(instance, Labels(network, 10_000).search(), optimum)
        assert instance._units.cost(run.cost) == pytest.approx(optimum, rel=1e-6)
    assert (in_turns > 10) == (room == 500)


def test_a_full_agenda_goes_on_depth_first():
    agenda = branches.Agenda(1, 8 * branches.OBJECT_BYTES)
    for bound in range(7):
        agenda.push(branches.DueDates(bound, 0, 0))
    assert agenda.bound == 0
    assert [agenda.pop().bound for _ in range(7)] == [6, 5, 0, 1, 2, 3, 4]


def test_the_fluid_bound_alone_is_valid():
    gaps = []
    for seed in range(240):
        instance = small(seed)[0] if seed % 8 else random_instance(seed // 8, 24, 20)
        run = poor_run(instance)
        if run.cost and instance._model.total_processing:
            fluid = Fluid(run)
            for nodes in 8, 10 + seed % 30:
                list(fluid.search(nodes, tolerance=0.02 if seed % 8 else 3e-3, rounds=3))
            optimum = small(seed)[1] if seed % 8 else etsched.solve(instance, "exact").cost
            assert_at_most(instance, run.bound, optimum)
            gaps.append(1 - instance._units.cost(run.bound) / (optimum or math.inf))
    assert np.median(gaps) < 0.2


@pytest.mark.parametrize("dither", [0.01, 0.5, 0.99])
def test_rounding_keeps_the_number_of_early_jobs_and_nearly_their_work(dither):
    instance = etsched.generate(400, 0.3, p_max=99, seed=1)
    lengths, counts = np.linspace(1, 99, 15), np.full(15, 3.4)
    early = JobClasses(poor_run(instance), lengths).flag_early(counts, dither)
    assert early.sum() == 51
    assert abs(early @ instance.processing - counts @ lengths) < 99


def test_the_fluid_bound_rules_out_a_hopeless_span():
    instance = etsched.generate(50, 0.5, seed=1)
    run = poor_run(instance, 1)
    fluid, late = Fluid(run), 2 * instance._model.horizon
    fluid.solve(late, 20)
    assert fluid.bound(late, late + 100, 1e-3) > run.cost


def test_no_bound_exceeds_a_reference_cost():
    for row in reference_rows():
        to_the_proof = len(row["processing"]) == 50 and row["name"].endswith("0")
        limit = None if to_the_proof else 50_000
        result = etsched.solve(instance_of(row), "exact", max_evaluations=limit)
        assert result.lower_bound <= row["best_cost"]


def test_lower_bound_tightens_with_time():
    instance = etsched.generate(20, 0.5)
    optimum = etsched.solve(instance).cost
    assert etsched.lower_bound(instance) < etsched.lower_bound(instance, time_limit=60) == optimum


def test_a_cap_too_small_for_the_tables_ends_a_run_cleanly():
    row = next(row for row in reference_rows() if row["name"] == "grid-n50-k1-0")
    result = etsched.solve(instance_of(row), etsched.Exact(memory_limit=1))
    assert_valid(result)
    assert result.status == "memory_limit"
    assert result.lower_bound <= row["best_cost"]


def test_a_tight_cap_is_kept_to():
    row = next(row for row in reference_rows() if row["name"] == "grid-n50-k1-0")
    instance, method = instance_of(row), etsched.Exact(memory_limit=2_000_000)
    tracemalloc.start()
    result = etsched.solve(instance, method, max_evaluations=1_500_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert_valid(result)
    assert peak <= method.memory_limit
    assert result.lower_bound <= row["best_cost"]
