"""A notice for each column and row that is left over, with what follows from that."""

from collections.abc import Iterator

from ..formats.grid import Cell
from ..limits import MAX_ROWS
from ..messages import listing
from ..options import COLUMNS, Options
from ..table.column import Column
from ..table.shapes import is_value
from .jobs import Jobs

_RESULTS = {"position", "start", "completion", "earliness", "tardiness"}
_CONSEQUENCES = {
    "setup": "the plan has no setup times; add them to the processing times if they are fixed",
    "machine": "all jobs are planned on one machine; give each machine's jobs a file of their own",
    "precedence": "the plan may run the jobs in any order",
    "status": "every row is planned, whatever its status",
}


def report(
    spare: list[Column], taken: dict[str, Column], has_gamma: bool, options: Options
) -> None:
    """Name the columns that have no role."""
    stems = {column: column.label.partition(" (")[0] for column in spare}
    if set(stems.values()) >= _RESULTS:  # a schedule that etsched wrote
        results = _RESULTS | {"cost", "due_date" if has_gamma else "cost"}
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
    role = column.header.role or ""
    if role in _CONSEQUENCES:
        varies = column.top and (role in ("setup", "precedence") or not column.is_constant)
        return _CONSEQUENCES[role] if varies else None
    if role == "quantity" and "start" not in taken:
        return "each processing time is taken for the whole job, and not for one piece"
    use = "beta" if role in ("weight", "priority") else role
    if use not in ("due_date", "alpha", "beta") or use in taken or options.column(use):
        return None
    if role in ("weight", "priority") and not is_value(column.sample):
        return "it has no numbers; for costs by job, give them in a column 'late cost'"
    remedy = options.spell(COLUMNS[use], column.label or column.position)
    given = "gamma" if use == "due_date" and options.due_date is None else use
    if getattr(options, given) is not None:
        remedy += f" in place of {options.spell(given)}"
    if role == "priority":
        return f"it may be a rank; if a larger number means a dearer delay, give {remedy}"
    what = "due date" if use == "due_date" else use
    return f"one {what} holds for all jobs; to use the column, give {remedy}"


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
