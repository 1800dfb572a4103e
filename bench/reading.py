"""Processor time and peak memory of `etsched.read`, and the time of `etsched.write`.

Each case runs in a process of its own.

Usage: python bench/reading.py [ROWS ...] [--only TEXT]
"""

import argparse
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np

import etsched

FILES = {
    "CSV, whole numbers": "whole.csv",
    "CSV, decimals": "decimals.csv",
    "CSV, dates and durations": "clock.csv",
    "CSV, due dates and weights by job": "orders.csv",
    "JSON": "whole.json",
    "xlsx": "whole.xlsx",
    "xlsx, a schedule with dates": "clock.xlsx",
}


def make(path: Path, rows: int) -> float:
    """Return the seconds that `write` takes."""
    drawn = etsched.generate(rows, 0.3)
    scale = {"decimals": 100, "clock": 60}.get(path.stem, 1)
    costs: dict[str, Any] = {"alpha": 2, "beta": 5, "gamma": 1}
    if path.stem == "orders":
        alpha, beta, slack = np.random.default_rng(0).integers(1, 20, (3, rows))
        costs = {"alpha": alpha, "beta": beta, "due_date": drawn.release + 50 * slack}
    instance = etsched.Instance(
        drawn.processing / scale,
        drawn.release / scale,
        **costs,
        names=[f"lot {job}" for job in range(rows)],
        origin=datetime(2026, 6, 1) if path.stem == "clock" else None,
    )
    saved = etsched.evaluate(instance, range(rows)) if path.name == "clock.xlsx" else instance
    started = time.process_time()
    etsched.write(saved, path)
    return time.process_time() - started


def measure(path: Path) -> tuple[float, float]:
    """Return the seconds, and the peak of the whole process in MB."""
    started = time.process_time()
    etsched.read(path)
    seconds = time.process_time() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e3)


def alone(function: Callable[..., Any], *arguments: object) -> Any:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("rows", type=int, nargs="*", default=[100_000, 1_000_000])
    parser.add_argument("--only", default="", help="the cases whose names have this text")
    arguments = parser.parse_args()
    print("| file | rows | read, s | read, MB | write, s |")
    print("| --- |" + " --- |" * 4)
    with tempfile.TemporaryDirectory() as folder:
        for kind, name in FILES.items():
            for rows in arguments.rows if arguments.only in kind else ():
                writing = alone(make, Path(folder, name), rows)
                reading, peak = alone(measure, Path(folder, name))
                cells = kind, f"{rows:,}", f"{reading:.2f}", f"{peak:.0f}", f"{writing:.2f}"
                print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
