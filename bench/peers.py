"""Compare "auto" with the paper's SA and TS, CP-SAT and HiGHS, and draw excess cost against time.

Needs the `bench` extra. CP-SAT runs in two forms, and the picture has the better one for each size.
Every proof by a peer is checked against that of "exact".
"""

import argparse
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import cases
import numpy as np
import peer_models
import weighted_cases
from matplotlib.figure import Figure
from report import progress, table

import etsched

PEERS = {
    "CP-SAT, plain": partial(peer_models.cp_sat, guided=False),
    "CP-SAT, guided": partial(peer_models.cp_sat, guided=True),
    "HiGHS": peer_models.highs,
}
MODELS = "the paper's model", "weights by job"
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


def sample(model, n):
    """Four values of k in the paper's model, or one case of each weighted family."""
    if model == MODELS[0]:
        grid = [case for case in cases.reference(n) if case.name.startswith("grid")]
        return grid[len(grid) // 7 :: len(grid) // 4][:4]
    families = weighted_cases.FAMILIES
    return [weighted_cases.Case(name, weighted_cases.instance(name, n, 0)) for name in families]


def costs_at(times, case, marks):
    costs = np.full(len(times), peer_models.first_schedule(case.instance).cost)
    for when, cost in marks:
        costs[times >= when] = np.minimum(costs[times >= when], cost)
    return costs


def compare(model, n, times, time_limit):
    """Return each method's mean excess at these times, and its cells of the table."""
    chosen, costs, notes = sample(model, n), {}, {}
    for name in "auto", "SA", "TS", *PEERS:
        # HiGHS has the closed form, in which 1000 jobs would be a million binaries.
        if name != "HiGHS" or (model == MODELS[0] and n <= 100):
            progress(f"{name}, {model}, {n} jobs")
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                runs = [run(name, case, time_limit, pool) for case in chosen]
            marks, proven, seconds = zip(*runs, strict=True)
            costs[name] = [costs_at(times, *pair) for pair in zip(chosen, marks, strict=True)]
            notes[name] = sum(proven), f"{np.mean(seconds):.2g}"
    best = np.min(list(costs.values()), axis=(0, 2))
    best = np.minimum(best, [case.best_cost or np.inf for case in chosen])
    curves = {name: np.mean(found / best[:, None] - 1, axis=0) for name, found in costs.items()}
    return curves, {name: (f"{curves[name][-1]:.3%}", *notes[name]) for name in curves}


def draw(times, panels, path):
    figure = Figure(figsize=(10, 6.2), layout="constrained")
    axes = figure.subplots(len(MODELS), len(panels) // len(MODELS), sharex=True, sharey=True)
    for ax, ((model, n), curves) in zip(axes.flat, panels.items(), strict=True):
        better = min(curves["CP-SAT, plain"], curves["CP-SAT, guided"], key=lambda c: c[-1])
        for name, (colour, dashes) in STYLES.items():
            if (curve := better if name == "CP-SAT" else curves.get(name)) is not None:
                ax.loglog(times, 100 * curve.clip(FLOOR), c=colour, ls=dashes, lw=2, label=name)
        ax.set(title=f"{model}, {n} jobs", xlabel="seconds", ylabel="mean excess")
        ax.set_xticks([0.001, 0.01, 0.1, 1, 10])
        ax.xaxis.set_major_formatter("{x:g}")
        ax.yaxis.set_major_formatter(lambda y, _: f"{'≤ ' if y < 101 * FLOOR else ''}{y:g}%")
        ax.grid(alpha=0.3)
        ax.label_outer()
    figure.legend(*axes.flat[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[20, 100, 1000])
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument(
        "--picture", type=Path, default=Path(__file__).parents[1] / "docs/peers.png"
    )
    options = parser.parse_args()
    # The last time is just past the limit, for results that arrive as it strikes.
    times = np.geomspace(1e-4, 1.02 * options.time_limit, 200)
    panels = {}
    for model in MODELS:
        rows = []
        for n in options.sizes:
            panels[model, n], cells = compare(model, n, times, options.time_limit)
            rows += [[n, name, *figures] for name, figures in cells.items()]
        table(model, ["jobs", "method", "mean excess", "proofs", "mean seconds"], rows)
    draw(times, panels, options.picture)


if __name__ == "__main__":
    main()
