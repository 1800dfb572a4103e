"""Instances and schedules as rows, for files."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import repeat
from typing import Any

import numpy as np

from ..._problem.checks import Order
from ..._problem.instance import Instance
from ..formats.guards import guarded, unguarded
from ..options import WEIGHTS
from ..values.blanks import undated
from .figures import Saved, due_dates, is_uniform, job_costs, parts
from .spelling import Teller, spell

_SYMBOLS = {"second": "s", "minute": "min", "hour": "h", "day": "days", "week": "weeks"}
_CHUNK = 10_000


def rows(saved: Saved, *, as_text: bool) -> Iterator[Sequence[object]]:
    """Yield a header and the jobs in their order, with all that `read` needs to price them."""
    instance, schedule, _ = parts(saved)
    columns = _columns(saved, as_text)
    # A position, or else gamma, is what tells a job called "Total" from a total.
    numbered = bool(schedule) or not is_uniform(instance)
    yield ["position"] * numbered + ["job", *columns]
    order = schedule.sequence if schedule else np.arange(instance.n)
    for first in range(0, instance.n, _CHUNK):
        jobs = order[first : first + _CHUNK]
        cells: list[Any] = [range(first + 1, instance.n + 1)] * numbered
        cells.append(map(guarded if as_text else _kept, labels(instance, jobs)))
        cells += [
            map(tell, values[jobs].tolist()) if np.ndim(values) else repeat(tell(values))
            for values, tell in columns.values()
        ]
        yield from zip(*cells, strict=False)


def _columns(saved: Saved, as_text: bool) -> dict[str, tuple[Any, Callable[[Any], object]]]:
    """Return, by label, one value or those by job, and the way to tell one."""
    instance, schedule, _ = parts(saved)
    teller = Teller(instance)
    moment, length = teller.text if as_text else teller.cell, teller.length
    unit = f" ({_SYMBOLS[instance.time_unit]})" if instance.time_unit else ""
    length_unit = "" if teller.stopwatch else unit
    moment_unit = unit if instance.origin is None else ""

    columns: dict[str, tuple[Any, Callable[[Any], object]]] = {
        "processing" + length_unit: (instance.processing, length),
        "release" + moment_unit: (instance.release, moment),
    }
    due_date = instance.due_date
    if schedule:
        columns |= {
            "start" + moment_unit: (teller.denoised(schedule.start), moment),
            "completion" + moment_unit: (teller.denoised(schedule.completion), moment),
            "earliness" + length_unit: (teller.denoised(schedule.earliness), length),
            "tardiness" + length_unit: (teller.denoised(schedule.tardiness), length),
        }
        due_date = due_dates(schedule).item() if due_date is None else due_date
    settings = {name: getattr(instance, name) for name in WEIGHTS}
    if instance.origin is not None and instance.time_unit != "hour":
        settings["time_unit"] = instance.time_unit
    if instance.origin is not None and instance.release.min() > 0:
        settings["time_zero"] = spell(instance.origin)
    if due_date is not None:
        columns["due_date" + moment_unit] = due_date, moment
    if (blank := undated(instance)).any():
        for label, (values, tell) in columns.items():
            if label.startswith(("due_date", "earliness", "tardiness")):
                columns[label] = (
                    np.where(blank, np.array(None), values),
                    partial(_unless_blank, tell),
                )
    columns |= {name: (value, _same) for name, value in settings.items() if value is not None}
    if schedule and not is_uniform(instance):
        columns["cost"] = job_costs(schedule), _rounded
    return columns


def labels(instance: Instance, jobs: Order) -> list[str]:
    """Return the names of some jobs; their numbers, if they have no names."""
    names = instance.names
    return [names[job] if names else str(job) for job in jobs.tolist()]


def _kept(name: str) -> str:
    """A sheet needs no guard, but `read` would remove what looks like one."""
    return name if unguarded(name) == name else guarded(name)


def _unless_blank(tell: Callable[[Any], object], value: float | None) -> object:
    return "" if value is None else tell(value)


def _same(value: object) -> object:
    return value


def _rounded(cost: float) -> float:
    return cost if isinstance(cost, int) else float(f"{cost:.14g}")
