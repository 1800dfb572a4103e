"""Rows that add up the jobs and are not jobs themselves."""

import math
import re

import numpy as np

from ..._problem.checks import Times
from ..options import Options
from ..table.labels import STATISTICS
from ..table.shapes import is_value
from .jobs import Jobs

_LEFT_OUT = "is a total and not a job, so it is left out"


def without_blank_totals(jobs: Jobs, options: Options) -> Jobs:
    """Drop the rows that are labelled as totals and lack a time that a job would have."""
    times = jobs.among("processing", "start", "release", "due_date")
    blank = [
        job
        for job in sorted(_labelled(jobs))
        if not all(any(map(str.isdecimal, str(column.cells[job]))) for column in times)
    ]
    for job in blank:
        options.notify(f"{jobs.columns['first'].line(job)} {_LEFT_OUT}")
    return jobs.without(blank)


def sums_among(jobs: Jobs, processing: Times, options: Options) -> list[int]:
    """Return the remaining totals, which hold the sum of the processing times."""
    first, names = jobs.columns["first"], jobs.columns.get("names")
    last, called = len(processing) - 1, _labelled(jobs)
    sums = np.concatenate([[0], np.cumsum(processing, dtype=float)])
    found: list[int] = []
    dropped, section = 0.0, 0  # of the totals so far: their sum, and the next row
    unlabelled = {k for k in {last, *_bare(jobs)} if not _is_witnessed(jobs, k)}
    for k in sorted(called | unlabelled):
        totals = [sums[k] - dropped, sums[k] - sums[section]] if k else [sums[-1] - processing[0]]
        if k in called and k > len(found) and re.search("average|mean", str(first.cells[k]), re.I):
            totals = [totals[0] / (k - len(found))]
        rounding = 0.01 if k in called else 1e-9
        adds_up = last > 1 and any(math.isclose(processing[k], t, rel_tol=rounding) for t in totals)
        nameless = names is not None and names.cells[k] == ""
        statistic = re.fullmatch(STATISTICS, str(first.cells[k]), re.I)  # or a job called Max
        if adds_up and (k in called or nameless) and not statistic:
            found.append(k)
            dropped, section = dropped + processing[k], k + 1
            options.notify(f"{first.line(k)} {_LEFT_OUT}")
        elif k in called or (adds_up and k > 2 and processing[k]):
            options.notify(f"{first.line(k)} is read as a job; remove it if it is a total")
    return found


def _bare(jobs: Jobs) -> list[int]:
    """Return the rows that lack a name and a release or due date, as subtotals do."""
    names, times = jobs.columns.get("names"), jobs.among("release", "due_date")
    if names is None or "" not in names.specimens.values():
        return []
    rows = enumerate(zip(names.cells, *(column.cells for column in times), strict=True))
    return [job for job, (name, *cells) in rows if name == "" and "" in cells]


def _labelled(jobs: Jobs) -> set[int]:
    called = set().union(*(column.totals for column in jobs.among("first", "names")))
    return {job for job in called if not _is_witnessed(jobs, job)}


def _is_witnessed(jobs: Jobs, job: int) -> bool:
    return any(is_value(column.cells[job]) for column in jobs.among("witness"))
