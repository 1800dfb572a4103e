"""When each machine is open: from hours as text, and from tables of shifts and closed times."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any

from ...._problem.clock import stopwatch
from ...._problem.shop.calendar import Calendar
from ...._problem.shop.hours import WEEKDAYS, shifts
from ...formats.grid import Cell
from ...jobs.sides import Side, Sides, days_in
from ...messages import naming
from ...options import Options
from ...table.column import option_column
from .. import dates
from ..dates import DAY, midnight
from .cells import Frame, Point, points
from .roster import Roster


def calendars(sides: Sides, roster: Roster, frame: Frame) -> list[Calendar | None]:
    """Return each machine's calendar. Its own weekly hours win, and all else adds up."""
    options = frame.options
    # By machine, or None for all, and by the argument of `Calendar`.
    given: dict[int | None, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    given[None]["closed"] += Calendar(closed=[_given(e, options) for e in options.closed]).closed
    if options.calendar is not None:
        given[None]["hours"].append(Calendar(options.calendar).hours)
    for side in sides.of("calendar", "closed"):
        with naming(side.name):
            meant = roster.by_row(side)
            for row, argument, value in _entries(side, frame):
                for machine in meant[row]:
                    given[machine][argument].append(value)
    for side in sides.of("machines"):
        with naming(side.name):
            for column in side.among("hours"):
                for k, hours in enumerate(column.parse(_hours)):
                    if hours and given[k]["hours"]:
                        raise ValueError(column.describe(k, "is given by the calendar too"))
                    given[k]["hours"] += [hours] * bool(hours)

    has_hours = sides.of("calendar") or any(each["hours"] for each in given.values())
    if given[None]["hours"] and all(given[k]["hours"] for k in range(len(roster))):
        unused = f"the hours for all in {options.spell('calendar')} are not used"
        options.notify(f"{unused}, since each machine has its own")
    found: list[Calendar | None] = []
    for k in range(len(roster)):
        own, general = given[k], given[None]
        hours = "; ".join(own["hours"] or general["hours"])
        closed, opened = (general[name] + own[name] for name in ("closed", "open"))
        if has_hours and not (hours or opened or frame.saved):
            options.notify(f"{roster.label(k)} has no hours, so it works around the clock")
        _check_origin(hours, closed + opened, frame)
        found.append(
            Calendar(hours or None, closed=closed, open=opened)
            if hours or closed or opened
            else None
        )
    return found


def _check_origin(hours: str | None, periods: list[Any], frame: Frame) -> None:
    dated = any(isinstance(p, date) or isinstance(p[0], date) for p in periods)
    if (hours or dated) and not isinstance(frame.origin, datetime):
        raise ValueError(
            "the calendar needs the date on which the plan starts; give it, as in "
            f"{frame.options.spell('origin', '2026-10-05 06:00')}"
        )


def _given(entry: Any, options: Options) -> Any:
    """A date among the options is read as a cell is."""
    if not isinstance(entry, str):
        return entry
    column = option_column("closed", replace(options, closed=entry))
    day = dates.dated([column], options)[0][0]
    if midnight(day).time() != time():
        raise ValueError(f"{column} has a time; part of a day needs a table with its start and end")
    return day


def _hours(cell: Cell) -> str:
    try:
        return str(cell) if cell != "" and shifts(str(cell)) else ""
    except ValueError as error:
        cause = str(error).partition(" cannot be read: ")[2] or error
        raise ValueError(f"cannot be read as hours: {cause}") from None


def _entries(side: Side, frame: Frame) -> Iterator[tuple[int, str, Any]]:
    """Yield each row as a value for an argument of `Calendar`."""
    is_closed = side.options.table == "closed"
    roles = "day", "start", "end", "start time", "end time"
    days, starts, ends, start_times, end_times = points(side, roles, frame)
    if is_closed and not frame.saved and "end" in side.columns:
        starts, ends = _as_days(side, starts, ends)
    nights = []
    for row, day in enumerate(days):
        start, end = _joined(starts[row], start_times[row]), _joined(ends[row], end_times[row])
        if day is None and is_closed and end is None and isinstance(start, date):
            day, start = start if midnight(start).time() == time() else None, None
            if day is None:
                raise _bad(side, "start", row, "has no end; give one, or only a date")
        if not isinstance(day, date | None):
            raise _bad(side, "day", row, "is no date, nor weekdays such as Mon-Fri")
        if start is None and end is None:
            if day:
                yield row, "closed", midnight(day).date()
            elif is_closed:
                raise _bad(side, "day" if "day" in side.columns else "start", row, "is no date")
            continue
        if start is None or end is None:
            role = "start" if start is None else "end"
            if role not in side.columns:
                raise ValueError(f"it has times, and no column '{role}'")
            raise _bad(side, role, row, "is no time; a period needs a start and an end")
        if "day" in side.columns:
            start, end = _clock(side, "start", row, start), _clock(side, "end", row, end)
        if isinstance(start, timedelta) and isinstance(end, timedelta) and not day:
            yield row, "hours", _weekly(side, row, start, end)
            continue
        if day and isinstance(start, timedelta):
            start = _joined(day, start)
        if isinstance(start, datetime) and isinstance(end, timedelta):
            end = _joined(start, end)
            # A shift of over half a day is more likely one whose times are the wrong way round.
            if end < start and (end.time() == time() or end + DAY - start < DAY / 2):
                nights += [row] * (end.time() != time())
                end += DAY
        yield row, "closed" if is_closed else "open", _period(side, row, start, end)
    if nights:
        side.options.notify(
            side.columns["end"].describe(nights[0], "is taken to be on the next day")
        )


def _joined(day: Any, clock: Point) -> Any:
    if isinstance(day, date) and isinstance(clock, timedelta):
        return midnight(day).replace(hour=0, minute=0, second=0, microsecond=0) + clock
    return day


def _clock(side: Side, role: str, row: int, point: Point) -> Any:
    """Beside a day, a whole number is an hour of it."""
    if isinstance(point, date | timedelta):
        return point
    cell = str(side.columns[role].cells[row]).removesuffix(".0")
    if not cell.isdecimal() or int(cell) > 24:
        raise _bad(side, role, row, "is not a time of day such as 06:30")
    return timedelta(hours=int(cell))


def _weekly(side: Side, row: int, start: timedelta, end: timedelta) -> str:
    if side.options.table == "closed":
        raise _bad(side, "start", row, "has no date; weekly breaks belong in the opening hours")
    if not timedelta() <= start < DAY:
        raise _bad(side, "start", row, "is no time from 00:00 to 23:59")
    if start == end or not timedelta() <= end <= start + DAY:
        problem = "is no clear end; a whole day is 00:00 to 24:00, and a day off has empty cells"
        raise _bad(side, "end", row, problem)
    try:
        days = days_in((side.columns["day"].cells[row] or "?") if "day" in side.columns else "")
    except ValueError:
        raise _bad(side, "day", row, "is no date, nor weekdays such as Mon-Fri") from None
    names = [WEEKDAYS[day][:3].title() for day in days]
    runs = len(days) > 2 and days == list(range(days[0], days[-1] + 1))
    ends = (timedelta(seconds=round(t.total_seconds())) for t in (start, end - DAY * (end > DAY)))
    times = "-".join(stopwatch(clock).zfill(5) for clock in ends)
    return f"{f'{names[0]}-{names[-1]}' if runs else ', '.join(names)} {times}"


def _period(side: Side, row: int, start: Any, end: Any) -> tuple[Any, Any]:
    forms = [
        midnight(p).tzinfo is None if isinstance(p, date) else isinstance(p, timedelta) or "number"
        for p in (start, end)
    ]
    if forms[0] != forms[1] or isinstance(start, timedelta) or isinstance(end, timedelta):
        raise _bad(side, "end", row, f"is not written as its start is, in {side.columns['start']}")
    whole_day = isinstance(end, date) and not isinstance(end, datetime)
    if whole_day:
        backwards = end.toordinal() < start.toordinal()
    else:
        backwards = end < (midnight(start) if isinstance(start, date) else start)
    if backwards:
        began = side.columns["start"].cells[row]
        night = "; if it is on the next day, add +1d to a time, or give its date"
        raise _bad(
            side, "end", row, f"is before its start, {began}{night * isinstance(end, datetime)}"
        )
    return start, end


def _as_days(side: Side, starts: list[Point], ends: list[Point]) -> tuple[list[Point], list[Point]]:
    """Take midnights for days, if there is nothing else and the source may not tell them apart."""
    column, found = side.columns["end"], [point for point in starts + ends if point is not None]
    if isinstance(column.sample, str) or "end time" in side.columns:
        return starts, ends
    if not all(isinstance(p, datetime) and p.time() == time() for p in found):
        return starts, ends
    row = next(row for row, end in enumerate(ends) if end)
    side.options.notify(column.describe(row, "has no time, so all that day is closed too"))
    days: Any = [[p.date() if isinstance(p, datetime) else p for p in ps] for ps in (starts, ends)]
    return days[0], days[1]


def _bad(side: Side, role: str, row: int, problem: str) -> ValueError:
    return ValueError(side.columns[role].describe(row, problem))
