"""Opening hours as text, such as "Mon-Fri 06:00-12:00, 12:30-22:00; Sat 06:00-14:00"."""

import re
from typing import NamedTuple

DAY = 86_400  # seconds
WEEKDAYS = "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"
EXAMPLE = "Mon-Fri 06:00-12:00, 12:30-22:00; Sat 06:00-14:00"
_DASH = r"\s*(?:[-\u2013\u2014]|\bto\b)\s*"
_TIME = re.compile(r"([0-9]{1,2})(?::([0-5][0-9]))?(?::([0-5][0-9]))?")


class Shift(NamedTuple):
    """Seconds on the local clock, from the midnight at which its weekday begins."""

    weekday: int  # 0 is Monday
    start: int
    end: int  # past `DAY` if it runs into the next day


def shifts(hours: str) -> list[Shift]:
    """Return the shifts of a week. Hours without days hold for every day."""
    rules = [rule.strip() for rule in re.split(r"[;\n]", hours) if rule.strip()]
    if not rules:
        raise ValueError(
            f"hours is {hours!r}, so the calendar never opens; give hours such as {EXAMPLE!r}"
        )
    try:
        return sorted({shift for rule in rules for shift in _rule(rule)})
    except ValueError as error:
        raise ValueError(
            f"the hours {hours!r} cannot be read: {error}; write them as in {EXAMPLE!r}"
        ) from None


def weekdays(text: str) -> list[int]:
    """Return the days in a text such as "Mon-Wed, Sat". A range may run over the weekend."""
    if text.strip().lower() in ("", "daily"):
        return list(range(7))
    days: list[int] = []
    for part in text.lower().split(","):
        first, *rest = map(_weekday, re.split(_DASH, part.strip(), maxsplit=1))
        count = (rest[0] - first) % 7 + 1 if rest else 1
        days += [(first + k) % 7 for k in range(count)]
    return days


def longest_stretch(week: list[Shift]) -> float:
    """The most seconds for which these shifts, repeated, go on without a break."""
    longest = began = ended = 0
    for day, start, end in (Shift(day + 7 * k, *times) for k in range(2) for day, *times in week):
        began = began if day * DAY + start <= ended else day * DAY + start
        ended = max(ended, day * DAY + end)
        longest = max(longest, ended - began)
    return float("inf") if longest >= 7 * DAY else longest


def _rule(rule: str) -> list[Shift]:
    if rule == "24/7":
        rule = "00:00-24:00"
    digit = re.search(r"[0-9]", rule)
    if not digit:
        raise ValueError(f"{rule!r} has no times")
    days = weekdays(rule[: digit.start()].rstrip(": "))
    periods = [_period(text.strip()) for text in rule[digit.start() :].split(",")]
    return [Shift(day, *period) for day in days for period in periods]


def _period(text: str) -> tuple[int, int]:
    ends = re.split(_DASH, text)
    if len(ends) != 2:
        raise ValueError(f"{text!r} is not from one time to another")
    start, end = map(_seconds, ends)
    if start == DAY:
        raise ValueError(f"{text!r} starts at the end of the day")
    return start, end if end > start else end + DAY


def _seconds(text: str) -> int:
    if match := _TIME.fullmatch(text):
        hour, minute, second = (int(part or 0) for part in match.groups())
        if (seconds := 3600 * hour + 60 * minute + second) <= DAY:
            return seconds
    raise ValueError(f"{text!r} is no time from 00:00 to 24:00")


def _weekday(word: str) -> int:
    for day, name in enumerate(WEEKDAYS):
        if len(word) > 1 and name.startswith(word.rstrip(".")) and word[1] != ".":
            return day
    raise ValueError(f"{word!r} is no day of the week")
