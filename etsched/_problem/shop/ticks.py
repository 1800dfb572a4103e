"""A shop in the kernel's units: whole ticks of each machine's open time, and costs to match."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ..._core.arrays import Floats, Order
from ..._core.vectors import divide_by_step
from ..checks import Times
from ..units import TimeScale, Units, as_multiples, weighted_sum
from .layout import Layout
from .periods import OpenTime

MOST_TICKS = 2**50  # leaves room for sums of times
FEWEST_TICKS = 10**7  # in a usual job, if times are rounded; so little can hide no real lateness


@dataclass(frozen=True)
class Ticks:
    """The times of a shop as whole numbers, and the way back to the user's."""

    scale: TimeScale
    whole: bool  # whether the user's times are whole too
    blur: float  # the most ticks by which rounding has moved an end
    horizon: float  # in open time
    hours: tuple[OpenTime, ...]  # by machine, from when it is ready
    changeovers: tuple[Times, ...]  # by machine
    length: Times  # by machine and job
    release: Times  # by job, on the wall clock
    due: Times

    def on_the_clock(self, machine: Order, jobs: Order, start: Times) -> tuple[Times, Times]:
        """The start and end on the wall clock of jobs in order, given their starts in open time."""
        starts, ends = np.empty((2, len(jobs)), np.int64)
        for k, places in enumerate(by_machine(machine, len(self.hours))):
            hours, length = self.hours[k], self.length[k, jobs[places]]
            released = np.maximum.accumulate(hours.next_open(self.release[jobs[places]]))
            begin, end = start[places], start[places] + length
            # A sliver that rounding has left on the far side of a break is no work.
            sliver = np.minimum(math.ceil(self.blur), length // 3)
            borders = np.r_[0, hours.breaks, np.iinfo(np.int64).max]
            end = np.minimum(end, borders[borders.searchsorted(end - sliver)])
            begin = np.maximum(begin, borders[borders.searchsorted(begin + sliver, "right") - 1])
            begin, end = hours.start_at(begin), hours.end_at(end)
            ends[places] = np.maximum(end, released)
            starts[places] = np.where(length, begin, ends[places])
        return starts, ends


def by_machine(machine: Order, count: int) -> list[Order]:
    """For each machine, the places in an array at which it stands."""
    ends = np.bincount(machine, minlength=count).cumsum()
    return np.split(machine.argsort(kind="stable"), ends[:-1])


def count_ticks(layout: Layout, release: Times, due_date: Any) -> Ticks:
    """Find a tick of which all times are multiples, or else round them to a very short one.

    Rounding is in the plan's favour, so that what fits before a due date or a break still does.
    """
    lines, due = layout.lines, np.broadcast_to(0 if due_date is None else due_date, len(release))
    tables = {id(c): c.time for line in lines if (c := line.machine.changeover)}
    # A chosen due date costs all open time from 0 on, also that before the machine is ready.
    ready = np.array([0 if due_date is None else line.machine.ready for line in lines])
    down = [layout.length, release, ready, *tables.values(), *(line.hours.opens for line in lines)]
    up = [due, *(line.hours.closes for line in lines)]
    values = np.concatenate([part.ravel() for part in (*down, *up)])
    # Without a calendar, nothing happens before the changeover for the first release.
    origin = 0
    if all(line.machine.calendar is None for line in lines):
        longest = max((table.max().item() for table in tables.values()), default=0)
        origin = max(0, math.floor(release.min().item()) - math.ceil(longest))
    latest = max(line.latest for line in lines)
    ticks, divisor = as_multiples(values)
    whole, blur = ticks.dtype.kind == "i" and divisor == 1, 0.0
    reach = latest - origin if whole else max(latest, -float(due.min()))
    if reach >= MOST_TICKS:
        raise ValueError(
            f"the jobs span {reach:.3g} time units; with machines, calendars, changeovers or fees, "
            "times stay exact only below 2**50, so use a larger unit"
        )
    if ticks.dtype.kind == "f" or reach * divisor >= MOST_TICKS:
        divisor = 2 ** min(math.frexp(MOST_TICKS / max(reach, 1e-200))[1] - 1, 700)
        scaled, first_up = values.clip(max=reach) * float(divisor), sum(a.size for a in down)
        ticks = np.r_[np.floor(scaled[:first_up]), np.ceil(scaled[first_up:])].astype(np.int64)
        blur = 2.0 * (len(release) + 1)
        if 0 < (usual := _usual_length(layout)) < FEWEST_TICKS / divisor:
            raise ValueError(
                f"the jobs may run until time {reach:.3g}, too long for processing times of about "
                f"{usual:.3g} that have no common step; round the times, or bring far releases, "
                "due dates, ready times and changeovers nearer"
            )
    parts = iter(np.split(ticks, np.cumsum([part.size for part in (*down, *up)])))
    length, release, ready = next(parts), next(parts), next(parts)
    changes = {key: next(parts).reshape(table.shape) for key, table in tables.items()}
    opens, due, closes = [next(parts) for _ in lines], next(parts), [next(parts) for _ in lines]
    origin *= divisor
    overdue = origin - np.minimum(due, origin)
    for moments in release, ready, due, *opens, *closes:
        moments[:] = np.maximum(moments, origin) - origin
    step = divide_by_step(ticks)  # and so all of its parts
    hours = tuple(
        OpenTime(*ends).since(at, blur > 0) for *ends, at in zip(opens, closes, ready, strict=True)
    )
    # The margin is for the rounding of `latest`, which is a float.
    last = math.ceil((latest * divisor - origin + 2**-50 * latest * divisor) / step) + 1
    none = np.zeros((1, 1), np.int64)
    return Ticks(
        TimeScale(step, origin, divisor, overdue),
        whole,
        blur / step,
        float(max(machine.until(last) for machine in hours)),
        hours,
        tuple(changes.get(id(line.machine.changeover), none) for line in lines),
        length.reshape(layout.length.shape),
        release,
        due,
    )


def _usual_length(layout: Layout) -> float:
    lengths = layout.length[layout.length > 0]
    return float(np.median(lengths)) if len(lengths) else 0


def tables_of(
    layout: Layout, ticks: Ticks, alpha: Any, beta: Any, late_fee: Any
) -> tuple[dict[str, Any], list[Any], Units, bool]:
    """The tasks and machines of the kernel's `Shop`, its units, and whether all in it is whole."""
    n, scale, lines = len(ticks.release), ticks.scale, layout.lines
    alpha, beta, fee = (np.broadcast_to(values, n) for values in (alpha, beta, late_fee))
    overdue = scale.overdue > 0
    costs = {id(c): c.cost for line in lines if (c := line.machine.changeover)}
    rates, rate_divisor = as_multiples(np.r_[alpha, beta])
    sums, sum_divisor = as_multiples(np.concatenate([fee, *(c.ravel() for c in costs.values())]))
    stepped = rates.dtype.kind == sums.dtype.kind == "i"
    offset = Fraction(weighted_sum(rates[n:], scale.overdue, n)) / (rate_divisor * scale.divisor)
    offset += Fraction(weighted_sum(sums[:n], overdue.astype(np.int64), n)) / sum_divisor
    # The kernel's unit of cost divides both a tick at any rate and any lump sum.
    rate = Fraction(divide_by_step(rates) * scale.step, rate_divisor * scale.divisor)
    lump = Fraction(divide_by_step(sums), sum_divisor)
    rate, lump = (rate if rates.any() else lump), (lump if sums.any() or not rates.any() else rate)
    divisor = math.lcm(rate.denominator, lump.denominator)
    unit = Fraction(math.gcd(int(rate * divisor), int(lump * divisor)), divisor) if stepped else 1
    rates, sums = rates * float(rate / unit), sums * float(lump / unit)
    fees, *flat = np.split(sums, np.cumsum([n, *(table.size for table in costs.values())]))
    costs = {
        key: part.reshape(c.shape) for (key, c), part in zip(costs.items(), flat, strict=False)
    }

    changes: dict[int, Floats] = {}
    machines = []
    for line, hours, times in zip(lines, ticks.hours, ticks.changeovers, strict=True):
        if (key := id(line.machine.changeover)) not in changes:
            changes[key] = np.stack([times, costs.get(key, 0.0 * times)], axis=2)
        machines.append((hours.breaks, hours.closed, changes[key], line.first_row))
    release = np.array([hours.until(ticks.release) for hours in ticks.hours])
    reopens = np.array([hours.next_open(ticks.release) for hours in ticks.hours])
    at_closing = np.array([hours.end_at(r) for hours, r in zip(ticks.hours, release, strict=True)])
    tasks = {
        "length": np.where(layout.able, ticks.length, np.inf),
        "release": release,
        "due": np.array([hours.until(ticks.due) for hours in ticks.hours]),
        "alpha": rates[:n],
        "beta": rates[n:],
        "promised": ticks.due,
        "fee": fees * ~overdue,
        "reopens": reopens * ((ticks.length == 0) & (reopens > at_closing)),
        "family": np.array([line.rows for line in lines]),
        "unbroken": layout.unbroken,
    }
    if stepped and ticks.whole and rate_divisor == sum_divisor == 1:
        return tasks, machines, Units(int(unit), int(offset), 1, True), stepped
    factor, divisor = Fraction(unit).as_integer_ratio()
    units = Units(float(factor), float(offset * divisor), float(divisor), False)
    return tasks, machines, units, stepped
