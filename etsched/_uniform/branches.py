"""The parts into which a proof divides the schedules, and the agenda of those still open."""

import heapq
import math
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from .._core.arrays import Floats
from .._core.run import OutOfMemory
from .model import UniformModel
from .sorting import preemptive_ends

# By position and job: a time from which, and one before which, the job may end there.
Windows: TypeAlias = Floats

CLOSED = np.array([[math.inf], [-math.inf]])
OBJECT_BYTES = 1000  # of a branch, without its arrays
ROUNDING = 1e-9  # of a cost: far more than its rounding errors


@dataclass(frozen=True)
class DueDates:
    """The schedules whose due date is from `first` to `last`."""

    bound: float
    first: float
    last: float


@dataclass(frozen=True)
class Branch:
    """The schedules whose completions lie in some windows."""

    bound: float
    windows: Windows
    cell: float
    reward: Floats
    slack: float  # about what better rewards could add to their bound
    width: int  # the least number of labels in a layer to try


class Agenda:
    """The lowest bound goes next, or the newest branch once half the memory is full.

    Depth first, only one branch a level waits. The others keep their bounds meanwhile.
    """

    def __init__(self, n: int, memory: int) -> None:
        self._heap: list[tuple[float, int, DueDates | Branch]] = []
        self._stack: list[DueDates | Branch] = []
        self._n, self._memory, self._held, self._pushed = n, memory, 0, 0

    def __len__(self) -> int:
        return len(self._heap) + len(self._stack)

    @property
    def bound(self) -> float:
        """The least of all."""
        least = self._heap[0][0] if self._heap else math.inf
        return min([least, *(branch.bound for branch in self._stack)])

    @property
    def is_depth_first(self) -> bool:
        return bool(self._stack) or self._held > self._memory // 2

    def push(self, branch: DueDates | Branch) -> None:
        if isinstance(branch, Branch):  # keep only the open windows, under their indices
            windows = branch.windows.reshape(2, -1)
            index = np.flatnonzero(windows[0] < windows[1])
            branch = replace(branch, windows=np.vstack([index, windows[:, index]]))
        if self.is_depth_first:  # without this branch, or one set aside could come straight back
            self._stack.append(branch)
        else:
            heapq.heappush(self._heap, (branch.bound, self._pushed, branch))
        self._held, self._pushed = self._held + _bytes(branch), self._pushed + 1
        if self._held > self._memory:
            raise OutOfMemory

    def pop(self) -> DueDates | Branch:
        branch = self._stack.pop() if self._stack else heapq.heappop(self._heap)[-1]
        self._held -= _bytes(branch)
        if isinstance(branch, DueDates):
            return branch
        windows = CLOSED.repeat(self._n**2, axis=1)
        windows[:, branch.windows[0].astype(np.intp)] = branch.windows[1:]
        return replace(branch, windows=windows.reshape(2, self._n, self._n))


def _bytes(branch: DueDates | Branch) -> int:
    arrays = branch.windows.nbytes + branch.reward.nbytes if isinstance(branch, Branch) else 0
    return OBJECT_BYTES + arrays


def near_releases(model: UniformModel, span: DueDates) -> tuple[float, float]:
    """Shrink a span. Some job of the head starts at its release, so the due date is no further
    from a release than all the work."""
    release, reach = np.asarray(model.release), model.total_processing + _margin(model)
    near = release[(span.first - reach <= release) & (release <= span.last + reach)]
    first, last = near.min(initial=math.inf) - reach, near.max(initial=-math.inf) + reach
    return max(span.first, float(first)), min(span.last, float(last))


def first_windows(model: UniformModel, cost: float, first: float, last: float) -> Windows:
    """Windows for every schedule up to this cost whose due date is from `first` to `last`."""
    n, head, early = model.n, model.head, model.early
    ascending, soonest = np.sort(model.processing), preemptive_ends(model)
    least, most = (np.append(0, lengths.cumsum()) for lengths in (ascending, ascending[::-1]))
    latest = model.horizon - least[n - 1 :: -1]
    if early:  # the head has no idle time
        soonest[:early] = np.maximum(soonest[:early], first - most[early - 1 :: -1])
        soonest[early:] = np.maximum(soonest[early:], first + least[1 : n - early + 1])
        latest[:early] = np.minimum(latest[:early], last - least[early - 1 :: -1])
        latest[early:head] = np.minimum(latest[early:head], last + most[1 : head - early + 1])
    # A late completion delays those that follow, and the cost has only so much to spare for that.
    weight = -np.diff(model.delay_weight)
    spare = cost * (1 + ROUNDING) - (weight * soonest).sum()
    spare -= (np.sort(model.head_weight) * ascending[::-1]).sum()
    behind = np.arange(n) - np.arange(n)[:, None]  # by position, and by one that it may delay
    delayed = np.where(behind >= 0, weight, 0)
    costs, weights = spare + (delayed * (soonest - least[behind])).cumsum(1), delayed.cumsum(1)
    limits = np.divide(costs, weights, out=np.full((n, n), math.inf), where=weights > 0)
    latest = np.minimum(latest, limits.min(axis=1))
    margin = _margin(model)
    return np.array([soonest - margin, latest + margin])[:, :, None].repeat(n, axis=2)


def _margin(model: UniformModel) -> float:
    """More than a sum of times can lose by rounding, or by being cut to 2^-50 of the horizon."""
    return (model.n + 2) * 2.0**-48 * model.horizon


def widened(core: Windows, more: Windows, within: Windows) -> Windows:
    """The least windows that hold both of the first two, as far as the third do."""
    first, end = np.minimum(core[0], more[0]), np.maximum(core[1], more[1])
    return np.array([np.maximum(first, within[0]), np.minimum(end, within[1])])


def split(windows: Windows, ends: Floats, cell: float) -> list[Windows]:
    """Divide the schedules in two: by when the position ends on which some paths differ most, or
    else by a job's position."""
    one, other, is_open = windows.copy(), windows.copy(), windows[0] < windows[1]
    if len(ends):
        mean = ends.mean(axis=0)
        cuts = (mean // cell + 1) * cell
        first = windows[0].min(axis=1, where=is_open, initial=math.inf)
        end = windows[1].max(axis=1, where=is_open, initial=-math.inf)
        doubt = abs(ends - mean).mean(axis=0) * ((first < cuts) & (cuts < end))
        if doubt[k := doubt.argmax()] >= cell / 2:
            one[1, k], other[0, k] = one[1, k].clip(max=cuts[k]), other[0, k].clip(min=cuts[k])
            return [one, other]
    job = is_open.sum(axis=0).argmax()
    positions = np.flatnonzero(is_open[:, job])
    if len(positions) < 2:
        raise OutOfMemory  # for the labels of a single order
    k = positions[len(positions) // 2]
    one[:, k:, job] = other[:, :k, job] = CLOSED
    return [one, other]
