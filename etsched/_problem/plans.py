"""Plans, between the user's form and the kernel's.

The user gives an order of jobs, and a machine for each job. The kernel takes an order of *tasks*,
each numbered `machine * n + job`.
"""

from typing import Any, NamedTuple

import numpy as np

from .._core.arrays import Order
from .._core.interface import without_overlap
from . import checks
from .checks import Times
from .instance import Instance, machine_count
from .shop.layout import machine_label
from .shop.ticks import by_machine


class Timing(NamedTuple):
    """The best times of a plan by job, in the user's units."""

    start: Times
    completion: Times
    lateness: Times
    due_date: float  # the chosen one, or 0
    open_due_date: float  # the open time up to it


def tasks_of(instance: Instance, jobs: Order, machine: Any, name: str = "machine") -> Order:
    """Check the machine of each job, and return the kernel's order."""
    if machine is None:
        check_machine_is_not_needed(instance)
        return jobs
    n, layout = instance.n, instance._layout
    machine = checks.indices(name, machine, machine_count(instance))
    if len(machine) != n:
        raise ValueError(
            f"{name} has {len(machine)} entries; it must have one for each of {n} jobs"
        )
    if layout and not (able := layout.able[machine, np.arange(n)]).all():
        job = int(able.argmin())
        on = machine_label(layout.lines[machine[job]].machine, machine[job])
        raise ValueError(f"{name} puts job {job} on {on}, where it cannot run")
    return np.asarray(jobs + n * machine[jobs])


def unchecked_tasks(instance: Instance, jobs: Order, machine: Order) -> Order:
    """`tasks_of` for rows of both. What is out of range becomes a task that the kernel refuses.

    A job of -1 stays -1.
    """
    n = instance.n
    on = np.take_along_axis(machine, jobs.clip(0, n - 1), axis=1)
    valid = (jobs >= 0) & (jobs < n) & (on >= 0) & (on < machine_count(instance))
    return np.where(valid, jobs + n * on, np.where(jobs == -1, -1, -2))


def check_machine_is_not_needed(instance: Instance) -> None:
    """Refuse a plan that does not say which job runs where."""
    if (count := machine_count(instance)) > 1:
        raise ValueError(
            f"machine is missing; this instance has {count} machines, so give the index of each "
            "job's machine"
        )


def timing(instance: Instance, jobs: Order, machine: Order) -> Timing:
    """Return the best times of a valid plan."""
    scale, ticks, layout, on = instance._scale, instance._ticks, instance._layout, machine[jobs]
    starts, late, chosen = instance._model.timing(jobs + instance.n * on)
    due_date = open_due_date = np.zeros(1) if chosen is None else scale.moments(np.array([chosen]))
    release = instance.release[jobs]
    if ticks is None:
        length = (layout.length[0] if layout else instance.processing)[jobs]
        release = np.maximum(release, layout.lines[0].machine.ready) if layout else release
        dtype = np.result_type(length, release)
        starts = scale.moments(starts).astype(dtype)
        if dtype.kind == "f":
            starts = without_overlap(starts, length.astype(dtype), release.astype(dtype))
        ends = starts + length
    else:
        if instance.gamma is not None:  # the kernel has worked in the user's open time
            per_unit = ticks.scale.divisor / ticks.scale.step
            starts = np.rint(scale.moments(starts) * per_unit)
        starts, ends = map(
            ticks.scale.moments, ticks.on_the_clock(on, jobs, starts.astype(np.int64))
        )
        dtype = np.dtype(np.int64 if ticks.whole else float)
        if chosen is not None:
            due_date = ends[[np.abs(late).argmin()]]
    late = scale.lateness(late, jobs)
    if ticks and not ticks.whole:  # the last bits of a float must not break a rule
        due = np.broadcast_to(np.inf if instance.due_date is None else instance.due_date, len(jobs))
        ends, starts = np.where(late > 0, ends, ends.clip(max=due[jobs])), starts.clip(release)
        for places in by_machine(on, len(ticks.hours)):
            starts[places] = np.maximum.accumulate(starts[places])
        ends = ends.clip(starts)
    by_job = np.empty((3, instance.n), dtype)
    by_job[0, jobs], by_job[1, jobs], by_job[2, jobs] = starts, ends, late
    dates = (date.astype(dtype).item() for date in (due_date, open_due_date))
    return Timing(*by_job, *dates)


def changeovers(instance: Instance, jobs: Order, machine: Order) -> tuple[Times, float]:
    """Return the time of the changeover before each job, and the cost of them all."""
    lines = instance._layout.lines if instance._layout else ()
    tables = [line.machine.changeover for line in lines]
    times = np.zeros(instance.n, np.result_type(np.int64, *{t.time.dtype for t in tables if t}))
    cost = 0
    for line, table, places in zip(
        lines, tables, by_machine(machine[jobs], len(lines)), strict=False
    ):
        if table is not None:
            first = [] if line.first_row is None else [line.first_row]
            rows = np.r_[np.array(first, np.intp), line.rows[jobs[places]]]
            times[jobs[places[1 - len(first) :]]] = table.time[rows[:-1], rows[1:]]
            cost += sum(table.cost[rows[:-1], rows[1:]].tolist())
    return times, cost
