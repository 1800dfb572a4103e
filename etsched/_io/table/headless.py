"""Tables whose labels are unknown or missing, so that only their shape tells where they are."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain

from ..formats.grid import LOOKAHEAD, Block, Dialect, Line, Row, blocks_of
from ..messages import quote
from ..options import COLUMNS, Options
from .body import columns_of, with_content
from .column import Column
from .labels import understand
from .remarks import is_comment
from .shapes import count_in, is_error, is_value
from .tiers import only_units

_KEY = re.compile(r"(?:- )?([^\W\d][\w ]{0,30}?) ?(?:(=)|:(?!\d\d))")
_NUMBER = re.compile(r"\d+([.,]\d+)?")
_ONE_TABLE = "it is not one table of jobs, with a row for each"


def filled(row: Row) -> int:
    """Count the cells that are not empty."""
    return len(row) - row.count("")


def check_not_keys_and_values(top: list[Row]) -> None:
    """Refuse lines such as "Release: 0", in a paragraph for each job."""
    lines = (" ".join(map(str, row[:2])) for row in top)
    keys = [key for line in lines if (key := _KEY.match(line))]
    repeated = sum(count > 1 for count in Counter(key[1] for key in keys).values())
    # Keys with colons that stand only once may be the labels of a table on its side.
    if len(keys) > len(top) / 2 and (repeated > 1 or all(key[2] for key in keys)):
        raise ValueError(f"{_ONE_TABLE}, but a list of keys and values such as {quote(keys[0][1])}")


def header_by_shape(head: list[Line], options: Options) -> int | None:
    """Return the last row of text above the values, if it is wide enough to be their header."""
    above, usual = _above(head)
    if above is None or len(head[above].row) < usual or _has_values(head[above].row):
        return None
    if above and only_units(head[above].row) and filled(head[above - 1].row) >= max(usual, 2):
        above -= 1
    number, labels = head[above]
    if not any(understand(str(label)).role for label in labels[:LOOKAHEAD]):
        options.notify(f"row {number} is taken for the header")
    return above


def columns_without_header(
    head: list[Line], rest: Iterator[Block], dialect: Dialect, options: Options
) -> list[Column]:
    """Return the columns, without a line that gives their size."""
    above, usual = _above(head)
    body = head[0 if above is None else above + 1 :]
    first, *others = (line for line in body if not is_comment(line.row))
    width = max(len(first.row), *(len(row) for _, row in others if filled(row) == usual), 1)
    columns = columns_of([""] * width, chain(blocks_of(body), rest), dialect, options)
    if above is not None and count_in(head[above].row[0]) == len(columns[0].cells):
        return columns
    _check_one_table(columns, usual)
    if _is_size_line(first, columns, usual, options):
        return with_content([column.without([0]) for column in columns])
    if above is not None:
        options.notify(f"the table is taken to begin in row {first.number}")
        check_count(head[above], len(columns[0].cells), options)
    _check_direction(columns, options)
    return columns


def check_count(line: Line, jobs: int, options: Options) -> None:
    """A lone integer above the table counts its jobs, and shows up a file that was cut short."""
    count = count_in(line.row[0])
    if filled(line.row) == 1 and count not in (None, jobs):
        options.notify(f"row {line.number} announces '{count}' jobs, but {jobs:,} rows follow")


def _has_values(row: Row) -> bool:
    return any(is_value(cell) or is_error(cell) for cell in row)


def _above(head: list[Line]) -> tuple[int | None, int]:
    """Return the last row above the values that is no comment, and their usual number."""
    top = {k: row for k, (_, row) in enumerate(head[:LOOKAHEAD]) if not is_comment(row)}
    counts = {k: filled(row) for k, row in top.items() if _has_values(row)}
    if not counts:
        raise ValueError(f"it has no table of jobs; it begins with {quote(head[0].row[0])}")
    usual = max(Counter(counts.values()).items(), key=lambda item: (item[1], item[0]))[0]
    first = next(k for k, count in counts.items() if count >= min(usual, 2))
    return max((k for k in top if k < first), default=None), usual


def _check_one_table(columns: list[Column], usual: int) -> None:
    """Refuse tables that follow one another, each under its count or its size."""
    if usual == 1 or len(columns) == 1:
        return
    job = _second_size_line(columns, usual)
    if job is None and "" in columns[1].specimens.values():
        rows = zip(*(column.cells for column in columns), strict=True)
        job = next((k for k, row in enumerate(rows) if filled(row) == 1 and count_in(row[0])), None)
    if job is not None and job + 1 < len(columns[0].cells):
        raise ValueError(
            f"{_ONE_TABLE}: {columns[0].line(job)} has only a count, as if another table "
            "began there; save each in a file of its own"
        )


def _second_size_line(columns: list[Column], usual: int) -> int | None:
    """Follow lines such as "50 3" from one to the next. They must lead to the very end."""
    job, starts = 0, []
    while job < len(columns[0].cells):
        counts = [count_in(column.cells[job]) for column in columns if column.cells[job] != ""]
        if not counts[0] or (len(counts) >= usual and counts[1:] != [usual]):
            return None
        starts.append(job)
        job += 1 + counts[0]
    return starts[1] if job == len(columns[0].cells) and len(starts) > 1 else None


def _is_size_line(first: Line, columns: list[Column], usual: int, options: Options) -> bool:
    """Whether the first row says how many follow, as "50 3" does."""
    number, row = first
    counts = [count_in(cell) for cell in row if cell != ""]
    jobs = len(columns[0].cells) - 1
    if None in counts or not jobs or number != columns[0].numbers[0]:
        return False
    if counts == [jobs, usual] or (len(counts) != usual and jobs in counts[:2]):
        options.notify(
            f"row {number} is taken for the size of the table; a header would make it a job"
        )
        return True
    if len(row) < usual:
        raise ValueError(
            f"row {number} has {len(row)} cells and the others have {usual}; if it gives the size "
            f"of the table, it announces {counts[0]} jobs, but {jobs:,} rows follow"
        )
    if counts[0] == jobs:
        options.notify(columns[0].describe(0, "is read as a job; remove it if it is a count"))
    return False


def _check_direction(columns: list[Column], options: Options) -> None:
    """A few long rows of numbers are more likely a row for each quantity than for each job."""
    rows, width = len(columns[0].cells), len(columns)
    named = [count_in(str(options.column(role))) for role in COLUMNS]
    positions = [position for position in named if position]
    last = columns[0].numbers[-1]
    if options.jobs_in or width <= rows or not 0 < max(positions, default=0) <= last:
        return
    if width < 3 or not all(_NUMBER.fullmatch(str(column.sample)) for column in columns):
        return
    sideways = f"{options.spell('jobs_in', 'columns')} if each of its {width:,} columns is a job"
    if width >= 2 * rows or (rows <= len(positions) and width > rows + 1):
        raise ValueError(
            f"no labels show which way the table lies; give {sideways}, or "
            f"{options.spell('jobs_in', 'rows')} if each of its {rows} rows is"
        )
    options.notify(f"each row is read as a job; give {sideways}")
