"""What a workbook's number formats make of a number: a date, a duration, or one with a unit.

The grammar is that of ECMA-376, part 1, 18.8.31. Semicolons part a format into sections, and the
number decides which of them shows it.
"""

import operator
import re
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple, TypeAlias

from .grid import EPOCH, MEASURED, Cell, Clock, EarlyDate, captioned, unit_word

Converter: TypeAlias = Callable[[float], Cell]

# Files leave out the formats that the standard numbers. From 27 on they are East Asian or Thai.
_BUILT_IN = {
    **dict.fromkeys([14, 15, 17, *range(27, 32), 36, *range(50, 59), 71, 72, 74, 81], "ymd"),
    **dict.fromkeys([*range(18, 22), *range(32, 36), 45, 47, 75, 76, 78, 80], "h:mm"),
    **dict.fromkeys([16, 73], "d-mmm"),
    **dict.fromkeys([22, 77], "ymd h:mm"),
    **dict.fromkeys([46, 79], "[h]:mm"),
}
# The Thai letters for the parts of a date, and those for the years of other calendars.
_LETTERS = str.maketrans("วดปชนทbe", "dmyhmsyy")
_TOKEN = re.compile(
    r"""(?P<end>;)
    | "(?P<quoted>[^"]*)"? | [\\!](?P<escaped>.) | \[\$(?P<currency>[^-\]]*)[^\]]*\]
    | \[(?P<condition>[<>]=?|=|<>)\ *(?P<bound>[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\ *\]
    | (?P<elapsed>\[(?:h+|m+|s+|ช+|น+|ท+)\])
    | (?P<layout>\[[^\]]*\] | [_*]. | am/pm | a/p | t(?=[0\#]))
    | (?P<digits>general | standard | g/\w+ | [.,]*[0\#?](?:[\d\#?.,%]|e[-+]|/(?=[\d\#?]))*)
    | (?P<letter>[ymdhsbeวดปชนท])
    | (?P<plain>.)""",
    re.I | re.S | re.X,
)
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_UNIT = re.compile(r"(?:(?P<amount>.*)(?:/|\b(?:per|pro|je|par|por)\b))?\W*(?P<unit>\w+)\W*")
_EARLY = 60  # days; then comes 29 February 1900, which only spreadsheets have


class _Section(NamedTuple):
    """The numbers that a section shows, and what it says about them, if anything."""

    comparison: Callable[[float, float], bool]
    bound: float
    convert: Converter | None


def converter(number: int, code: str | None, epoch: datetime) -> Converter | None:
    """Return what turns the number of a cell into its value, if the format says anything of it."""
    sections = list(_sections(_BUILT_IN.get(number, "") if code is None else code[:255], epoch))
    telling = [section.convert for section in sections if section.convert]
    if len(sections) == 1 or not telling:
        return next(iter(telling), None)

    def convert(value: float) -> Cell:
        shown = (
            section.convert for section in sections if section.comparison(value, section.bound)
        )
        # A section that shows only a dash, say, leaves the meaning to the others.
        return (next(shown, None) or telling[0])(value)

    return convert


def _sections(code: str, epoch: datetime) -> Iterator[_Section]:
    parts: list[list[re.Match[str]]] = [[]]
    for token in _TOKEN.finditer(code):
        if token["end"]:
            parts.append([])
        else:
            parts[-1].append(token)
    # Without conditions they are for positive numbers, negative ones, zero, and text.
    for tokens, usual in zip(parts, (">" if len(parts) > 2 else ">=", "<", "="), strict=False):
        given = next((token for token in tokens if token["condition"]), None)
        if given:
            comparison, bound = given["condition"], float(given["bound"])
        elif tokens is parts[:3][-1]:
            comparison, bound = ">=", float("-inf")
        else:
            comparison, bound = usual, 0
        yield _Section(_COMPARISONS[comparison], bound, _meaning(tokens, epoch))


def _meaning(tokens: list[re.Match[str]], epoch: datetime) -> Converter | None:
    letters = {token[0].lower().translate(_LETTERS) for token in tokens if token["letter"]}
    letters |= {"[" for token in tokens if token["elapsed"]}
    digits = [token for token in tokens if token["digits"]]
    # Zeros may follow a time, as in ss.00. Some programs leave the quotes out of 0 min and EUR 0.
    zeros = all(re.fullmatch(r"[.,]?0+", token[0]) for token in digits)
    first = next((token for token in tokens if token["letter"] or token["digits"]), None)
    leads = bool(first and first["letter"] and first[0] not in "bBeE")
    if "[" in letters or (letters and (not digits or (leads and zeros))):
        return partial(_time, letters, epoch)
    if not digits:
        return None
    before = _text([token for token in tokens if token.start() < digits[-1].start()])
    after = _text([token for token in tokens if token.start() > digits[-1].start()])
    scaled = digits[-1][0].endswith((",", "%"))  # it shows another number than it holds
    if not (scaled or any(map(unit_word, before.split()))) and (unit := _unit(after)):
        return MEASURED[unit]
    caption = f"{before} {after}".strip()
    return partial(captioned, caption) if re.search(r"[^\W\d]|:", caption) else None


def _text(tokens: list[re.Match[str]]) -> str:
    kinds = "quoted", "escaped", "currency", "letter", "plain"
    return "".join(token[kind] or "" for token in tokens for kind in kinds).strip()


def _unit(text: str) -> str | None:
    """Return the unit in "min" and "€/day". "m" may be metres, and "h/day" is neither."""
    match = _UNIT.fullmatch(text.casefold().replace("(s)", ""))
    if not match or match["unit"] in ("m", "w") or unit_word((match["amount"] or "").strip()):
        return None
    return unit_word(match["unit"])


def _time(letters: set[str], epoch: datetime, days: float) -> Cell:
    try:
        length = Clock(milliseconds=round(days * 86_400_000))
        if "[" in letters or 0 <= days < (1 if "y" in letters else _EARLY):
            return length
        if 0 <= days < _EARLY:
            moment = epoch + length + timedelta(epoch == EPOCH)
            return EarlyDate.combine(moment.date(), moment.time())
        moment = epoch + length
    except OverflowError:
        return "#VALUE!"
    return moment.date() if days % 1 == 0 and letters.isdisjoint("hs") else moment
