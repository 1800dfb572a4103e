"""How good the schedules of "auto" and the bounds of "exact" are, and how both scale."""

import argparse
import json
import resource
import time

import cases
import numpy as np
from report import progress, table

import etsched


def measure(case):
    """Return the results of "auto" in 0.5 s or 2 s, and of "exact" in 10 s from another seed."""
    progress(case.name)
    quick = etsched.solve(case.instance, time_limit=0.5 if case.instance.n <= 100 else 2)
    exact = etsched.solve(case.instance, "exact", seed=1, time_limit=10)
    best = min(quick.cost, exact.cost, case.best_cost or quick.cost)
    assert max(quick.lower_bound, exact.lower_bound) <= best, f"invalid bound on {case.name}"
    return quick, exact, best


def summary(runs):
    excess = np.array([quick.cost / best - 1 for quick, _, best in runs])
    gap = np.array([1 - exact.lower_bound / best for _, exact, best in runs])
    sorting = [1 - etsched.lower_bound(r.schedule.instance) / best for r, _, best in runs]
    proven = sum(exact.status == "optimal" for _, exact, _ in runs)
    return [
        *spread(excess),
        f"{proven} of {len(runs)}",
        *spread(gap),
        f"{np.mean(sorting):.1%}",
    ]


def save(runs):
    """Keep better sequences, and proofs, in the reference file."""
    rows = [json.loads(line) for line in cases.REFERENCE.read_text().splitlines()]
    for row in rows:
        for result in runs.get(row["name"], ())[:2]:
            if result.cost < row["best_cost"]:
                row.update(best_cost=result.cost, best_sequence=result.schedule.sequence.tolist())
            row["proven_optimal"] |= result.status == "optimal"
    cases.REFERENCE.write_text("".join(json.dumps(r, separators=(",", ":")) + "\n" for r in rows))


def targets(options):
    runs, rows = {}, []
    for n in options.sizes:
        chosen = cases.fresh(n, seed=options.fresh) if options.fresh else cases.reference(n)
        runs.update({case.name: measure(case) for case in chosen})
        for kind, is_grid in ("grid", True), ("others", False):
            if group := [runs[c.name] for c in chosen if c.name.startswith("grid") == is_grid]:
                rows.append([f"{n}, {kind}", *summary(group)])
    columns = "mean excess", "worst", "proven", "mean gap", "worst", "sorting bound's gap"
    table("Against the best cost known", ["jobs", *columns], rows)
    if options.save:
        save(runs)


def proofs(options):
    """How many proofs "exact" finishes on fresh instances."""
    seed, rows = options.fresh or 1000, []
    groups = [
        (kind, 2, [cases.awkward_instance(kind, seed + i) for i in range(10)])
        for kind in cases.AWKWARD
    ]
    for n, repeats in (100, 2), (200, 1):
        grid = [c.instance for c in cases.fresh(n, repeats, seed) if c.name.startswith("grid")]
        groups.append((f"{n} jobs, grid", 10, grid))
    for name, limit, instances in groups:
        results = [etsched.solve(instance, "exact", time_limit=limit) for instance in instances]
        progress(f"{name}: " + " ".join(f"{r.runtime:.2f} s, {r.gap:.3%};" for r in results))
        proven, gaps = sum(r.status == "optimal" for r in results), [r.gap for r in results]
        median = np.median([r.runtime for r in results])
        rows.append(
            [name, f"{limit} s", f"{proven} of {len(results)}", f"{median:.2f}", *spread(gaps)]
        )
    table(
        '"exact"',
        ["instances", "time limit", "proven", "median seconds", "mean gap", "worst"],
        rows,
    )


def hurried(options):
    """What "auto" gives at 500 and 1000 jobs in 20 ms and in 1 s."""
    rows = []
    for n in 500, 1000:
        excess, gaps = [], []
        for case in cases.fresh(n, seed=(options.fresh or 1000) + n):
            progress(case.name)
            first, later = (etsched.solve(case.instance, time_limit=limit) for limit in (0.02, 1))
            excess.append(first.cost / min(first.cost, later.cost) - 1)
            gaps.append(later.gap)
        rows.append([n, *spread(excess), *spread(gaps)])
    table(
        '"auto" in a hurry', ["jobs", "excess after 20 ms", "worst", "gap after 1 s", "worst"], rows
    )


def spread(shares):
    return f"{np.mean(shares):.3%}", f"{max(shares):.3%}"


def scale(_):
    """Up to a million jobs."""
    rows = []
    for n, limit in (1000, None), (10**5, 0.01), (10**5, 10), (10**5, None), (10**6, 10):
        for k in 0.2, 1:
            progress(f"n = {n}, k = {k}, time_limit = {limit}")
            instance, began = cases.paper_instance(n, k, 2), time.perf_counter()
            result = etsched.solve(instance, time_limit=limit)
            seconds = time.perf_counter() - began
            megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
            others = [
                etsched.solve(instance, "ccs").cost,
                etsched.evaluate(instance, instance.release.argsort(kind="stable")).cost,
                etsched.solve(instance, "sa", time_limit=min(seconds, 10)).cost,
            ]
            excess = [f"{cost / result.cost - 1:.2%}" for cost in others]
            rows.append(
                [f"{n:,}", k, limit, f"{seconds:.2f}", megabytes, f"{result.gap:.3%}", *excess]
            )
    header = (
        "jobs",
        "k",
        "time limit",
        "seconds",
        "peak MB",
        "gap",
        *(f"{method} costs more" for method in ("CCS", "release order", "SA")),
    )
    table('"auto" on large instances', header, rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[20, 50, 100, 500, 1000])
    parser.add_argument("--fresh", type=int, metavar="SEED", help="new instances; any seed but 0")
    parser.add_argument("--save", action="store_true", help=save.__doc__)
    for study in proofs, hurried, scale:
        option = f"--{study.__name__}"
        parser.add_argument(
            option, dest="study", action="store_const", const=study, help=study.__doc__
        )
    arguments = parser.parse_args()
    (arguments.study or targets)(arguments)
