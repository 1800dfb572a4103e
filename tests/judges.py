"""Slow, obvious judges that use none of etsched's formulas, and instances to try them on."""

import itertools
import json
import math
import os
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import etsched

ROOT = Path(__file__).parents[1]
SEEDS = int(os.environ.get("ETSCHED_SEEDS", 1000))  # set it higher for a longer hunt


def random_instance(seed, most_jobs, least_jobs=1):
    """Ties, zero lengths, idle time, fractions, timestamps, and every regime of weights."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(least_jobs, most_jobs + 1))
    longest = rng.choice([2, 5, 30, 5000])
    processing = rng.integers(rng.integers(2), longest + 1, n)
    release = rng.integers(0, 1 + math.ceil(n * longest * rng.choice([0.05, 0.2, 0.5, 1, 20])), n)
    if rng.random() < 0.2:
        release = rng.choice(release[:3], n)
    weights = rng.integers(0, 10, 3)
    if rng.random() < 0.7:
        weights += [1, weights[2] + 2, 1]
    match seed % 5:
        case 0:
            processing, release, weights = processing * 0.35, release * 0.05, weights / 10
        case 1:
            processing, release = processing * rng.random(n), release * rng.random()
            weights = weights * (rng.random(3) if seed % 2 else 1)
        case 2 if seed % 2:
            release = release + 1_800_000_000
    return etsched.Instance(
        processing, release, **dict(zip(("alpha", "beta", "gamma"), weights, strict=True))
    )


def random_weighted(seed, most_jobs, least_jobs=1):
    """The jobs of `random_instance` with weights by job, and each kind of due date in turn.

    Weights may be 0 or tie, and due dates may be overdue, negative or far off.
    """
    jobs, rng = random_instance(seed, most_jobs, least_jobs), np.random.default_rng([seed, 1])
    n, processing, release = jobs.n, jobs.processing, jobs.release
    alpha, beta = rng.integers(rng.integers(2), rng.choice([3, 10]), (2, n))
    alpha, beta = alpha * (rng.random() > 0.2), beta + rng.choice([0, 0, 10])
    slack = rng.uniform(-0.3, rng.choice([0.3, 1, 1, 30]), n) * processing.sum()
    gamma = rng.integers(0, 2 + beta.mean() / rng.choice([1, 3]))
    if seed % 5 == 1:
        alpha, beta = (alpha * rng.random(n), beta * rng.random(n)) if seed % 2 else (alpha, beta)
    elif seed % 5 == 0:
        slack, alpha, gamma = slack.round(1), alpha / 4, gamma / 10
    else:
        slack = slack.astype(int)
    due = {
        0: {"due_date": (release if rng.random() < 0.5 else release.min()) + slack},
        1: {"due_date": release.min() + slack[0]},
        2: {"gamma": gamma},
    }[seed // 5 % 4 % 3]
    return etsched.Instance(processing, release, alpha=alpha, beta=beta, **due)


@cache
def reference_rows(name="instances"):
    return [json.loads(line) for line in (ROOT / f"bench/{name}.jsonl").read_text().splitlines()]


def instance_of(row):
    weights = {name: row.get(name) for name in ("alpha", "beta", "gamma", "due_date")}
    return etsched.Instance(row["processing"], row["release"], **weights)


def near(value):
    """Equality for integers; for floats, up to rounding."""
    return value if isinstance(value, int) else pytest.approx(value, rel=1e-9, abs=1e-9)


def by_job(instance, values):
    return np.broadcast_to(values, instance.n)


def cost_by_definition(instance, sequence, start, due_date):
    """Check that start times by job are feasible, and return their cost."""
    processing, release = instance.processing.tolist(), instance.release.tolist()
    alpha, beta, due = (
        by_job(instance, x).tolist() for x in (instance.alpha, instance.beta, due_date)
    )
    assert sorted(sequence) == list(range(instance.n))
    free = cost = 0
    for job in sequence:
        assert start[job] >= max(free, release[job])
        free = start[job] + processing[job]
        cost += alpha[job] * max(0, due[job] - free) + beta[job] * max(0, free - due[job])
    if instance.gamma is None:
        assert np.array_equal(due_date, instance.due_date)
        return cost
    assert due_date >= 0
    return cost + instance.gamma * instance.n * due_date


def assert_valid(result):
    schedule = result.schedule
    cost = cost_by_definition(
        schedule.instance, schedule.sequence, schedule.start.tolist(), schedule.due_date
    )
    assert result.cost == near(cost)
    assert 0 <= result.lower_bound <= result.cost
    assert (result.status == "optimal") == (result.gap == 0)


def cost_by_linear_programme(instance, sequence):
    """The least cost of an order over all start times, and due dates if one is to be chosen."""
    return linear_programme(instance, sequence).fun


def linear_programme(instance, sequence, price_of_time=0):
    from scipy.optimize import linprog

    n, eye, chosen = instance.n, np.eye(instance.n), instance.gamma is not None
    processing, release = instance.processing[sequence], instance.release[sequence]
    alpha, beta, due = (
        by_job(instance, values)[sequence]
        for values in (instance.alpha, instance.beta, 0 if chosen else instance.due_date)
    )
    # Completion, earliness and tardiness by position, and then the chosen due date.
    return linprog(
        np.r_[np.full(n, price_of_time), alpha, beta, n * (instance.gamma or 0)],
        A_ub=np.hstack([np.eye(n, k=-1) - eye, np.zeros((n, 2 * n + 1))]),
        b_ub=-processing,
        A_eq=np.hstack([eye, eye, -eye, np.full((n, 1), -int(chosen))]),
        b_eq=due,
        bounds=[(least, None) for least in [*(release + processing), *[0] * (2 * n + 1)]],
    )


def algorithm_1(instance, orders):
    """The costs of orders in rows, by the paper's four steps and the problem's definition."""
    orders = np.asarray(orders)
    n, processing, release = instance.n, instance.processing[orders], instance.release[orders]
    alpha, beta, gamma = map(Fraction, (instance.alpha, instance.beta, instance.gamma))
    ends = release + processing
    for i in range(1, n):
        ends[:, i] = np.maximum(ends[:, i], ends[:, i - 1] + processing[:, i])
    due_date = 0
    if beta > gamma:
        for i in reversed(range(math.ceil(n * (beta - gamma) / beta) - 1)):
            ends[:, i] = ends[:, i + 1] - processing[:, i + 1]
        due_date = ends[:, [math.ceil(n * (beta - gamma) / (alpha + beta)) - 1]]
    lateness = ends - due_date
    penalty = np.maximum(-instance.alpha * lateness, instance.beta * lateness)
    return (penalty + instance.gamma * due_date).sum(axis=1)


@cache
def _all_orders(n):
    return np.array(list(itertools.permutations(range(n))))


def best_of_all_orders(instance):
    """For any model, by `costs`, which is tested against the linear programme."""
    return min(etsched.costs(instance, _all_orders(instance.n)).tolist())


def optimum_by_time(instance):
    """For small whole numbers: the cheapest way to have each set of jobs done by each time."""
    n, chosen = instance.n, instance.gamma is not None
    p, r = instance.processing, instance.release
    alpha, beta = by_job(instance, instance.alpha), by_job(instance, instance.beta)
    times = np.arange(max(r.max(), 0 if chosen else np.max(instance.due_date)) + p.sum() + 1)
    # A row for each due date that could be chosen.
    due = np.tile(times, (n, 1))[..., None] if chosen else by_job(instance, instance.due_date)
    by_set = [np.zeros((len(times) if chosen else 1, len(times)))]
    for done in range(1, 2**n):
        least = np.full_like(by_set[0], np.inf)
        for j in (j for j in range(n) if done >> j & 1):
            ends = times[r[j] + p[j] :]
            penalty = np.maximum(alpha[j] * (due[j] - ends), beta[j] * (ends - due[j]))
            cost = by_set[done ^ 1 << j][:, ends - p[j]] + penalty
            least[:, ends] = np.minimum(least[:, ends], cost)
        by_set.append(np.minimum.accumulate(least, axis=1))
    return int((by_set[-1][:, -1] + (n * instance.gamma * times if chosen else 0)).min())


def brute_force(instance):
    return algorithm_1(instance, _all_orders(instance.n)).min().item()


def subset_recursion(instance):
    """The optimum from every (completion, cost) pair that no other beats, for each set of jobs."""
    n, alpha, beta, gamma = instance.n, instance.alpha, instance.beta, instance.gamma
    head = math.ceil(n * (1 - Fraction(gamma) / Fraction(beta))) if beta > gamma else 0
    jobs = list(
        enumerate(zip(instance.processing.tolist(), instance.release.tolist(), strict=True))
    )
    layer = {0: [(0, 0)]}
    for i in range(1, n + 1):
        w = min(alpha * (i - 1), beta * (n - i + 1) - n * gamma) if i <= head else 0
        v = beta if i > head else n * gamma - beta * (n - head) if i == head else 0
        pairs = {}
        for done, labels in layer.items():
            for job, (p, r) in jobs:
                if not done >> job & 1:
                    ends = [(max(time, r) + p, cost) for time, cost in labels]
                    new = [(end, cost + w * p + v * end) for end, cost in ends]
                    pairs.setdefault(done | 1 << job, []).extend(new)
        layer = {}
        for done, labels in pairs.items():
            front = layer[done] = []
            for label in sorted(labels):
                if not front or label[1] < front[-1][1]:
                    front.append(label)
    return layer[2**n - 1][-1][1]
