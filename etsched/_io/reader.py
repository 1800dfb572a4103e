"""`read` and `load`."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, time, timedelta
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from .._problem.checks import Order
from .._problem.instance import Instance
from .._problem.schedule import Schedule
from .._solving.result import Result
from . import document
from .formats import json_text, text, workbook
from .formats.source import fetch, text_of
from .jobs import roles
from .options import Options
from .table import candidates, layout, records
from .table.column import Table
from .values.numbers import numbers_of


class Plan(NamedTuple):
    """An instance, the order in which its source has the jobs, and what served each role."""

    instance: Instance
    order: Order
    sources: list[str]


def read(
    source: Any,
    *,
    alpha: float | None = None,
    beta: float | None = None,
    gamma: float | None = None,
    due_date: float | str | date | time | timedelta | None = None,
    processing: str | int | None = None,
    release: str | int | None = None,
    names: str | int | None = None,
    due_date_column: str | int | None = None,
    alpha_column: str | int | None = None,
    beta_column: str | int | None = None,
    time_unit: str | None = None,
    origin: str | date | time | None = None,
    dates: str | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    jobs_in: str | None = None,
) -> Instance:
    """Make an instance from a table of jobs, in a file or in memory.

    Parameters
    ----------
    source
        A path or an open file with CSV, another text table, JSON or xlsx; or a DataFrame, a dict
        of columns or a list of records.
    alpha, beta, gamma
        The weights, each one number for all jobs. Those that are left out are sought in the table.
        If it has none either and the due dates are given, `alpha` is 0 and `beta` is 1.
    due_date
        In place of `gamma`: one due date for all jobs, as a number, a date or a time of day. A
        date without a time means the end of that day. With neither, the table has the due dates.
    processing, release, names, due_date_column, alpha_column, beta_column
        The column of each, by label or by position from 1. By default the labels and cells
        decide. "none" says that there is no such column.
    time_unit
        The unit that the weights are per: "second", "minute", "hour", "day" or "week". By default
        the hour if there are dates, clock times or durations such as 1:30, else the table's own.
    origin
        The date or time of day of time 0. By default the first release, if that is a clock time.
    dates
        "dmy", "mdy" or "ymd" for dates such as 01/02/26; "serial" for a spreadsheet's day counts;
        "unix" for timestamps; "none" for plain numbers that look like those.
    decimal
        The decimal mark, "." or ",", for numbers such as 1,250.
    delimiter, encoding
        Those of a text file. By default they are detected.
    sheet
        The sheet of a workbook, by name or by position from 1. By default the one with the jobs.
    jobs_in
        "rows" or "columns": which way a table lies whose labels do not show it.

    Raises
    ------
    ValueError
        For a bad cell, with its file, row, column and value; and for anything ambiguous, with the
        option that settles it.

    Warns
    -----
    UserWarning
        For each column or row that is left out, and each assumption that the table leaves open.
    """
    keywords = dict(locals())  # before any other local exists
    del keywords["source"]
    with _warning() as notices:
        return read_plan(source, Options(notify=notices.append, **keywords)).instance


def load(source: str | os.PathLike[str] | IO[Any]) -> Instance | Schedule | Result:
    """Return the instance, schedule or result that `write` saved as JSON.

    Parameters
    ----------
    source
        A path or an open file.

    Raises
    ------
    ValueError
        If the file is of another kind or a newer version, or its cost is not that of its schedule.
    """
    if not _is_file(source):
        raise TypeError(f"source must be a path or an open file, not {type(source).__name__}")
    with _warning() as notices, _naming(source, Options(notify=notices.append)) as options:
        content = text_of(fetch(source), options)
        data = json_text.parse(content, options) if json_text.is_json(content) else None
        if not document.is_saved(data):
            raise ValueError("it is not JSON that etsched has saved; for tables, use etsched.read")
        return document.restore(data)


def read_plan(source: Any, options: Options) -> Plan:
    """Take a source through all stages."""
    if not _is_file(source) and (isinstance(source, bytes) or not hasattr(source, "__getitem__")):
        raise TypeError(
            "source must be a path, an open file, a DataFrame, a dict of columns or a list of "
            f"records, not {type(source).__name__}"
        )
    path = Path(source).absolute() if isinstance(source, str | os.PathLike) else None
    with _naming(source, options) as options:
        table = _table(source, options)
        if not isinstance(table, Table):
            return Plan(*document.restore_plan(table, path, options), ["as saved by etsched"])
        jobs = roles.choose(table, options)
        numbers = numbers_of(jobs, options)
        del table, jobs  # the instance needs their memory
        instance = Instance(**numbers.arguments, _source=path)
    return Plan(instance, np.arange(instance.n), numbers.sources)


def _table(source: Any, options: Options) -> Table | dict[str, Any]:
    """Return the table in a source of any format, or else the JSON that etsched has saved."""
    if not _is_file(source):
        return records.table_of(source, options, first_row=0)
    content = fetch(source)
    if isinstance(content, bytes) and content.startswith(workbook.SIGNATURE):
        sheet = candidates.only_sheet(workbook.sheets(content, options), options)
        return layout.table_in(sheet, options)
    content = text_of(content, options)
    if not json_text.is_json(content):
        sheet = candidates.best_cut(text.sheets(content, options), options)
        return layout.table_in(sheet, options)
    data = json_text.parse(content, options)
    try:
        return data if document.is_saved(data) else records.table_of(data, options, first_row=1)
    except (TypeError, RecursionError) as error:
        raise ValueError(f"it has no table of jobs ({error})") from None


def _is_file(source: object) -> bool:
    return isinstance(source, str | os.PathLike) or callable(getattr(source, "read", None))


@contextmanager
def _naming(source: object, options: Options) -> Iterator[Options]:
    """Put the name of the file before errors and notices."""
    if not _is_file(source):
        yield options
        return
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", "the file")
    try:
        yield replace(options, notify=lambda notice: options.notify(f"{name}: {notice}"))
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


@contextmanager
def _warning() -> Iterator[list[str]]:
    """Collect notices, and issue them at the line that called `read` or `load`."""
    notices: list[str] = []
    yield notices
    for notice in notices:
        warnings.warn(notice, stacklevel=4)
