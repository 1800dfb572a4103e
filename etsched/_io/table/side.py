"""Side tables: those that stand beside the jobs and describe the shop. Their labels and headers."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from ..._problem.clock import unit_named
from ..formats.grid import LOOKAHEAD, Block, Dialect, Line, Row, Sheet, blocks_of
from ..options import Options
from . import tiers
from .body import columns_of
from .column import Column
from .headless import filled
from .labels import period_in, words_of
from .remarks import is_blank, is_comment
from .shapes import is_dated, is_value

# All patterns are sought in the words of a label, in lower case and parted by single spaces.
_MACHINE = (
    r"(machine|line|resource|press|(work ?)?(station|cent(er|re))|equipment|asset"
    r"|maschine|linie|anlage|arbeitsplatz)(e?s|n)?( ?(id|name|no|nr|number|code|type|group))?"
)
_PERIODS = {
    "machine": rf"{_MACHINE}$",
    "start": r"from|start(s|time|date)?|beginn?s?|open(s|ing)?|first|von",
    "end": r"to|end(s|e|time|date)?|finish|until|till|clos(es?|ing)|stop|last|bis",
    "day": r"dates?|(week)?days?|dow|datum|(wochen)?tage?",
}
# By table, the roles that a label may have, from the likeliest. "pace" has a test of its own.
_ROLES = {
    "machines": {
        "type": r"(type?|group|kind|class|category|gruppe)$",
        "hours": r"hours|shifts?|calendar|open(ing)?|schedule|availability",
        "family": r"family|set ?up for|^(start(ing)?|initial|current) (?!time|date|status|at)\w+",
        "ready": r"ready|available|availability|free|release|start",
        "machine": rf"({_MACHINE}|name|id)$",
    },
    "rates": {"machine": rf"{_MACHINE}$", "product": r"product|sku|item|part|article|material"},
    "changeovers": {
        "cost": r"\w*(costs?|price|kosten)",
        "time": r"\w*(times?|duration|dauer|zeit|minutes|mins|hours|hrs|seconds)|min|hr|secs?|h$",
        "from": r"from\w*|prev\w*|before|old|current|predecessor|source|von",
        "to": r"to(sku|product\w*|family|grade)?|next\w*|after|new|following|successor|target|nach",
        "machine": rf"{_MACHINE}$",
    },
    "calendar": _PERIODS,
    "closed": _PERIODS,
}
_TITLES = {
    "closed": r".*\b(closed|closures?|down ?times?|holidays?|maintenance|shutdowns?)",
    "changeovers": r".*\b(change ?overs?|set ?ups?)( (times?|matrix|table|list))?",
    "rates": r".*\b(rates?|speeds|cycle times)",
    "calendar": r".*\b(calendars?|shifts?( patterns?)?|(open(ing)?|work(ing)?) hours)|hours",
    "machines": rf"(production )?{_MACHINE}( list)?",
}
_SPEED = re.compile(r"\b(speed|rate|throughput|output|leistung|geschwindigkeit)\b")
_NO_PACE = re.compile(
    r"\b(costs?|price|wage|fee|penalty|eur|usd|gbp|hourly rate|scrap|reject|defect|tax|yield"
    r"|set ?up|change ?over|lead|ready|available|late|early|alpha|beta|weight)\b"
)


class Pace(NamedTuple):
    """What a label says about how fast pieces are made."""

    is_rate: bool  # pieces in a unit of time, and not the time for some pieces
    unit: str | None
    pieces: int = 1
    is_plain: bool = False  # a time that does not say that it is for a piece


def pace_in(label: str) -> Pace | None:
    """Understand a label such as "Speed", "units_per_hour", "rate_cph" or "Minutes per piece"."""
    text = " ".join(words_of(label[:200].replace("/", " per ")))
    if not text or _NO_PACE.search(text) or re.search("[$€£¥%]", label):
        return None
    before, per, after = f" {text}".partition(" per ")
    words = [word for word in before.split() if word not in ("m", "w")]
    unit = next(filter(None, map(unit_named, words)), None)
    short = re.search(r"\b[a-z]p([hm])\b", text)
    if period := period_in(label)[0] or (short and unit_named(short[1])):
        return None if unit else Pace(True, period)
    if _SPEED.search(text) and not (per and unit):
        return Pace(True, unit_named(words[-1]) if words else None)
    if not (unit or {"time", "duration", "cycle", "takt"} & {*words}):
        return None
    pieces = re.match(r"[1-9]\d*( 000)*", after)
    plain = not (per or {"cycle", "takt", "unit", "piece"} & {*words})
    return Pace(False, unit, int(pieces[0].replace(" ", "")) if pieces else 1, plain)


def roles_of(label: str, table: str) -> list[str]:
    """Return the roles that a label may have in a kind of table."""
    text = " ".join(words_of(label[:200]))
    roles = [role for role, words in _ROLES[table].items() if re.search(rf"\b({words})\b", text)]
    pace = pace_in(label)
    if pace and (table == "rates" or (table == "machines" and not pace.is_plain)):
        return ["pace", *roles]
    if table == "changeovers" and re.search("[$€£¥]", label):
        return ["cost"]
    if table == "changeovers" and re.fullmatch(r"set ?up|change ?over", text):
        return ["time"]
    return roles


def table_titled(title: str) -> str | None:
    """Return the kind of table that the title of a sheet announces."""
    text = " ".join(words_of(title.partition("(")[0]))
    return next((table for table, words in _TITLES.items() if re.fullmatch(words, text)), None)


def best_cut(cuts: list[Sheet], options: Options) -> Sheet:
    """Take a delimiter that parts most rows. Spaces come last, since names have them."""

    def rank(cut: Sheet) -> tuple[bool, bool, int, int]:
        rows = [row for row in cut.top if not (is_blank(row) or is_comment(row))]
        parted = [len(row) for row in rows if len(row) > 1]
        score = max((_score(row, options) for row in rows[:50]), default=0)
        fits = 2 * len(parted) >= len(rows) > 0 and (cut.name != " " or score or min(parted) > 2)
        return (True, not cut.dialect.spaced, score, len(parted)) if fits else (False, False, 0, 0)

    return max(cuts, key=rank)


def columns_in(
    head: list[Line], rest: Iterator[Block], dialect: Dialect, options: Options
) -> list[Column]:
    """Return the columns under the row with the most known labels, or the first wide one."""
    top = [line for line in head[:50] if not is_comment(line.row) or _score(line.row, options)]
    widest = max((filled(row) for _, row in top), default=0)
    wide = [line for line in top if filled(line.row) >= max(widest - 1, min(widest, 2))] or head
    header = max([wide[0], *top], key=lambda line: _score(line.row, options))
    if widest == 1 and len(top) > 1 and top[1].number > header.number + 1:  # it may be a title
        header = top[1] if roles_of(str(top[1].row[-1]), options.table) else header
    labels, below = header.row, head[head.index(header) + 1 :]
    if any(map(is_dated, labels)):
        labels, below = [""] * len(labels), [header, *below]
    elif below and filled(below[0].row) < filled(labels):
        units = [f"({cell})" if cell in (*"$€£¥",) else cell for cell in below[0].row]
        if tiers.only_units(units):
            line = below.pop(0)._replace(row=units)
            labels = tiers.with_row_below(header, line, (), options) or labels
    return columns_of(labels, chain(blocks_of(below), rest), dialect, options)


def _score(row: Row, options: Options) -> int:
    """Count the roles that a row names. One alone may be chance, and values belie a header."""
    cells = row[:LOOKAHEAD]
    roles = {role for cell in cells for role in roles_of(str(cell), options.table)[:1]}
    return len(roles) if len(roles) > 1 and not any(map(is_value, cells)) else 0
