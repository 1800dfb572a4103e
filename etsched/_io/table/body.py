"""From the rows under a header to columns, a block at a time."""

import re
from array import array
from collections.abc import Iterable, Iterator

from ..formats.grid import SEPARATOR, Block, Dialect, Line, Row, Strip, blocks_of, unpacked
from ..limits import MAX_CELLS, MAX_COLUMNS, check_size
from ..messages import quote
from ..options import Options
from . import remarks
from .cells import Cells, packed
from .column import Column
from .shapes import is_value


def columns_of(
    labels: Row, body: Iterable[Block], dialect: Dialect, options: Options
) -> list[Column]:
    """Return a column for each label, without the rows that are remarks."""
    check_size(len(labels), MAX_COLUMNS, "columns")
    cells, numbers = [Cells() for _ in labels], array("q")
    sieve = _Sieve(labels)
    for block in sieve.sift(body):
        if not dialect.boundless:
            _check_width(block, len(cells), options)
        width = max(len(cells), len(block.strips)) if dialect.boundless else len(cells)
        check_size(width * (len(numbers) + len(block.numbers)), MAX_CELLS, "cells")
        cells += [Cells.empty(len(numbers)) for _ in range(len(cells), width)]
        for k, column in enumerate(cells):
            column.extend(block.strip(k), len(block.numbers))
        numbers.extend(block.numbers)

    names = [str(label) for label in labels] + [""] * (len(cells) - len(labels))
    names[0] = names[0].removeprefix("#").lstrip() or names[0]
    columns = [Column(name, k + 1, cells[k], numbers) for k, name in enumerate(names)]
    remarks.note_comments(sieve.joblike, options)
    comments = remarks.commented_out(sieve.doubtful, columns[0], options)
    columns = with_content([column.without(comments) for column in with_content(columns)])
    if not columns or not len(columns[0].cells):
        if options.table == "closed":
            return []
        raise ValueError(f"it has a header but no {'jobs' if options.table == 'jobs' else 'rows'}")
    footer = remarks.footer(columns, options)
    return with_content([column.without(footer) for column in columns])


def with_content(columns: list[Column]) -> list[Column]:
    """Drop the columns that have neither a label nor a cell."""
    return [column for column in columns if column.label or column.cells.any()]


class _Sieve:
    """Drops blank rows, comments and repeated headers. Only a first cell can give them away."""

    def __init__(self, labels: Row) -> None:
        self._labels, self._jobs = tuple(labels), 0
        initials, label = re.escape(remarks.INITIALS), re.escape(str(labels[0]))
        self._odd = re.compile(f"{SEPARATOR}(?:[{SEPARATOR}{initials}]|{label}{SEPARATOR})")
        self.doubtful: dict[int, Line] = {}  # comments that are let through, by job
        self.joblike: list[int] = []  # the rows of other comments that resemble jobs

    def sift(self, body: Iterable[Block]) -> Iterator[Block]:
        for block in body:
            if self._is_plain(block.strip(0)):
                self._jobs += len(block.numbers)
                yield block
            else:
                yield from blocks_of(self._passing(block.lines()))

    def _is_plain(self, firsts: Strip) -> bool:
        texts = packed(firsts)
        if not isinstance(texts, str):
            texts = SEPARATOR.join([cell for cell in texts if isinstance(cell, str)] or ["0"])
        return not self._odd.search(SEPARATOR + texts + SEPARATOR)

    def _passing(self, lines: list[Line]) -> Iterator[Line]:
        for line in lines:
            if self._passes(line):
                self._jobs += 1
                yield line

    def _passes(self, line: Line) -> bool:
        if line.row == self._labels or remarks.is_blank(line.row):  # as when files are joined
            return False
        if not remarks.is_comment(line.row):
            return True
        if remarks.could_be_job(line.row, len(self._labels)):
            self.doubtful[self._jobs] = line
            return True
        values = sum(map(is_value, line.row[1:]))
        if len(line.row) == len(self._labels) > 1 or 2 * values >= len(line.row) - 1 > 0:
            self.joblike.append(line.number)
        return False


def _check_width(block: Block, width: int, options: Options) -> None:
    if not any(any(cell != "" for cell in unpacked(strip)) for strip in block.strips[width:]):
        return
    number, row = next(line for line in block.lines() if set(line.row[width:]) - {""})
    raise ValueError(
        f"row {number} has {len(row)} cells, {quote(row)}, where the table has {width} columns; "
        "a cell that holds the delimiter, such as a decimal comma, needs quotes, or else name the "
        f"right one with {options.spell('delimiter')}"
    )
