"""A schedule and its figures, for the screen."""

import unicodedata
from typing import Any

import numpy as np

from .._io.output.figures import delays, figures, is_uniform, job_costs
from .._io.output.rows import labels
from .._io.output.spelling import Teller, amount, printable
from .._io.values.blanks import undated
from .._problem.checks import Order
from .._problem.schedule import Schedule
from .._solving.result import Result, Status

LONG = 40  # jobs; of more, only both ends and those around one telling place are shown
ENDS, MIDDLE = 10, 3
_RIVALS = {
    "first_come_cost": "first come, first served",
    "earliest_due_date_cost": "earliest due date first",
}


def report(solved: Schedule | Result, sources: list[str], whole: bool) -> str:
    """Return what was read, the table of jobs and, where the eye lands last, the figures."""
    schedule = solved if isinstance(solved, Schedule) else solved.schedule
    teller, n = Teller(schedule.instance, rounded=True), schedule.instance.n
    read = printable(f"read {n:,} job{'s' * (n > 1)}: {', '.join(sources)}")
    summary = [f"{label:<13}{text}" for label, text in _summary(solved, schedule, teller)]
    return "\n".join([read, "", *_table(schedule, teller, whole), "", *summary, ""])


def _summary(
    solved: Schedule | Result, schedule: Schedule, teller: Teller
) -> list[tuple[str, str]]:
    found = figures(solved)
    lines = []
    if not np.ndim(schedule.due_date):
        lines.append(("due date", _due_date(schedule, teller)))
    lines += [("late", _late(schedule, teller)), ("cost", _cost(schedule, found))]
    savings = [
        _saving(schedule.cost, found[key], rule) for key, rule in _RIVALS.items() if key in found
    ]
    lines += zip(["saving", ""], savings, strict=False)
    if isinstance(solved, Result):
        gap = f"{solved.gap:.2%}" if solved.gap == 0 or solved.gap >= 1e-4 else "under 0.01%"
        status = (
            "optimal" if solved.status is Status.OPTIMAL else f"{solved.status}, not proven optimal"
        )
        lines += [
            ("lower bound", f"{amount(solved.lower_bound)} (gap {gap})"),
            ("status", f"{status} ({solved.method.name}, {solved.runtime:.2f} s)"),
        ]
    return lines


def _due_date(schedule: Schedule, teller: Teller) -> str:
    due, instance = schedule.due_date, schedule.instance
    if instance.origin is None:
        return teller.shown(due)
    side = "before" if due < 0 else "after"
    return (
        f"{teller.shown(due)} ({amount(abs(due))} {instance.time_unit}s {side} {teller.shown(0)})"
    )


def _late(schedule: Schedule, teller: Teller) -> str:
    instance, tardiness = schedule.instance, delays(schedule)
    late = np.count_nonzero(tardiness)
    if not late:
        return "none"
    job = np.array([tardiness.argmax()])
    name = printable(labels(instance, job)[0]) if instance.names else f"job {job[0]}"
    delay = teller.shown_length(tardiness[job].item())
    unit = f" {instance.time_unit}s" if instance.time_unit and not teller.stopwatch else ""
    return f"{late:,} of {instance.n:,}; the latest is {name}, by {delay}{unit}"


def _cost(schedule: Schedule, found: dict[str, Any]) -> str:
    instance = schedule.instance
    kinds = ["earliness", "tardiness"] + ["due_date"] * (instance.gamma is not None)
    terms = [f"{amount(found[f'{kind}_cost'])} {kind.replace('_', ' ')}" for kind in kinds]
    unit = f" (weights per {instance.time_unit})" if instance.time_unit else ""
    return f"{amount(schedule.cost)} = {' + '.join(terms)}{unit}"


def _saving(cost: float, other: float, rule: str) -> str:
    rival = f"{rule}, which costs {amount(other)}"
    if abs(cost - other) <= (0 if isinstance(cost, int) else 1e-12 * cost):
        return f"none against {rival}"
    if cost > other:
        return f"none: {amount(cost - other)} dearer than {rival}"
    return f"{amount(other - cost)} ({1 - cost / other:.1%}) against {rival}"


def _table(schedule: Schedule, teller: Teller, whole: bool) -> list[str]:
    instance = schedule.instance
    positions = np.arange(instance.n) if whole else _abridged(schedule)
    jobs = schedule.sequence[positions]
    moments = {
        "release": instance.release,
        "start": schedule.start,
        "completion": schedule.completion,
    }
    if instance.due_date is not None:
        moments["due"] = np.broadcast_to(instance.due_date, instance.n)
    lengths = {"early": schedule.earliness, "tardy": schedule.tardiness}

    columns = {
        "#": [str(position + 1) for position in positions.tolist()],
        "job": [printable(name) for name in labels(instance, jobs)],
    }
    for label, times in moments.items():
        columns[label] = list(map(teller.shown, times[jobs].tolist()))
    for label, times in lengths.items():
        columns[label] = [teller.shown_length(t) if t else "" for t in times[jobs].tolist()]
    for k in np.flatnonzero(undated(instance)[jobs]):
        columns["due"][k] = columns["early"][k] = columns["tardy"][k] = ""
    if not is_uniform(instance):
        columns["cost"] = list(map(amount, job_costs(schedule)[jobs].tolist()))

    aligned = [_align([label, *cells], left=label == "job") for label, cells in columns.items()]
    header, *rows = ("  ".join(cells).rstrip() for cells in zip(*aligned, strict=True))
    lines = [header]
    for row, skipped in zip(rows, np.diff(positions, prepend=-1) - 1, strict=True):
        if skipped:
            lines.append(f"... {skipped:,} more; --all or --output gives every job")
        lines.append(row)
    return lines


def _abridged(schedule: Schedule) -> Order:
    """Return the positions at both ends, and around the common due date or the latest job."""
    n, positions = schedule.instance.n, np.arange(schedule.instance.n)
    if n <= LONG:
        return positions
    middle = n - np.count_nonzero(schedule.tardiness)
    if np.ndim(schedule.due_date):
        middle = delays(schedule)[schedule.sequence].argmax()
    near = (middle - MIDDLE <= positions) & (positions < middle + MIDDLE)
    return np.flatnonzero(near | (positions < ENDS) | (positions >= n - ENDS))


def _align(cells: list[str], *, left: bool) -> list[str]:
    widths = [len(cell) if cell.isascii() else sum(map(_width, cell)) for cell in cells]
    most = min(max(widths), 40)
    pads = (" " * (most - width) for width in widths)
    return [cell + pad if left else pad + cell for cell, pad in zip(cells, pads, strict=True)]


def _width(letter: str) -> int:
    """The columns that a letter takes on a terminal."""
    if unicodedata.combining(letter):
        return 0
    return 2 if unicodedata.east_asian_width(letter) in "WF" else 1
