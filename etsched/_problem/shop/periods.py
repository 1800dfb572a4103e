"""A calendar's open periods as numbers on an instance's clock, and the open time that they make."""

import math
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any

import numpy as np

from .. import clock
from ..checks import Times
from .calendar import MAX_BREAKS, Calendar, Moment
from .hours import DAY, longest_stretch, shifts


@dataclass(frozen=True)
class OpenTime:
    """Open periods in rising order, each from an entry of `opens` to one of `closes`.

    The last has no entry there, since it never closes. *Open time* counts only these periods.
    """

    opens: Times
    closes: Times

    @cached_property
    def breaks(self) -> Times:
        """The open time at which each break begins."""
        return np.cumsum(self.closes - self.opens[:-1])

    @cached_property
    def closed(self) -> Times:
        """The closed time before each period."""
        return np.asarray(self.opens - np.r_[0, self.breaks])

    def until(self, moments: Any) -> Times:
        """The open time up to some moments."""
        moments = self.next_open(moments)
        return np.asarray(moments - self.closed[self.closes.searchsorted(moments)])

    def next_open(self, moments: Any) -> Times:
        """Each moment itself, or the next opening if it lies inside a break."""
        return np.asarray(np.maximum(moments, self.opens[self.closes.searchsorted(moments)]))

    def end_at(self, open_time: Any) -> Times:
        """The moment at which so much open time is complete: a closing rather than an opening."""
        return np.asarray(open_time + self.closed[self.breaks.searchsorted(open_time)])

    def start_at(self, open_time: Any) -> Times:
        """The moment at which work goes on after so much open time."""
        return np.asarray(open_time + self.closed[self.breaks.searchsorted(open_time, "right")])

    def since(self, ready: float, sliver: int = 0) -> "OpenTime":
        """The same, but closed until a moment, and for a sliver that is left of its period."""
        first = self.closes.searchsorted(ready + sliver, "right")
        return OpenTime(np.maximum(self.opens[first:], ready), self.closes[first:])


ALWAYS = OpenTime(np.zeros(1, np.int64), np.zeros(0, np.int64))


class Periods:
    """A calendar on the clock of an instance. `owner` names it in errors."""

    def __init__(
        self, calendar: Calendar, unit: str | None, origin: datetime | time | None, owner: str
    ) -> None:
        self._owner, self._origin, self._unit = owner, origin, clock.SECONDS[unit or "hour"]
        self._week = [] if calendar.hours is None else shifts(calendar.hours)
        self._dates = {entry for entry in calendar.closed if isinstance(entry, date)}
        pairs = [entry for entry in calendar.closed if isinstance(entry, tuple)]
        dated = any(isinstance(start, datetime) for start, _ in [*pairs, *calendar.open])
        if (self._week or self._dates or dated) and not isinstance(origin, datetime):
            what = f"the hours {calendar.hours!r}" if self._week else "dates"
            raise ValueError(
                f"{owner} has {what}, so the instance needs an origin with a date, such as "
                "origin=datetime(2026, 10, 5)"
            )
        self._zone = clock.zone_of(origin) if self._week or self._dates or dated else None
        self._closed, self._open = (
            np.reshape([[self._number(end) for end in pair] for pair in entries], (-1, 2))
            for entries in (pairs, calendar.open)
        )
        # From here on a calendar without hours is open, for want of anything said about it.
        self.known_until = math.inf if self._week or not calendar.open else self._open.max().item()
        if not self._week:
            after = self.known_until if calendar.open else 0
            self._open = np.r_[self._open, [[after, math.inf]]]

    @property
    def longest(self) -> float:
        """The longest open period that comes again and again."""
        return longest_stretch(self._week) / self._unit if self._week else math.inf

    def enough_for(self, after: float, work: float, unbroken: Times) -> OpenTime:
        """The open time until any order is done that starts after a moment.

        The `unbroken` lengths are those that may each have to wait for a period that holds them.
        """
        if not self._week:
            return self._until(math.inf)
        weekly = min(7 * DAY, sum(end - start for _, start, end in self._week))
        more = (1.25 * work / weekly + 2 / self._unit) * 7 * DAY
        while True:
            hours = self._until(after + more)
            if latest_end(hours, after, work, unbroken) < hours.until(after + more):
                return hours
            more *= 1.5

    def _until(self, last: float) -> OpenTime:
        """The periods up to a moment at least. The machine then counts as open for ever."""
        periods = np.r_[self._shifts(last), self._without_closed_dates(self._open)]
        closed = np.r_[self._closed, [[-math.inf, 0]]]
        if self._week:
            periods = np.r_[periods, [[math.ceil(last), math.inf]]]
        # Sweep over all borders, counting the open and the closed periods that have begun.
        borders = np.unique(np.r_[periods.ravel(), closed.ravel()])[:-1]
        is_open = (_covering(periods, borders) > 0) & (_covering(closed, borders) == 0)
        changes = borders[np.diff(is_open, prepend=False)]
        self._check_count(len(changes) // 2, last)
        whole = changes.astype(np.int64)
        changes = whole if (whole == changes).all() else changes
        return OpenTime(changes[::2], changes[1::2])

    def _shifts(self, last: float) -> Times:
        if not self._week:
            return np.zeros((0, 2))
        assert isinstance(self._origin, datetime)
        days = math.ceil(last * self._unit / DAY) + 4
        self._check_count(days // 7 * len(self._week), last)
        first = self._origin.date().toordinal() - 1  # for a night shift that has begun
        if first + days >= date.max.toordinal():
            raise ValueError(
                f"on {self._owner} the jobs may run past the year 9999; check the unit of time"
            )
        weekday, *times = np.transpose(self._week)
        monday = first - (first - 1) % 7
        day = np.arange(monday, first + days, 7)[:, None] + weekday
        kept = (day >= max(first, 1)) & (day < first + days)
        kept &= ~np.isin(day, [closed.toordinal() for closed in self._dates])
        return self._local((day[..., None] * DAY + np.transpose(times))[kept])

    def _without_closed_dates(self, periods: Times) -> Times:
        """A period of up to a day is a shift, and goes with its date. Others lose the date."""
        if not self._dates:
            return periods
        days = np.array(sorted(day.toordinal() for day in self._dates if day < date.max))
        dates = self._local(DAY * np.c_[days, days + 1])
        short = np.diff(periods).ravel() * self._unit <= DAY
        kept = periods[short & (_covering(dates, periods[:, 0]) == 0)]
        borders = np.unique(np.r_[periods[~short].ravel(), dates.ravel()])
        is_open = (_covering(periods[~short], borders) > 0) & (_covering(dates, borders) == 0)
        return np.concatenate([kept, np.c_[borders[:-1], borders[1:]][is_open[:-1]]])

    def _local(self, seconds: Times) -> Times:
        """Convert times on the local clock, given as seconds since the day before the year 1."""
        assert isinstance(self._origin, datetime)
        origin = self._origin
        if self._zone is not None:
            zone, offset = self._zone, origin.utcoffset() or timedelta()
            local = (datetime.min + timedelta(seconds=k - DAY) for k in seconds.ravel().tolist())
            gains = [((zone.utcoffset(moment) or timedelta()) - offset) for moment in local]
            seconds = seconds - np.reshape([gain.total_seconds() for gain in gains], seconds.shape)
        since_midnight = clock.since_midnight(origin).total_seconds()
        return np.asarray((seconds - origin.toordinal() * DAY - since_midnight) / self._unit)

    def _number(self, moment: Moment) -> float:
        if not isinstance(moment, datetime):
            return moment
        assert isinstance(self._origin, datetime)
        if moment.tzinfo is None:
            moment = moment.replace(tzinfo=self._zone or self._origin.tzinfo)
        elif self._origin.tzinfo is None:
            raise ValueError(f"{self._owner} has {moment}, so the origin needs a time zone too")
        return (moment - self._origin) / timedelta(seconds=self._unit)

    def _check_count(self, breaks: int, last: float) -> None:
        if breaks > MAX_BREAKS:
            raise ValueError(
                f"{self._owner} has {breaks:,} breaks before the jobs are sure to be done, by time "
                f"{last:.3g}, and the most is {MAX_BREAKS:,}; check the due dates and the time unit"
            )


def latest_end(hours: OpenTime, after: float, work: float, unbroken: Times) -> float:
    """The open time by which any order is done that starts after a moment."""
    start = float(hours.until(after))
    if not len(unbroken) or not len(hours.breaks):
        return start + work
    begins, ends = np.r_[0, hours.breaks], np.r_[hours.breaks, math.inf]
    fits = (ends - begins >= unbroken.max() - 2**-48 * hours.opens[-1]) & (ends > start)
    # A job loses less than its length at the end of such a period, and all time up to the next.
    wait = (begins[fits] - np.r_[start, ends[fits][:-1]]).max().clip(0)
    waste = min(len(unbroken) * wait + unbroken.sum(), max(0, hours.breaks[-1] - start))
    return start + work + float(waste)


def _covering(periods: Times, moments: Times) -> Times:
    """How many periods hold the time just after each moment."""
    starts, ends = np.sort(periods[periods[:, 0] < periods[:, 1]], axis=0).T
    return np.asarray(starts.searchsorted(moments, "right") - ends.searchsorted(moments, "right"))
