"""All that an instance needs, from the jobs' columns."""

from dataclasses import replace
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from ..._problem.checks import MAX_JOBS
from ..formats.grid import UNSAVED
from ..formats.guards import unguarded
from ..jobs import questions, totals
from ..jobs.jobs import Jobs
from ..jobs.sides import Sides
from ..limits import check_size
from ..options import COLUMNS, WEIGHTS, Options
from ..table.column import Column, option_column
from ..table.shapes import is_error
from . import blanks, decimals, due_dates, lookalikes, spans
from .dates import in_region
from .durations import has_durations
from .moments import Moments, moments_of
from .notation import Notation, notation_of, note_fractions_of_days
from .releases import releases
from .shop.arguments import shop_arguments
from .shop.cells import Frame
from .shop.roster import Roster
from .weights import sums_of_money, weights

_PLAIN = "rate", "product", "machine", "family", "pause", "late_fee"  # roles without a unit
_USUAL = {"alpha": (0, "earliness"), "beta": (1, "tardiness")}  # with given due dates


class Numbers(NamedTuple):
    """The arguments of `Instance`, and for the report, where each came from."""

    arguments: dict[str, Any]
    sources: list[str]
    undated: list[int]  # jobs whose due date is yet to be moved out of reach
    jobs: Jobs  # without the rows that are none
    roster: Roster | None


def numbers_of(jobs: Jobs, sides: Sides, options: Options) -> Numbers:
    """Read the cells, in one unit and from one time zero."""
    jobs = totals.without_blank_totals(jobs, options)
    if not len(jobs):
        raise ValueError("it has a header but no jobs")
    if "start" in jobs.columns:
        jobs = spans.with_lengths(jobs, options)
    if not jobs.is_paced:
        jobs = spans.with_early_dates_as_lengths(spans.with_ticks_as_lengths(jobs, options))
    for name in "time_unit", "origin":
        if name in jobs.settings:
            options = _with_setting(name, str(jobs.settings[name].sample), options)

    notation, first = notation_of(jobs, sides, options), jobs.columns["processing"]
    processing = (
        spans.quantities_in(first, notation.mark) if jobs.is_paced else notation.amounts(first)
    )
    sums = totals.sums_among(jobs, processing, options)
    jobs, processing = jobs.without(sums), np.delete(processing, sums)
    check_size(len(jobs), MAX_JOBS, "jobs")
    if "quantity" in jobs.columns:
        processing = spans.for_quantities(processing, jobs.columns["quantity"], notation.mark)
    jobs, blank = blanks.set_aside(jobs, options)

    # A due date among the options is read with the releases, which may settle its day and month.
    given = {} if options.due_date is None else {"due_date": option_column("due_date", options)}
    roles = "release", "due_date"
    moments = moments_of(jobs.columns | given, roles, notation.mark, jobs.dialect.epoch, options)
    counted = jobs.is_paced or "quantity" in jobs.columns
    if any(found.dates for found in moments.values()) and not counted:
        note_fractions_of_days(jobs.columns["processing"], processing, notation, options)
    beside_clocks = any(found.clocks for found in moments.values())
    for role, (column, days, clocks) in moments.items():
        if not (days or clocks or role in given or jobs.written):
            lookalikes.check(
                column, processing.max(), notation, options, beside_clocks=beside_clocks
            )
    release, origin = releases(moments.get("release"), notation, options)
    due_date: Any = None
    if given:
        due = moments["due_date"]
        due_date = due_dates.given_due_date(notation.unit, origin, options, due)
        bare = not (due.dates or due.clocks or has_durations(due.column))
        if bare and notation.shared not in (None, notation.unit):
            options.notify(f"{due.column} has no unit and is read as {notation.unit}s")
    elif "due_date" in moments:
        due = moments["due_date"]
        due = due if jobs.written else due_dates.as_days(due, origin, options)
        arrivals = None if jobs.is_saved_shop else moments.get("release")
        due_date = due_dates.due_dates(due, notation, origin, arrivals, options)
        due_date = due_date[0] if jobs.written and due.column.is_constant else due_date

    origin = in_region(origin) if isinstance(origin, datetime) else origin
    fee: Any = options.late_fee or 0
    for column in jobs.among("late_fee"):
        fee = sums_of_money(column, notation.mark)
    arguments = _weights(jobs, notation, due_date is not None, bool(np.any(fee)), options)
    arguments |= {"processing": processing, "release": release, "due_date": due_date}
    arguments |= {"time_unit": notation.unit, "origin": origin}
    if "names" in jobs.columns:
        arguments["names"] = _names(jobs.columns["names"], options)
    sources, roster = _sources(jobs, moments, notation), None
    if options.shop or jobs.is_paced or jobs.is_saved_shop:
        roster, frame = (
            Roster(jobs, sides, options),
            Frame(notation, origin, jobs.is_saved_shop, options),
        )
        arguments |= shop_arguments(processing, jobs, sides, roster, frame) | {"late_fee": fee}
        sources += [f"{side.options.table} from {side.name}" for side in sides]
    undated = blank.get("due_date", [])
    return Numbers(blanks.put_back(arguments, blank), sources, undated, jobs, roster)


def _with_setting(name: str, value: Any, options: Options) -> Options:
    """Fill in an option that the caller has left to the table."""
    if getattr(options, name) is None:
        return replace(options, **{name: value})
    if getattr(options, name) != value:
        options.notify(f"{options.spell(name, getattr(options, name))} overrides its {value}")
    return options


def _weights(
    jobs: Jobs, notation: Notation, is_due: bool, has_fees: bool, options: Options
) -> dict[str, Any]:
    found = {}
    for name in WEIGHTS:
        if name == "gamma" and is_due:
            if name in jobs.settings:
                options.notify(f"{jobs.settings[name]} is not used, since the due date is given")
            continue
        if column := jobs.settings.get(name):
            mark = decimals.decimal_mark([column], options, ".")
            value = weights(column, mark, notation.unit, options).tolist()[0]
            options = _with_setting(name, value, options)
        found[name] = getattr(options, name)
        if column := jobs.columns.get(name):
            found[name] = weights(column, notation.mark, notation.unit, options)
        elif is_due and found[name] is None:
            found[name], kind = _USUAL[name]
            if name == "beta" and has_fees:
                found[name], kind = 0, f"{kind} but the fees"
            options.notify(
                f"it gives no cost of {kind}, so {name} is {found[name]}; {options.spell(name)} or "
                f"{options.spell(COLUMNS[name])} gives another"
            )
    if missing := [name for name, value in found.items() if value is None]:
        raise ValueError(questions.no_costs(missing, jobs.spare, options))
    return found


def _names(column: Column, options: Options) -> list[str]:
    names: list[Any] = list(column.cells)
    if set(map(type, names)) != {str}:
        names = [name if isinstance(name, str) else str(name).removesuffix(".0") for name in names]
    signs = {sign for _, text in column.cells.texts() for sign in "#'" if sign in text}
    if "#" in signs and (errors := [job for job, name in enumerate(names) if is_error(name)]):
        options.notify(column.describe(errors[0], "gives no name; its row is read as a job"))
        names = ["" if name == UNSAVED else name for name in names]
    return list(map(unguarded, names)) if "'" in signs else names


def _sources(jobs: Jobs, moments: dict[str, Moments], notation: Notation) -> list[str]:
    """Say which column served each role, and in what unit."""
    columns = jobs.settings | jobs.columns
    sources = []
    for role in "names", "processing", "release", "due_date", *WEIGHTS, *_PLAIN:
        if not (column := columns.get(role)):
            continue
        place = column.name if column.label else str(column)
        if role in _PLAIN or (role == "processing" and jobs.is_paced):
            sources.append(f"{role.replace('_', ' ').replace('processing', 'quantity')} {place}")
            continue
        if role == "processing" and "start" in columns:
            place = f"{columns['start'].name} to {place}"
        if role == "processing" and "quantity" in columns:
            place = f"{columns['quantity'].name} times {place}"
        if f"{role} time" in columns:
            place += f" and {columns[f'{role} time'].name}"
        unit = notation.bare(column)
        if role in WEIGHTS:
            place += f" per {unit}" if (unit := notation.unit) and not column.header.unit else ""
        elif role in moments and (moments[role].dates or moments[role].clocks):
            place += " as dates" if moments[role].dates else " as times of day"
        elif role != "names" and unit:
            place += " as durations" if has_durations(column) else f" in {unit}s"
        sources.append(f"{role.replace('_', ' ')} {place}")
    return sources
