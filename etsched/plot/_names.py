"""Room for the names of jobs in their lanes: inside a bar, or else on a flag above it."""

from typing import NamedTuple

import numpy as np

from .._io.output.rows import labels
from .._io.output.spelling import Teller
from ._bars import Bars, short

SIZE = 8  # of the letters, in points
_ALL_NAMED = 100  # the most jobs that may all get a flag
_LATEST = 12  # of more, the latest that may
_MOST = 400  # names; each takes a millisecond to draw
_SPACE = 5  # points around a name


class Name(NamedTuple):
    """A job's label. Tier 0 is centred in its bar, and the others have a pole at `time`."""

    text: str
    row: int
    time: float
    tier: int
    late: bool
    left: float = 0  # where the text of a flag begins


def names_of(bars: Bars, scale: float, right: float, tiers: int) -> list[Name]:
    """Place the names that fit, late jobs first.

    A unit of time is `scale` points long, and the axis ends at the time `right`.
    """
    from matplotlib.font_manager import FontProperties, findfont, get_font

    font = get_font(findfont(FontProperties()))
    instance, teller = bars.schedule.instance, Teller(bars.schedule.instance, rounded=True)
    longest_first = bars.work.where(np.argsort(bars.work.start - bars.work.end, kind="stable"))
    pieces = longest_first.where(np.unique(longest_first.job, return_index=True)[1])
    delay = bars.delay[pieces.job]
    # From right to left, flags rise like stairs and few of their poles pass another's text.
    few = instance.n <= _ALL_NAMED
    order = np.lexsort((-pieces.start, delay == 0) if few else (pieces.start - pieces.end, -delay))
    flagged = np.arange(len(order)) < (len(order) if few else min(_LATEST, (delay > 0).sum()))
    wide = (pieces.end - pieces.start)[order] * scale > SIZE + _SPACE
    chosen = np.flatnonzero(flagged | wide)[:_MOST]
    pieces = pieces.where(order[chosen])

    names = []
    taken: dict[tuple[int, int], list[tuple[float, float]]] = {}
    for label, may_flag, row, job, start, end in zip(
        labels(instance, pieces.job), flagged[chosen], *(v.tolist() for v in pieces), strict=True
    ):
        late = bars.delay[job].item()
        text = short(label) + (f" +{teller.shown_length(late)}" if late else "")
        font.set_size(SIZE, 720)  # so large that hinting does not matter
        font.set_text(text)
        width = (font.get_width_height()[0] / 640 + _SPACE) / scale
        if width <= end - start:
            names.append(Name(text, row, (start + end) / 2, 0, late > 0))
        elif may_flag:
            pole = start + min((end - start) / 2, _SPACE / scale)
            left = min(pole, right - width)
            for tier in range(1, tiers + 1):
                others = taken.setdefault((row, tier), [])
                if all(left + width <= a or b <= left for a, b in others):
                    others.append((left, left + width))
                    names.append(Name(text, row, pole, tier, late > 0, left))
                    break
    return names
