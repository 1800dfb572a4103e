"""Shops and weighted tardiness: how good "auto" is, and what "exact" proves."""

import argparse
import resource
from pathlib import Path

import numpy as np
import shop_cases
from report import table
from shop_cases import in_seconds, reference
from weighted import results

import etsched


def public(options, name, part=slice(None)):
    return shop_cases.public(options.public, name)[part] if options.public else []


def rows(options, method, sets):
    """For each set: its name, its time limit, its results, and their excess over the best known."""
    for name, group, seconds in sets:
        group = group[:: options.every if len(group) > 30 else 1]
        if group and options.only in name:
            found = list(results(group, method, seconds))
            excess = [
                (r.cost - c.best_cost) / (c.best_cost or 1)
                for r, c in zip(found, group, strict=True)
            ]
            yield name, seconds, found, np.array(excess)


def quality(options):
    sets = (
        ("reference, 12 jobs", reference(12), 0.2),
        ("reference, 50 jobs", reference(50), 1),
        ("reference, 50 jobs in seconds", list(map(in_seconds, reference(50))), 1),
        ("reference, 200 jobs", reference(200), 5),
        ("reference, 1000 jobs", reference(1000), 10),
        ("tardiness", public(options, "tardiness"), 0.5),
        ("parallel", public(options, "parallel"), 1),
        ("setups", public(options, "setups"), 5),
    )
    lines = [
        [
            name,
            len(found),
            seconds,
            (excess <= 0).sum(),
            f"{np.median(excess):.2%}",
            f"{excess.mean():.2%}",
        ]
        for name, seconds, found, excess in rows(options, "auto", sets)
    ]
    header = [
        "set",
        "cases",
        "seconds",
        "at the best known or below",
        "median excess",
        "mean excess",
    ]
    table('"auto"', header, lines)


def bounds(options):
    sets = (
        ("reference, 12 jobs", reference(12), 2),
        *((f"{family}, 50 jobs", reference(50, [family]), 10) for family in shop_cases.FAMILIES),
        ("reference, 200 jobs", reference(200), 10),
        ("reference, 1000 jobs", reference(1000), 10),
        ("tardiness", public(options, "tardiness"), 5),
        ("parallel", public(options, "parallel"), 10),
        ("setups, cases 41 to 120", public(options, "setups", slice(40, None)), 10),
    )
    lines = []
    for name, seconds, found, _ in rows(options, "exact", sets):
        gap, times = [r.gap for r in found], [r.runtime for r in found if r.status == "optimal"]
        mean_time = f"{np.mean(times):.2g}" if times else ""
        lines.append(
            [
                name,
                len(found),
                seconds,
                len(times),
                mean_time,
                f"{np.mean(gap):.2%}",
                f"{max(gap):.2%}",
            ]
        )
    header = [
        "set",
        "cases",
        "seconds",
        "proven",
        "mean seconds to a proof",
        "mean gap",
        "worst gap",
    ]
    table('"exact"', header, lines)


def scale(options):
    instance, lines = shop_cases.plant(10_000, 20, 0), []
    for seconds in 30, 300:
        result = etsched.solve(instance, time_limit=seconds)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
        lines.append([seconds, f"{result.cost:,}", f"{result.gap:.0%}", peak])
    table("10,000 jobs on 20 machines", ["seconds", "cost", "gap", "peak MB"], lines)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (quality, bounds, scale)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--public", type=Path, metavar="FOLDER", help=shop_cases.public.__doc__)
    parser.add_argument("--only", default="", metavar="TEXT", help="the sets whose names have it")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="of a public set's cases")
    arguments = parser.parse_args()
    parts[arguments.part](arguments)
