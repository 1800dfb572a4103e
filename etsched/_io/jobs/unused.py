"""A notice for each column and row that is left over, with what follows from that."""

import re
from collections.abc import Iterator

from ..formats.grid import Cell
from ..limits import MAX_ROWS
from ..messages import listing
from ..options import COLUMNS, Options
from ..table.column import Column
from ..table.shapes import is_value
from .jobs import Jobs

_RESULTS = {"position", "start", "completion", "earliness", "tardiness"}
_PAUSE = re.compile(r"paus|interrupt|preempt|split")
_ONE_MACHINE = "all jobs are planned on one machine"
_CONSEQUENCES = {
    "setup": "the plan has no setup times; add them to the processing times if they are fixed, "
    "and if they depend on the job before, give {changeovers}",
    "machine": "{planned}; to plan each job on a machine that it names, give {machine_column}",
    "precedence": "the plan may run the jobs in any order",
    "status": "every row is planned, whatever its status",
}


def report(
    spare: list[Column], taken: dict[str, Column], has_gamma: bool, options: Options
) -> None:
    """Name the columns that have no role."""
    stems = {column: column.label.partition(" (")[0] for column in spare}
    if set(stems.values()) >= _RESULTS:  # a schedule that etsched wrote
        results = _RESULTS | {
            "cost",
            "changeover" if "needs" in taken else "cost",
            "due_date" if has_gamma else "cost",
        }
        spare = [column for column in spare if stems[column] not in results]
    plain = []
    for column in spare:
        if column in map(taken.get, ("start", "start time", "witness")) or column.label == "index":
            continue
        if consequence := _consequence(column, taken, options):
            options.notify(f"{column} is not used: {consequence}")
        else:
            plain.append(column)
    if plain:
        options.notify(f"not used: {listing(plain, 20)}")


def _consequence(column: Column, taken: dict[str, Column], options: Options) -> str | None:
    role, spell = column.header.role or "", options.spell

    def named(role: str) -> str:
        return spell(COLUMNS[role], column.label or column.position)

    if role in _CONSEQUENCES:
        varies = column.top and (role in ("setup", "precedence") or not column.is_constant)
        planned = "it does not limit where a job runs" if options.shop else _ONE_MACHINE
        text = _CONSEQUENCES[role].format(
            planned=planned, changeovers=spell("changeovers"), machine_column=named("machine")
        )
        return text if varies and not (role == "setup" and "family" in taken) else None
    if role == "quantity" and "start" not in taken and taken["processing"].header.role != role:
        whole = "each processing time is taken for the whole job, and not for one piece"
        return f"{whole}; if it is for one, give {named('quantity')}"
    if _PAUSE.search(column.header.key) and not (options.no_pause or "pause" in taken):
        return f"if it says which jobs may pause over a break, give {named('pause')}"
    if re.search("famil|colou?r", column.header.key) and "family" not in taken:
        return f"if changing it takes time, give {spell('changeovers')}"
    if _is_fee(column) and "late_fee" not in taken:
        return f"if it is paid once for a late job, give {named('late_fee')}"
    use = "beta" if role in ("weight", "priority") else role
    if use not in ("due_date", "alpha", "beta") or use in taken or options.column(use):
        return None
    if role in ("weight", "priority") and not is_value(column.sample):
        words = list(dict.fromkeys(map(str, column.top)))[:5]
        example = ",".join(f"{w}=1" for w in words) if options.flags else dict.fromkeys(words, 1)
        return f"it has no numbers; give each word its late cost in {spell('priorities', example)}"
    remedy = named(use)
    given = "gamma" if use == "due_date" and options.due_date is None else use
    if getattr(options, given) is not None:
        remedy += f" in place of {options.spell(given)}"
    if role == "priority":
        return f"it may be a rank; if a larger number means a dearer delay, give {remedy}"
    what = "due date" if use == "due_date" else use
    return f"one {what} holds for all jobs; to use the column, give {remedy}"


def note_fee(column: Column, options: Options) -> None:
    """Say that a fee has been taken for a cost per unit of time."""
    if _is_fee(column):
        options.notify(
            f"{column} is read as a cost per unit of time; if it is paid once for a late job, "
            f"give {options.spell('late_fee_column', column.label)}"
        )


def _is_fee(column: Column) -> bool:
    header = column.header
    return header.role == "beta" and not header.unit and bool(re.search(r"\bfee\b", header.key))


def without_empty_rows(jobs: Jobs, options: Options) -> Jobs:
    """Drop the rows that have neither a name nor a time of their own."""
    processing, first = jobs.columns["processing"], jobs.columns["first"]
    if "" not in processing.specimens.values() and not jobs.dialect.merges:
        return jobs
    used = [
        _own(c, jobs) for c in jobs.among("processing", "start", "release", "due_date", "names")
    ]
    empty = [job for job, row in enumerate(zip(*used, strict=True)) if set(row) == {""}]
    others = jobs.spare + jobs.among("alpha", "beta")
    if noted := [first.line(job) for job in empty if any(c.cells[job] != "" for c in others)]:
        options.notify(f"left out for want of a name or time: {listing(noted)}")
    return jobs.without(empty)


def _own(column: Column, jobs: Jobs) -> Iterator[Cell]:
    """Yield the cells, but empty ones for those that are merged with the cell above."""
    ranges = [m for m in jobs.dialect.merges if m.left == column.position and not column.transposed]
    merged, end = set[int](), 0
    for top, bottom, _, _ in ranges:
        merged.update(range(max(top, end) + 1, min(bottom, MAX_ROWS) + 1))
        end = max(end, bottom)
    for number, cell in zip(column.numbers, column.cells, strict=True):
        yield "" if number in merged else cell
