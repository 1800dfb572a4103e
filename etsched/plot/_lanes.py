"""The Gantt chart with a lane for each machine."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._problem.instance import Instance
from .._problem.schedule import Schedule
from ._axes import AS_TEXT, axes, boxes, common_due_date, finish, place, time_axis
from ._bars import BROWN, GREY, INK, RED, SKY, Bars, Spans, bars_of, short
from ._names import SIZE, Name, names_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WIDTH, _TALLEST, _MARGINS = 14, 16, 1.0  # inches
_BAR, _TIER, _BELOW, _ABOVE = 24, 11, 14, 5  # the heights in a lane, in points
_TIERS = 6
_OUTLINED = 150  # the most bars in a lane that can be told apart
_DUE_DATES = 8  # the most late jobs in a lane whose due dates are drawn
_DRAWN = 50_000
_LETTERED = 30  # the most lanes that are high enough for the names of jobs
_LABELLED = 60  # the most lanes with a name


class _Lane(NamedTuple):
    """Heights in a lane, in units of y from the middle of its bars. y runs downwards."""

    top: float
    bar: float  # half of its height
    point: float

    @property
    def bottom(self) -> float:
        return self.top + 0.97


def draw_lanes(schedule: Schedule, ax: "Axes | None") -> "Axes":
    """Draw each machine's jobs, changeovers and closed time."""
    instance, is_ours = schedule.instance, ax is None
    ax = axes(ax, _TALLEST, _WIDTH)
    bars = bars_of(schedule, _DRAWN)
    count, (left, right) = len(bars.lanes), _limits(bars)

    # The layout is not settled until the figure is drawn, so the width is an estimate.
    width, height = (pixels * 72 / ax.figure.dpi for pixels in ax.bbox.size)
    height = 72 * (_TALLEST - _MARGINS) if is_ours else height
    plain = _BAR + _BELOW + _ABOVE
    tiers = int(min(_TIERS, max(0, height / count - plain) // _TIER))
    names = (
        names_of(bars, 0.95 * width / (right - left), right, tiers) if count <= _LETTERED else []
    )
    pitch = plain + _TIER * max((name.tier for name in names), default=0)
    if is_ours:
        height = min(max(count * pitch, 130), height)
        figure: Any = ax.figure
        figure.set_figheight(height / 72 + _MARGINS)
    spare = max(0, height / count - pitch)  # half of it goes to the bars
    point, bar = 1 / (pitch + spare), (_BAR + spare / 2) / 2
    lane = _Lane((bar + _BELOW + spare / 4) * point - 0.985, bar * point, point)

    shade = {"facecolor": GREY, "linewidth": 0, "zorder": 0, "label": bars.closed_label}
    _work(ax, bars, lane)
    _spans(ax, instance, bars.closed, lane.top, lane.bottom, **shade)
    _lateness(ax, bars, lane, left)
    _names(ax, instance, names, lane)
    time_axis(ax, instance)
    ax.set_xlim(place(instance, left), place(instance, right))
    ax.set_ylim(count + lane.bottom, 1 + lane.top)
    named = bars.lanes[:: -(-count // _LABELLED)]
    ax.set_yticks([m.index + 1 for m in named], [short(m.name) for m in named], **AS_TEXT)
    if count <= _LABELLED:
        borders = np.arange(1, count) + lane.bottom + 0.015
        ax.hlines(borders, *ax.get_xlim(), "#999999", linewidth=0.5)
    finish(ax, bars.title + bars.sample_note)
    return ax


def _limits(bars: Bars) -> tuple[float, float]:
    """The plan with a margin, and a common due date as far as the axis follows it."""
    first, last = bars.first, bars.last
    if not np.ndim(bars.schedule.due_date):
        due = bars.due_dates.start[0].item()
        first, last = min(first, due), max(last, due)
    margin = 0.01 * (last - first) or 1
    return first - margin, last + margin


def _spans(
    ax: "Axes", instance: Instance, spans: Spans, top: float, bottom: float, **style: Any
) -> None:
    start, end = place(instance, spans.start), place(instance, spans.end)
    boxes(ax, start, end, spans.row + top, spans.row + bottom, **style)


def _work(ax: "Axes", bars: Bars, lane: _Lane) -> None:
    instance = bars.schedule.instance
    outlined = np.bincount(bars.work.row).max() <= _OUTLINED
    for work, label, colour, late in bars.by_lateness():
        style: dict[str, Any] = {"facecolor": colour, "label": label, "zorder": 3 + late}
        if outlined:
            edge = {"edgecolor": BROWN, "hatch": "///"} if late else {"edgecolor": SKY}
            style |= {"linewidth": 0.5, **edge}
        else:  # an outline in its own colour keeps a bar visible that is thinner than a pixel
            style |= {"linewidth": 0.15, "edgecolor": colour}
        _spans(ax, instance, work, -lane.bar, lane.bar, **style)

    style = {
        "facecolor": INK,
        "edgecolor": INK,
        "linewidth": 0.5 if outlined else 0.15,
        "zorder": 5,
    }
    height = lane.bar * (0.5 if outlined else 0.25)
    _spans(ax, instance, bars.changeovers, -height, height, label="changeover", **style)
    paused = bars.jobs.where(np.bincount(bars.work.job)[bars.jobs.job] > 1)
    if outlined and len(paused.job):
        ends = place(instance, paused.start), place(instance, paused.end)
        ax.hlines(paused.row, *ends, INK, "dotted", linewidth=1, label="job pauses", zorder=2)


def _lateness(ax: "Axes", bars: Bars, lane: _Lane, left: float) -> None:
    """Under each late job, draw a line back to its due date; or a mark, if there are many."""
    schedule, instance, marks = bars.schedule, bars.schedule.instance, bars.due_dates
    if not np.ndim(schedule.due_date):
        common_due_date(ax, schedule)
    late = marks.where(bars.delay[marks.job] > 0)
    if not len(late.job):
        return
    late = late.where(late.row.argsort(kind="stable"))
    end, y = place(instance, late.end), late.row + lane.bar + 3.5 * lane.point
    if np.bincount(late.row).max() > _DUE_DATES or np.bincount(bars.jobs.row).max() > _OUTLINED:
        ax.plot(end, y + lane.point, "^", color=RED, ms=4, mew=0, label="end of a tardy job")
        return
    y = y + np.arange(len(y)) % 3 * 3.5 * lane.point  # so that neighbours' lines stay apart
    due, seen = place(instance, late.start.clip(left)), late.start >= left
    ax.hlines(y, due, end, RED, linewidth=1.5, label="time overdue", zorder=4)
    ax.vlines(end, late.row, y, RED, linewidth=0.8, zorder=2)
    if np.ndim(schedule.due_date) and seen.any():
        style: dict[str, Any] = {"color": INK, "ms": 4, "mfc": "white", "zorder": 5}
        ax.plot(due[seen], y[seen], "D", label="missed due date", **style)


def _names(ax: "Axes", instance: Instance, names: list[Name], lane: _Lane) -> None:
    poles = []
    for name in names:
        x, y = place(instance, name.time), float(name.row)
        style: dict[str, Any] = {"ha": "center", "color": INK if name.late else "white"}
        if name.tier:
            y -= lane.bar + (name.tier - 0.35) * _TIER * lane.point
            poles.append((x, y, name.row))
            x, style = place(instance, name.left), {"color": RED if name.late else INK}
        if name.tier or name.late:  # poles and hatching pass behind the text
            style["bbox"] = {"facecolor": "white", "linewidth": 0, "pad": 0.6, "alpha": 0.9}
        ax.text(
            x, y, name.text, size=SIZE, va="center", zorder=6, in_layout=False, **style, **AS_TEXT
        )
    if poles:
        times, tops, feet = np.transpose(poles)
        ax.vlines(times, tops, feet, "#555555", linewidth=0.5, zorder=2)
