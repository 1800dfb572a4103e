"""An instance's machines with all that holds on each, checked against its jobs."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime, time
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core.arrays import Order
from ..checks import Times
from .machines import Changeover, Family, Machine
from .periods import ALWAYS, OpenTime, Periods, latest_end

MAX_PAIRS = 5_000_000  # of a job and a machine
MAX_CHANGES = 20_000_000  # pairs of families, over all different changeovers


@dataclass(frozen=True)
class Line:
    """One machine, in the user's units."""

    machine: Machine  # with the instance's calendar and changeover, if it has none of its own
    hours: OpenTime  # from time 0 until any order is sure to be done
    known_until: float  # the last of the open periods, if they are all that its calendar has
    latest: float  # the best timing of an order ends no job later
    rows: Order  # by job, its family's row in the changeover
    first_row: int | None


@dataclass(frozen=True)
class Layout:
    """`length` and `able` have a row for each machine and a column for each job."""

    lines: tuple[Line, ...]
    length: Times  # 0 where the job cannot run
    able: NDArray[np.bool_]
    unbroken: NDArray[np.bool_]  # by job


def machine_label(machine: Machine, index: int) -> str:
    """How an error names a machine."""
    return f"machine {index if machine.name is None else repr(machine.name)}"


def check_size(jobs: int, machines: int) -> None:
    """Refuse a shop that is too large."""
    if jobs * machines > MAX_PAIRS:
        raise ValueError(
            f"{jobs:,} jobs on {machines:,} machines make more than {MAX_PAIRS:,} pairs of a job "
            "and a machine, the most that etsched takes"
        )


def lay_out(given: dict[str, Any]) -> Layout:
    """Check that the arguments of an instance fit together, and that every job can run."""
    machines, names, processing = _machines(given), given["names"], given["processing"]
    n = len(processing)

    def job_label(job: int) -> str:
        return f"job {job}" + (f" ({names[job]!r})" if names else "")

    length = np.broadcast_to(processing.T, (len(machines), n))
    able = length == length
    length = np.where(able, length, 0)
    if length.dtype.kind == "f" and (length % 1 == 0).all():
        length = length.astype(np.int64)
    if not able.any(axis=0).all():
        raise ValueError(
            f"{job_label(int(able.any(axis=0).argmin()))} has no processing time on any machine; "
            "at least one must take it"
        )
    unbroken = ~np.broadcast_to(given["may_pause"], n)
    if given["gamma"] is not None:
        _check_chosen_date(machines, given["late_fee"], unbroken)
    calendars = _calendars(machines, given["time_unit"], given["origin"])
    longest = np.array([periods.longest if periods else np.inf for periods in calendars])
    fits = able & (~unbroken | (length <= longest[:, None] * (1 + 2**-51)))
    if not fits.any(axis=0).all():
        job = int(fits.any(axis=0).argmin())
        k = int(np.where(able[:, job], length[:, job] - longest, np.inf).argmin())
        raise ValueError(
            f"{job_label(job)} may not pause and fits no open period: it takes "
            f"{length[k, job]:g} on {machine_label(machines[k], k)}, whose weekly hours go on for "
            f"{longest[k]:g} at most"
        )
    after = max(
        given["release"].max(), 0 if given["due_date"] is None else np.max(given["due_date"])
    )
    lines = []
    for k, (machine, periods) in enumerate(zip(machines, calendars, strict=True)):
        families = given["family"] or own_families(machine.changeover, names, n)
        rows, first_row = _rows(machine, k, families, fits[k], job_label)
        work = length[k, fits[k]].sum(dtype=float)
        if machine.changeover is not None:
            work += machine.changeover.time.max(axis=0)[rows[fits[k]]].sum(dtype=float)
        need = float(max(after, machine.ready)), work, length[k, fits[k] & unbroken]
        hours = periods.enough_for(*need) if periods else ALWAYS
        if machine.calendar and machine.calendar.open and len(hours.closes):
            once = able[k] & ~fits[k] & (length[k] <= (hours.closes - hours.opens[:-1]).max())
            if once.any():  # some orders would then have no timing at all
                raise ValueError(
                    f"{job_label(int(once.argmax()))} may not pause, and on "
                    f"{machine_label(machine, k)} fits only open periods that do not come every "
                    "week; let it pause, or give it no processing time there"
                )
        known_until = periods.known_until if periods else np.inf
        latest = float(hours.start_at(latest_end(hours, *need)))
        lines.append(Line(machine, hours, known_until, latest, rows, first_row))
    return Layout(tuple(lines), length * fits, fits, unbroken)


def _machines(given: dict[str, Any]) -> list[Machine]:
    listed, processing = given["machines"], given["processing"]
    listed = (Machine(),) * listed if isinstance(listed, int) else listed
    check_size(len(processing), len(listed))
    machines = [
        replace(
            machine,
            calendar=machine.calendar or given["calendar"],
            changeover=machine.changeover or given["changeover"],
        )
        for machine in listed
    ]
    tables = {id(m.changeover): m.changeover.time.size for m in machines if m.changeover}
    if sum(tables.values()) > MAX_CHANGES:
        raise ValueError(
            f"the changeovers have {sum(tables.values()):,} pairs of families, and the most is "
            f"{MAX_CHANGES:,}; let machines share a Changeover"
        )
    return machines


def _check_chosen_date(machines: list[Machine], late_fee: Any, unbroken: NDArray[np.bool_]) -> None:
    obstacles = {
        "several machines": len(machines) > 1,
        "changeovers": machines[0].changeover,
        "a late_fee": np.any(late_fee),
        "jobs that may not pause": machines[0].calendar and unbroken.any(),
    }
    for obstacle in filter(obstacles.get, obstacles):
        raise ValueError(
            f"gamma does not go with {obstacle}: a due date can be chosen only for one machine, "
            "with at most a calendar over which jobs may pause; give due_date instead"
        )


def _calendars(
    machines: list[Machine], unit: str | None, origin: datetime | time | None
) -> list[Periods | None]:
    known: dict[int, Periods] = {}
    for k, machine in enumerate(machines):
        if machine.calendar is not None and id(machine.calendar) not in known:
            of = f" of {machine_label(machine, k)}" * (len(machines) > 1)
            known[id(machine.calendar)] = Periods(
                machine.calendar, unit, origin, f"the calendar{of}"
            )
    return [known.get(id(machine.calendar)) for machine in machines]


def own_families(changeover: Changeover | None, names: tuple[str, ...] | None, n: int) -> Any:
    """Without families, a job goes by its index, or by its name if the changeover has names."""
    return names if names and changeover and isinstance(changeover.families[0], str) else range(n)


def keep_changeovers(layout: Layout, given: dict[str, Any], kept: Order) -> dict[str, Any]:
    """The arguments with which jobs without a family keep their changeovers in a subset."""
    names, n = given["names"], len(given["processing"])
    tables = [line.machine.changeover for line in layout.lines]
    by_index = [table if own_families(table, names, n) is not names else None for table in tables]
    if not any(by_index):
        return {}
    if by_index == tables:
        return {"family": tuple(range(n))}
    # Other machines go by name, so no one family serves all. Renumber the tables instead.
    order = [*kept.tolist(), *np.setdiff1d(np.arange(n), kept).tolist()]
    new: dict[Any, int] = {job: k for k, job in enumerate(order)}
    renumbered = {
        table: Changeover(table.time, table.cost, families=[new.get(f, f) for f in table.families])
        for table in set(filter(None, by_index))
    }
    machines = [
        replace(
            machine, changeover=renumbered[table], family=new.get(machine.family, machine.family)
        )
        if table
        else machine
        for machine, table in zip(given["machines"], by_index, strict=True)
    ]
    return {"machines": machines}


def _rows(
    machine: Machine,
    index: int,
    families: tuple[Family, ...],
    able: NDArray[np.bool_],
    job_label: Callable[[int], str],
) -> tuple[Order, int | None]:
    if machine.changeover is None:
        return np.zeros(len(able), np.intp), None
    known = machine.changeover.families
    row_of = {label: row for row, label in enumerate(known)}
    rows = np.array([row_of.get(label, -1) for label in families], np.intp)
    listing = ", ".join(map(repr, known[:8])) + ", ..." * (len(known) > 8)
    lacking = f"which the changeover of {machine_label(machine, index)} lacks; it has {listing}"
    if (unknown := able & (rows < 0)).any():
        job = int(unknown.argmax())
        raise ValueError(f"{job_label(job)} has the unknown family {families[job]!r}, {lacking}")
    if machine.family is not None and machine.family not in row_of:
        raise ValueError(f"a machine starts with the unknown family {machine.family!r}, {lacking}")
    return rows.clip(0), None if machine.family is None else row_of[machine.family]
