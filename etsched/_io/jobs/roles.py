"""Which column is which. A label makes a claim, and the cells bear it out or not."""

import re
from dataclasses import replace

from ..options import COLUMNS, NONE, WEIGHTS, Options
from ..table import shapes
from ..table.column import Column, Table
from . import evidence, pieces, questions, unused
from .jobs import Jobs

_MEANING = {
    "processing": "processing times",
    "release": "releases",
    "due_date": "due dates",
    "alpha": "costs of earliness",
    "beta": "costs of tardiness",
}
_SETTINGS = {name: name for name in WEIGHTS} | {"α": "alpha", "β": "beta", "γ": "gamma"}
_SETTINGS |= {"timeunit": "time_unit", "timezero": "origin"}
_SPAN = {
    "start": re.compile(
        r"(actual|scheduled|plan)?(start(ed)?|beginn?|from|von|debut|inicio)(zeit)?"
    ),
    "processing": re.compile(
        r"(actual|scheduled|plan)?(end(ed?)?|finish(ed)?|complet(ion|ed)|stop|to|until|bis|fin)(zeit)?"
    ),
}


def choose(table: Table, options: Options) -> Jobs:
    """Assign the columns by the options, and then by their labels and cells."""
    choice = _Choice(table.columns, options)
    choice.take_named()
    settings = choice.take_settings()
    choice.take_processing()
    choice.take_quantities()
    chosen = options.gamma is not None or "gamma" in settings
    if "due_date" in choice.taken or (not chosen and options.due_date is None):
        choice.take_due_dates()
    for role in "alpha", "beta":
        if getattr(options, role) is None and role not in settings:
            choice.take_weights(role)
    choice.take_releases()
    choice.take_names()

    columns = choice.taken | {"first": next((c for c in table.columns if c.top), table.columns[0])}
    if table.written:
        marks = (c for c in table.columns if c.label == "position" or c.header.key in settings)
        if witness := next(marks, None):
            columns["witness"] = witness
    unused.report(choice.spare, columns, "gamma" in settings, options)
    settings = {name: _one_cell(column, options) for name, column in settings.items()}
    jobs = Jobs(columns, settings, choice.spare, table.dialect, table.written)
    return unused.without_empty_rows(jobs, options)


class _Choice:
    """The columns that have a role so far, and those that are still to be had."""

    def __init__(self, columns: list[Column], options: Options) -> None:
        self._all, self._options = columns, options
        self.spare = list(columns)
        self.taken: dict[str, Column] = {}

    def take_named(self) -> None:
        for role in COLUMNS:
            if not self._is_open(role) and (column := _named(self._all, role, self._options)):
                both_weights = role == "beta" and column is self.taken.get("alpha")
                if column not in self.spare and not both_weights:
                    raise ValueError(f"{column} is named twice; each option needs its own column")
                self._take(role, column)

    def take_settings(self) -> dict[str, Column]:
        settings = {
            name: column
            for column in self.spare
            if (name := _SETTINGS.get(column.header.key))
            and (name not in COLUMNS or self._is_open(name))
            and column.is_constant
        }
        self.spare = [column for column in self.spare if column not in settings.values()]
        return settings

    def take_processing(self) -> None:
        if not self._is_open("processing"):
            return
        found = evidence.likely_durations(self.spare)
        if not self._take_one("processing", found) and not self._take_start_and_end():
            raise ValueError(questions.no_processing(self._all, self._options))

    def take_quantities(self) -> None:
        if column := pieces.quantities(self.taken["processing"], self.spare, self._options):
            self._take("quantity", column)

    def _take_start_and_end(self) -> bool:
        span: dict[str, Column] = {}
        for role, pattern in _SPAN.items():
            found = [
                c for c in self._all if pattern.fullmatch(c.header.key) and shapes.are_times(c.top)
            ]
            if len(found) == 2 and (pair := evidence.date_and_time(*found)):
                span[role], span[f"{role} time"] = pair
            elif len(found) == 1:
                span[role] = found[0]
            else:
                return False
        start, end = span["start"], span["processing"]
        if end not in self.spare:
            return False
        self._options.notify(f"the processing times are taken to run from {start} to {end}")
        for role, column in span.items():
            if role.startswith("start"):
                self.taken[role] = column  # it may still hold the releases
            else:
                self._take(role, column)
        return True

    def take_due_dates(self) -> None:
        if self._is_open("due_date"):
            # Where a due date is wanted, a delivery is that of the order and not of its material.
            deliveries = [c for c in self.spare if c.header.key.endswith("delivery")]
            found = evidence.likely_times(self._claiming("due_date") or deliveries)
            dated = [c for c in found if evidence.is_firm(c) or shapes.is_dated(c.sample)]
            self._take_one("due_date", dated or found)
        self._take_times_of_day("due_date")

    def take_weights(self, role: str) -> None:
        if not self._is_open(role) or self._take_one(role, self._claiming(role)):
            return
        lone = [column for column in self._claiming("weight") if column.top]
        if role == "beta" and self._take_one(role, lone):
            self._options.notify(f"{self.taken[role]} is taken for the {_MEANING[role]}")

    def take_releases(self) -> None:
        starts = [column for column in self.spare if column is self.taken.get("start")]
        if not self._is_open("release"):
            self._take_times_of_day("release")
        elif not self._take_one(
            "release", evidence.likely_times(self._claiming("release")) or starts
        ):
            labelled = any(column.label for column in self._all)
            questions.check_no_release(self.spare if labelled else [], self._options)
        elif not self._take_times_of_day("release"):
            questions.check_one_day(self.taken["release"], self.spare, self._options)

    def take_names(self) -> None:
        if self._is_open("names") and (column := evidence.best_names(self.spare)):
            self._take("names", column)

    def _take_one(self, role: str, found: list[Column]) -> bool:
        """Take the only plausible column. Of several, ask, and suggest the likeliest."""
        if role in ("release", "due_date") and len(found) == 2 and evidence.date_and_time(*found):
            found = found[:1]
        if len(found) > 1:
            best = max(found, key=evidence.strength)
            name = best.label if [c.label for c in self._all].count(best.label) == 1 else ""
            raise ValueError(
                f"{found[0]} and {found[1]} could both hold the {_MEANING[role]}; choose one, "
                f"as in {self._options.spell(COLUMNS[role], name or best.position)}"
            )
        for column in found:
            self._take(role, column)
            if not evidence.is_firm(column):
                self._options.notify(
                    f"{column} is taken for the {_MEANING[role]}; "
                    f"{self._options.spell(COLUMNS[role])} names another"
                )
        return bool(found)

    def _take_times_of_day(self, role: str) -> bool:
        """Complete a role whose dates and times of day stand in two columns."""
        column = self.taken.get(role)
        if column is None:
            return False
        for other in self.spare:
            beside = role == "release" or other.position == column.position + 1
            fits = other.header.role == role or (other.header.key == "time" and beside)
            fits |= role == "release" and other is self.taken.get("start time")
            if fits and (pair := evidence.date_and_time(column, other)):
                self._take(role, pair[0])
                self._take(f"{role} time", pair[1])
                self._options.notify(
                    f"the {_MEANING[role]} have their date in {pair[0]} and time in {pair[1]}"
                )
                return True
        return False

    def _take(self, role: str, column: Column) -> None:
        self.taken[role] = column
        self.spare = [other for other in self.spare if other is not column]

    def _is_open(self, role: str) -> bool:
        return self._options.column(role) is None

    def _claiming(self, role: str) -> list[Column]:
        return [column for column in self.spare if column.header.role == role]


def _named(table: list[Column], role: str, options: Options) -> Column | None:
    given = options.column(role)
    text = str(given).strip().casefold()
    found = [column for column in table if isinstance(given, str) and column.label == given]
    if isinstance(given, str):
        found = found or [column for column in table if column.label.casefold() == text]
    found = found or [column for column in table if str(column.position) == text]
    if len(found) == 1:
        return found[0]
    if not found and text == NONE and role != "processing":
        return None
    raise ValueError(
        f"{options.spell(COLUMNS[role], given)} fits {len(found) or 'none'} of the columns; give "
        f"a label or a position from 1: {questions.overview(table)}"
    )


def _one_cell(column: Column, options: Options) -> Column:
    job = next(job for job, cell in enumerate(column.cells) if cell != "")
    if "" in column.cells.distinct():
        options.notify(column.describe(job, "is taken for the empty cells of its column too"))
    return replace(column.holding([column.cells[job]]), numbers=[column.numbers[job]])
