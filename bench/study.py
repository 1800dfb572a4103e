"""Rerun the study of Gordon and Tarasevich, with a genetic algorithm and "auto" beside it."""

import argparse
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cases
import numpy as np
from report import progress, table

import etsched

sys.path.append(str(Path(__file__).parents[1] / "docs" / "examples"))
from genetic import genetic_algorithm

SIZES = 20, 50, 100, 1000
# The paper's Tables 1 to 3: for each n, a figure for each k.
PUBLISHED = {
    "Table 1: TS / SA": (
        "1.018 1.021 1.016 1.016 1.013 1.015 1.014 1.029 1.024 1.042 1.013 1.010 1.002 1.017",
        "1.003 1.002 1.003 1.002 1.003 1.005 1.009 1.011 1.016 1.022 1.012 1.005 1.003 1.001",
        "1.001 1.001 1.001 1 1 0.999 1 1.001 1.005 1.017 1.007 1.003 1 1",
        "1 1 0.998 0.996 0.992 0.982 0.985 1.104 0.997 0.925 1 0.986 0.962 0.77",
    ),
    "Table 2: SA, milliseconds": (
        "1 " * 14,
        "14 14 13 12 11 9 8 7 7 5 4 4 4 4",
        "151 152 151 148 140 128 94 68 56 31 24 27 29 34",
        "260s 259s 258s 260s 259s 259s 260s 259s 258s 113s 151s 174s 194s 190s",
    ),
    "Table 3: TS, milliseconds": (
        "0 " * 14,
        "3 3 3 3 2 2 2 2 2 1 1 1 1 1",
        "59 61 42 40 28 27 20 18 17 9 7 7 9 9",
        "2292s 2846s 3646s 3900s 4661s 5709s 11837s 6968s 6834s 5467s 3887s 3304s 3324s 2146s",
    ),
}


def run_size(n, repeats, executor):
    """Return arrays by method, k and instance: costs, and seconds."""
    spreads = cases.spreads(n)
    sample = (cases.paper_instance(n, spreads[s % 14], -1 - s) for s in range(10_000))
    annealing = etsched.SimulatedAnnealing(
        initial_temperature=etsched.calibrate_temperature(sample)
    )
    methods = {"CCS": "ccs", "SA": annealing, "TS": "ts", "auto": "auto"}
    cells = {name: [] for name in [*methods, "GA"]}
    for index, k in enumerate(spreads):
        progress(f"n = {n}, k = {k:.3g} ({index + 1} of 14)")
        seeds = range(index * repeats, (index + 1) * repeats)
        instances = [cases.paper_instance(n, k, seed) for seed in seeds]
        for name, method in methods.items():
            # The last two methods take far longer, and run on the first instance only.
            some = instances[:1] if name == "auto" else instances
            results = etsched.solve_many(some, method, executor=executor)
            cells[name].append([(result.cost, result.runtime) for result in results])
        began = time.perf_counter()
        cells["GA"].append([(genetic_algorithm(instances[0]).cost, time.perf_counter() - began)])
    return tuple({name: np.array(cell)[..., i] for name, cell in cells.items()} for i in (0, 1))


def print_tables(costs, seconds):
    sizes = list(costs)
    header = [f"n = {n}" for n in sizes]

    def by_spread(title, cell):
        labels = ["1/n", *cases.spreads(1)[1:]]
        rows = [[k, *(cell(n, i) for n in sizes)] for i, k in enumerate(labels)]
        table(title, ["k", *header], rows)

    def ratio(n, above, below):
        return costs[n][above] / costs[n][below]

    ours = (
        lambda n, i: f"{ratio(n, 'TS', 'SA')[i].mean():.3f}",
        lambda n, i: f"{1e3 * seconds[n]['SA'][i].mean():.4g}",
        lambda n, i: f"{1e3 * seconds[n]['TS'][i].mean():.4g}",
    )
    for (title, published), cell in zip(PUBLISHED.items(), ours, strict=True):
        by_spread(
            f"{title}; ours (the paper's)",
            lambda n, i, p=published, c=cell: f"{c(n, i)} ({p[SIZES.index(n)].split()[i]})",
        )
    by_spread(
        "SA / CCS, TS / CCS",
        lambda n, i: ", ".join(f"{ratio(n, m, 'CCS')[i].mean():.3f}" for m in ("SA", "TS")),
    )
    shares = [
        [m, *(f"{(ratio(n, m, 'CCS') >= 1).mean():.0%}" for n in sizes)] for m in ("SA", "TS")
    ]
    table("Instances on which CCS is not beaten", ["method", *header], shares)

    def against_auto(n, name):
        excess = costs[n][name][:, 0] / costs[n]["auto"][:, 0] - 1
        return f"{excess.mean():.2%} in {seconds[n][name][:, 0].mean():.2g} s"

    rows = [[m, *(against_auto(n, m) for n in sizes)] for m in ("CCS", "SA", "TS", "GA", "auto")]
    table('Mean excess over "auto", first instance of each k', ["method", *header], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=SIZES, choices=SIZES)
    parser.add_argument("--repeats", type=int, help="instances a cell: 450, and 9 at 1000 jobs")
    parser.add_argument("--threads", type=int, default=1)
    options = parser.parse_args()
    costs, seconds = {}, {}
    with ThreadPoolExecutor(options.threads) as executor:
        for n in options.sizes:
            repeats = options.repeats or (450 if n < 1000 else 9)
            costs[n], seconds[n] = run_size(n, repeats, executor)
    print_tables(costs, seconds)


if __name__ == "__main__":
    main()
