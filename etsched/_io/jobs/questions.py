"""What has to be asked when a role finds no column, and another column may be meant for it."""

import re
from collections.abc import Iterable

from ..messages import listing, quote
from ..options import COLUMNS, NONE, Options
from ..table import shapes
from ..table.column import Column
from . import evidence

_WEEKDAY = re.compile(r"(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?\.?", re.I)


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
    """Releases of 0 are assumed only if no column could hold them under another label."""
    unknown = [c for c in spare if c.header.role in (None, "processing")]
    suspects = [
        c for c in unknown if evidence.could_be_release(c) and not evidence.is_step_number(c)
    ]
    if suspects:
        column = max(suspects, key=lambda column: column.header.resembles("release"))
        raise ValueError(
            f"no column is labelled 'release', but {column} may hold the releases; if so, give "
            f"{options.spell('release', column.label or column.position)}, and if all jobs are "
            f"there from the start, give {options.spell('release', NONE)}"
        )
    options.notify("there is no release column, so all jobs are there from time 0")


def no_processing(table: list[Column], options: Options) -> str:
    """Return the message for a table without processing times. It suggests a likely column."""
    if not any(column.label for column in table):
        return (
            "it has no header, so give the columns by position, as in "
            f"{options.spell('processing', 1)} {options.spell('release', 2)}; "
            f"{table[0].line(0)} holds {listing([quote(column.cells[0]) for column in table])}"
        )
    numeric = [c for c in table if shapes.are_times(c.top) and not shapes.is_dated(c.sample)]
    unknown = [c for c in numeric if c.header.role is None and not shapes.are_running(c.top)]
    close = [column for column in unknown if column.header.resembles("processing")]
    claims = [column for column in numeric if column.header.role == "processing"]
    likely = close or (unknown if len(unknown) == 1 else claims)
    label = likely[0].label or likely[0].position if likely else None
    return (
        "no column is labelled 'processing' or 'duration'; name the one with the processing times "
        f"by {options.spell('processing', label)}; the columns are {overview(table)}"
    )


def no_costs(missing: list[str], spare: list[Column], options: Options) -> str:
    """Return the message for a table that lacks weights, or due dates and so also gamma."""
    spell, parts = options.spell, []
    if weights := [name for name in missing if name != "gamma"]:
        parts.append(
            f"it does not give all the weights, so give {', '.join(map(spell, missing))} (alpha "
            "and beta are the costs of earliness and tardiness per unit of time, and may be 0)"
        )
        ranks = [c.label for c in spare if c.header.role == "priority" and weights[-1] == "beta"]
        column = spell(COLUMNS[weights[-1]], ranks[0] if ranks else None)
        parts.append(f"{column} takes them from a column" + ", if more is dearer" * bool(ranks))
    if "gamma" in missing:
        dated = [c.label for c in spare if shapes.is_dated(c.sample)]
        parts.append(
            "no column is labelled 'due', so name one by "
            f"{spell('due_date_column', dated[0] if dated else None)}, or give "
            f"{spell('due_date')} for all jobs, or give {spell('gamma')}, the cost of a later due "
            "date, to have one chosen"
        )
    return "; ".join(parts)


def overview(table: Iterable[Column]) -> str:
    return listing([f"{column.position} {quote(column.label)}" for column in table], 20)
