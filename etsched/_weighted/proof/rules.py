"""The rules of the proof that need no network, each with its precondition; see `rules.pxd`."""

import numpy as np
from numpy.typing import NDArray

from ..._core.arrays import Floats
from ..model import WeightedModel
from ..prices.dates import stretches


def twins(model: WeightedModel) -> NDArray[np.bool_]:
    """Entry (j, i) says that job i goes before j, being like it in everything but its index."""
    rows = model.profiles()
    kinds: dict[bytes, int] = {}
    kind = np.array([kinds.setdefault(row.tobytes(), len(kinds)) for row in rows])
    return np.tril(kind[:, None] == kind, -1)


def possible_times(model: WeightedModel, due_date: float, margin: float) -> tuple[Floats, Floats]:
    """Stretches of time that hold all ends, with a margin on either side.

    Outside shops, every block of jobs has one at its release, or at a due date for which it waits.
    """
    if model.shop:
        return np.zeros(1), np.array([model.horizon + margin])
    dates = np.asarray(model.due)[np.asarray(model.alpha) > 0]
    anchors = np.concatenate([model.release, dates, [due_date] * model.chosen + [0]])
    reach = model.total_processing + margin
    return stretches(anchors - reach, anchors + reach)


def least_makespan(model: WeightedModel) -> float:
    """No schedule of one machine ends sooner than the order of release would without changeovers."""
    jobs = np.asarray(model.by_release)[::-1]
    return float((np.take(model.release, jobs) + np.take(model.processing, jobs).cumsum()).max())


def has_network(model: WeightedModel, width: float) -> bool:
    """A network holds one machine. Jobs that share a cell go by index, which changeovers forbid."""
    changeovers = model.shop is not None and model.shop.changeovers
    return model.m == 1 and not (changeovers and np.min(model.processing) < width)
