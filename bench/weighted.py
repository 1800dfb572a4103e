"""With weights by job: how good "auto" is, how fast "exact" proves, and what gaps it leaves."""

import argparse
import resource
from pathlib import Path

import cases
import numpy as np
import weighted_cases
from report import progress, table
from weighted_cases import FAMILIES, Case, as_weighted, biskup_feldmann, chain, in_seconds

import etsched


def results(group, method, time_limit):
    for case in group:
        progress(case.name)
        result = etsched.solve(case.instance, method, time_limit=time_limit)
        assert result.lower_bound <= (case.best_cost or result.cost), f"bad bound on {case.name}"
        yield result


def sisters(options, *sizes):
    """The reference cases, or with --fresh as many new ones, whose optima are not known."""
    if not options.fresh:
        return weighted_cases.reference(*sizes)
    return [
        Case(f"{family}-n{n}-s{seed}", weighted_cases.instance(family, n, seed))
        for n in sizes
        for family in (FAMILIES if n <= 50 else FAMILIES[:-1])
        for seed in range(options.fresh, options.fresh + (4 if n <= 100 else 1))
    ]


def public(options, *sizes):
    return biskup_feldmann(options.orlib, *sizes) if options.orlib else []


def uniform(n):
    return [Case(name, as_weighted(jobs), cost) for name, jobs, cost in cases.reference(n)]


def quality(options):
    rows = []
    for name, group, seconds in (
        ("reference, up to 100 jobs", weighted_cases.reference(20, 50, 100), 1),
        ("reference, 200 jobs", weighted_cases.reference(200), 2),
        ("Biskup and Feldmann, up to 200 jobs", public(options, 10, 20, 50, 100, 200), 1),
        ("Biskup and Feldmann, 500 and 1000 jobs", public(options, 500, 1000), 2),
        ("the paper's model, 100 jobs", uniform(100), 1),
        ("the paper's model, 1000 jobs", uniform(1000), 5),
        ("chains of 1,000 jobs", [chain(1000, seed) for seed in range(4)], 5),
        ("chains of 10,000 jobs", [chain(10_000, seed) for seed in range(2)], 10),
        ("a chain of 100,000 jobs", [chain(100_000, 0)], 30),
    ):
        if found := list(results(group, "auto", seconds)):
            excess = np.array([r.cost / c.best_cost - 1 for r, c in zip(found, group, strict=True)])
            gap = np.mean([result.gap for result in found])
            figures = f"{excess.mean():.4%}", f"{excess.max():.3%}", f"{gap:.2%}"
            rows.append([name, len(group), f"{seconds} s", *figures])
    table('"auto"', ["set", "cases", "limit", "mean excess", "worst", "mean gap"], rows)
    print(f"\nPeak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10} MB")


def proofs(options):
    def with_dates(given, *sizes):
        return [c for c in sisters(options, *sizes) if (c.instance.gamma is None) == given]

    rows = []
    for name, group, seconds in (
        *((f"given dates, {n} jobs", with_dates(True, n), 10) for n in (20, 50, 100)),
        ("given dates, 200 jobs", with_dates(True, 200), 60),
        *((f"chosen date, {n} jobs", with_dates(False, n), 10) for n in (20, 50)),
        ("Biskup and Feldmann, up to 100 jobs", public(options, 10, 20, 50, 100), 20),
        ("Biskup and Feldmann, 200 jobs", public(options, 200), 20),
    ):
        if found := list(results(group, "exact", seconds)):
            times = [result.runtime for result in found if result.status == "optimal"]
            both = [(c.record, r.runtime) for c, r in zip(group, found, strict=True) if c.record]
            record, ours = np.reshape(both, (-1, 2)).sum(axis=0)
            own = (f"{np.mean(times):.2g}", f"{max(times):.2g}") if times else ("", "")
            other = (f"{record / len(both):.2g}", f"{record / ours:.1f}") if both else ("", "")
            rows.append([name, f"{len(times)} of {len(group)}", *own, *other])
    header = ["set", "proven", "mean seconds", "longest", "SiPSi's mean", "times ours"]
    table('Proofs by "exact"', header, rows)


def gaps(options):
    rows, fifty = [], sisters(options, 50)[::2]
    for name, group in (
        ("Biskup and Feldmann, 500 and 1000 jobs", public(options, 500, 1000)[::7]),
        ("chains of 1,000 jobs", [chain(1000, options.fresh + seed) for seed in range(4)]),
        ("a chain of 10,000 jobs", [chain(10_000, options.fresh)]),
        ("50 jobs in seconds", [in_seconds(case, whole=True) for case in fifty]),
        ("50 jobs as floats", [in_seconds(case, whole=False) for case in fifty]),
    ):
        if found := list(results(group, "exact", 10)):
            gap, proven = np.array([(r.gap, r.status == "optimal") for r in found]).T
            rows.append(
                [
                    name,
                    f"{proven.sum():.0f} of {len(found)}",
                    f"{gap.mean():.3%}",
                    f"{gap.max():.2%}",
                ]
            )
    table('Gaps of "exact" in 10 s', ["set", "proven", "mean gap", "worst"], rows)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (quality, proofs, gaps)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--orlib", type=Path, metavar="FOLDER", help=biskup_feldmann.__doc__)
    parser.add_argument("--fresh", type=int, default=0, metavar="SEED", help=sisters.__doc__)
    arguments = parser.parse_args()
    parts[arguments.part](arguments)
