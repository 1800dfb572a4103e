"""What has to be asked when a role finds no column, and another column may be meant for it."""

import re
from collections.abc import Iterable

from ..messages import listing, quote
from ..options import COLUMNS, NONE, Options
from ..table import shapes
from ..table.column import Column
from . import evidence

_WEEKDAY = re.compile(r"(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?\.?", re.I)
_ARRIVES = re.compile(r"releas|arriv|ready|avail|earliest|start|submi|receiv|anliefer|eingang")


def check_one_day(release: Column, spare: list[Column], options: Options) -> None:
    """Times of day are put on one day only if no column could hold their days."""
    for other in spare if shapes.is_time_of_day(release.sample) else ():
        named = other.header.key == "day" or _WEEKDAY.fullmatch(str(other.sample))
        has_days = named or shapes.is_day(other.sample)
        if has_days and other.header.role not in ("due_date", "names") and not other.is_constant:
            raise ValueError(
                f"{release} has times of day, and {other} may hold their days; if so, give "
                "dates there under the label 'arrival date', and if all jobs arrive on one "
                f"day, give {options.spell('release', release.position)}"
            )


def check_no_release(spare: list[Column], options: Options) -> None:
    """Releases of 0 are assumed unless a column has dates, clock times or a telling label."""
    unknown = [c for c in spare if c.header.role is None or c.header.key == "time"]
    unknown = [c for c in unknown if evidence.could_be_release(c)]
    suspects = [
        c
        for c in unknown
        if c.header.resembles("release")
        or _ARRIVES.search(c.header.key)
        or any(shapes.is_dated(cell) or shapes.is_time_of_day(cell) for cell in c.top[:20])
    ]
    if suspects:
        column = max(suspects, key=lambda column: column.header.resembles("release"))
        raise ValueError(
            f"no column is labelled 'release', but {column} may hold the releases; if so, give "
            f"{options.spell('release', column.label or column.position)}, and if all jobs are "
            f"there from the start, give {options.spell('release', NONE)}"
        )
    remedy = f"; {options.spell('release')} names one" * bool(unknown)
    options.notify(f"there is no release column, so all jobs are there from time 0{remedy}")


def no_processing(table: list[Column], options: Options) -> str:
    """Return the message for a table without processing times. It suggests only a misspelling."""
    if not any(column.label for column in table):
        return (
            "it has no header, so give the columns by position, as in "
            f"{options.spell('processing', 1)} {options.spell('release', 2)}; "
            f"{table[0].line(0)} holds {listing([quote(column.cells[0]) for column in table])}"
        )
    numeric = [c for c in table if shapes.are_times(c.top) and not shapes.is_dated(c.sample)]
    close = [c for c in numeric if c.header.role is None and c.header.resembles("processing")]
    counts = [column for column in numeric if column.header.role == "quantity"]
    paced = f"without {options.spell('rates')}, or speeds in {options.spell('machines')}"
    lacking = f", and {counts[0]} does not say how long a job takes {paced}" if counts else ""
    return (
        f"no column is labelled 'processing' or 'duration'{lacking}; add one with the processing "
        f"times, or name it by {options.spell('processing', close[0].label if close else None)}; "
        f"the columns are {overview(table)}"
    )


def no_costs(missing: list[str], spare: list[Column], options: Options) -> str:
    """Return the message for a table without due dates that lacks gamma or other weights."""
    spell = options.spell
    weights = [name for name in missing if name != "gamma"]
    wanted = ", ".join(map(spell, weights))
    if "gamma" in missing:
        dated = [c.label for c in spare if shapes.is_dated(c.sample) and not c.header.role]
        return (
            "no column is labelled 'due', so name one by "
            f"{spell('due_date_column', dated[0] if dated else None)}, or give "
            f"{spell('due_date')} for all jobs; or to have one chosen, give {spell('gamma')}, the "
            f"cost of a later due date{f', with {wanted}' * bool(weights)}"
        )
    ranks = [c.label for c in spare if c.header.role == "priority" and shapes.is_value(c.sample)]
    rank = ranks[0] if ranks and weights[-1] == "beta" else None
    return (
        f"it does not give all the weights, so give {wanted} (alpha and beta are the costs of "
        "earliness and tardiness per unit of time, and may be 0); "
        f"{spell(COLUMNS[weights[-1]], rank)} takes them from a column"
        + ", if more is dearer"
        * bool(rank)
    )


def overview(table: Iterable[Column]) -> str:
    return listing([f"{column.position} {quote(column.label)}" for column in table], 20)
