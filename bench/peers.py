"""Compare "auto" with the paper's SA and TS, CP-SAT and HiGHS, and draw excess cost against time.

Needs the `bench` extra. Every proof by a peer is checked against that of "exact".
"""

import argparse
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import cases
import numpy as np
import peer_models
from matplotlib.figure import Figure
from report import progress, table

import etsched

PEERS = {"CP-SAT": peer_models.cp_sat, "HiGHS": peer_models.highs}
STYLES = {
    "auto": ("#0072B2", "-"),
    "SA": ("#E69F00", "--"),
    "TS": ("#009E73", "-."),
    "CP-SAT": ("#D55E00", ":"),
    "HiGHS": ("#555555", (0, (5, 1, 1, 1, 1, 1))),
}
FLOOR = 1e-6  # where an excess of 0 is drawn


def run(name, case, time_limit, pool):
    """Return (seconds, cost) for the schedules found, whether that is proven, and the seconds."""
    instance = case.instance
    if name not in PEERS:
        result = etsched.solve(instance, name.lower(), time_limit=time_limit)
        return [mark[:2] for mark in result.history], result.status == "optimal", result.runtime
    found, proven, seconds = pool.submit(PEERS[name], instance, time_limit).result()
    # A peer's order gets the best start times for free.
    marks = [(when, etsched.evaluate(instance, order).cost) for when, order in found]
    if proven:
        exact = etsched.solve(instance, "exact", time_limit=60)
        assert exact.lower_bound <= marks[-1][1] <= exact.cost, f"{name} disagrees on {case.name}"
    return marks, proven, seconds


def excess_at(times, case, marks):
    costs = np.full(len(times), peer_models.first_schedule(case.instance).cost)
    for when, cost in marks:
        costs[times >= when] = np.minimum(costs[times >= when], cost)
    return costs / case.best_cost - 1


def draw(times, curves, path):
    figure = Figure(figsize=(3 * len(curves), 3.6), layout="constrained")
    axes = figure.subplots(1, len(curves), sharey=True, squeeze=False)[0]
    for ax, (n, by_name) in zip(axes, curves.items(), strict=True):
        for name, curve in by_name.items():
            colour, dashes = STYLES[name]
            ax.loglog(times, 100 * curve.clip(FLOOR), c=colour, ls=dashes, lw=2, label=name)
        ax.set(title=f"{n} jobs", xlabel="seconds")
        ax.set_xticks([0.001, 0.01, 0.1, 1, 10])
        ax.xaxis.set_major_formatter("{x:g}")
        ax.grid(alpha=0.3)
    axes[0].set_ylabel("mean excess over the best cost known")
    axes[0].yaxis.set_major_formatter(lambda y, _: f"{'≤ ' if y < 101 * FLOOR else ''}{y:g}%")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[20, 50, 100, 1000])
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument(
        "--picture", type=Path, default=Path(__file__).parents[1] / "docs/peers.png"
    )
    options = parser.parse_args()
    # The last time is just past the limit, for results that arrive as it strikes.
    times = np.geomspace(1e-4, 1.02 * options.time_limit, 200)
    curves, rows = {n: {} for n in options.sizes}, []
    for name in STYLES:
        rows.append([name])
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            for n in options.sizes:
                if name == "HiGHS" and n > 100:  # a million binaries
                    rows[-1].append("not run")
                    continue
                progress(f"{name}, {n} jobs")
                grid = [case for case in cases.reference(n) if case.name.startswith("grid")]
                chosen = grid[len(grid) // 14 :: len(grid) // 7]  # every other k
                marks, proven, seconds = zip(
                    *(run(name, case, options.time_limit, pool) for case in chosen), strict=True
                )
                each = [excess_at(times, *pair) for pair in zip(chosen, marks, strict=True)]
                curve = curves[n][name] = np.mean(each, axis=0)
                rows[-1].append(f"{curve[-1]:.3%}, {sum(proven)}, {np.mean(seconds):.2g} s")
    header = ["method", *(f"{n} jobs" for n in options.sizes)]
    table("Mean excess, proofs of 7, mean time", header, rows)
    draw(times, curves, options.picture)


def proofs():
    """Time plain `solve` and HiGHS on all reference instances of 20 jobs."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        rows = []
        for name, limit in ("auto", None), ("HiGHS", 60.0):
            runs = [run(name, case, limit, pool)[1:] for case in cases.reference(20)]
            proven, seconds = np.array(runs).T
            rows.append(
                [name, int(proven.sum()), f"{seconds.mean():.2g}", f"{np.median(seconds):.2g}"]
            )
    table("Proofs at 20 jobs", ["method", "proven of 28", "mean seconds", "median"], rows)


if __name__ == "__main__":
    main()
    proofs()
