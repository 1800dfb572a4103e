"""Merged cells, which show their first value and may hide others."""

import re
from collections.abc import Iterable, Iterator
from typing import IO

from ..limits import MAX_CELLS, MAX_ROWS, check_size
from .grid import Cell, Merge, column_number

_CORNER = rb"\$?([A-Za-z]{1,3})\$?([1-9]\d{0,6})"
_MERGE = re.compile(
    rb"<(?:\w{1,20}:)?mergeCell\s[^<>]{0,200}?ref\s*=\s*[\"']%b:%b" % (_CORNER, _CORNER)
)
_CHUNK = 2**20


def merges_in(sheet: IO[bytes]) -> list[Merge]:
    """Return the merged ranges from the top down. They follow the rows, so this takes a pass."""
    found: list[Merge] = []
    rest = b""
    while chunk := sheet.read(_CHUNK):
        text, _, rest = (rest[-_CHUNK:] + chunk).rpartition(b">")
        for left, top, right, bottom in _MERGE.findall(text) if b"mergeCell" in text else ():
            columns = column_number(left.decode()), column_number(right.decode())
            found.append(Merge(int(top), int(bottom), *columns))
        check_size(len(found), 4 * MAX_ROWS, "merged ranges")
    return sorted(found)


def as_shown(
    rows: Iterable[tuple[int, list[Cell]]], merges: Iterable[Merge]
) -> Iterator[tuple[int, list[Cell]]]:
    """Give each row the values of the ranges that it crosses, in their first columns.

    A row that has no value of its own is only the lower part of a tall row, and is left out.
    """
    waiting, work = list(merges)[::-1], 0
    crossing: dict[Merge, Cell] = {}
    for number, row in rows:
        while waiting and waiting[-1].top <= number:
            merge = waiting.pop()
            filled = merge.top == number and merge.left <= len(row)
            crossing[merge] = row[merge.left - 1] if filled else ""
        crossing = {merge: cell for merge, cell in crossing.items() if merge.bottom >= number}
        for top, _, left, right in crossing:
            hidden = slice(left - (top < number), right)
            row[hidden] = [""] * len(row[hidden])
            check_size(work := work + 1 + len(row[hidden]), MAX_CELLS, "merged cells")
        if row.count("") < len(row):
            for merge, cell in crossing.items():
                if cell != "":
                    row += [""] * (merge.left - len(row))
                    row[merge.left - 1] = cell
            yield number, row
