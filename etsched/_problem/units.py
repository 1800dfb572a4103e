"""The kernel's units, and the way back to the user's.

The kernel counts time from the first release. Where times (and weights) are multiples of a common
step, such as 60 or 0.05, it counts in steps. Its arithmetic is then exact, and a change of unit
changes nothing that it does.
"""

import math
import operator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core.arrays import Floats, Order
from .._core.vectors import extremes
from .checks import Times

MAX_DIVISOR = 10**7
NOISE = 1e-15  # the relative error of a few rounded operations


@dataclass(frozen=True, slots=True)
class TimeScale:
    """A user's time is `(time * step + origin) / divisor`.

    The kernel knows no due date before its time 0. It takes such a job as due then, and
    `overdue`, for all jobs or by job, is what that leaves out, times `divisor`.
    """

    step: int
    origin: float
    divisor: int
    overdue: Times

    def moments(self, times: Floats) -> Times:
        """Convert points in time."""
        return self._convert(times, self.origin)

    def lengths(self, times: Times) -> Times:
        """Convert lengths of time."""
        return self._convert(times, 0)

    def lateness(self, lateness: Floats, jobs: Order) -> Times:
        """Convert completions less due dates, for these jobs."""
        return self._convert(
            lateness, self.overdue[jobs] if len(self.overdue) > 1 else self.overdue
        )

    def _convert(self, times: Floats, offset: Any) -> Times:
        ticks: Times = times.astype(self.overdue.dtype) * self.step + offset
        return ticks if self.divisor == 1 else ticks / float(self.divisor)


@dataclass(frozen=True, slots=True)
class Units:
    """A user's cost is `(cost * factor + offset) / divisor`; all integers if `whole`."""

    factor: float
    offset: float
    divisor: float
    whole: bool

    def cost(self, cost: float) -> float:
        """Convert a kernel cost, or a bound on one."""
        if self.whole:
            return math.ceil(cost) * self.factor + self.offset
        return (cost * self.factor + self.offset) / self.divisor

    def costs(self, costs: NDArray[np.float64], offset: Any = None) -> NDArray[Any]:
        """Convert costs. Integers too large for int64 become objects.

        Another `offset` is 0 for changes in cost, or has an entry for each cost of a subset.
        """
        offset = self.offset if offset is None else offset
        if not self.whole:
            return np.asarray((costs * self.factor + offset) / self.divisor)
        result: NDArray[Any] = costs.astype(np.int64)
        most = int(offset.max()) if isinstance(offset, np.ndarray) else offset
        if self.factor == 1 and most == 0:
            return result
        if int(np.abs(result).max(initial=1)) * self.factor + most >= 2**63:
            result = result.astype(object)
        return np.asarray(result * self.factor + np.asarray(offset, result.dtype))


def weighted_sum(weights: float | Times, times: float | Times, n: int) -> float:
    """Sum weight times time over n jobs, each one number or by job. Integers cannot overflow."""
    weights, times = np.asarray(weights).ravel(), np.asarray(times).ravel()
    total: float
    if not weights.dtype.kind == times.dtype.kind == "i":
        total = float((weights * times).sum())
    elif len(weights) == len(times):
        (counted,) = times.nonzero()
        total = sum(map(operator.mul, weights[counted].tolist(), times[counted].tolist()))
    else:  # one of them is a single number
        total = sum(weights.tolist()) * sum(times.tolist())
    return n // max(len(weights), len(times)) * total


def as_multiples(values: Times) -> tuple[Times, int]:
    """Return integers and a divisor that give `values` to within noise; failing that, `values`."""
    if values.dtype.kind == "i":
        return values.astype(np.int64, copy=False), 1
    sizes = np.abs(values)
    divisor, largest = 1, extremes(sizes)[1]
    while divisor <= MAX_DIVISOR and largest * divisor < 2**53:
        scaled = values * divisor
        nearest = np.rint(scaled)
        off = np.abs(scaled - nearest) > NOISE * np.abs(scaled)
        if not np.count_nonzero(off):
            return nearest.astype(np.int64), divisor
        # The smallest value shows its fraction with the least noise.
        fraction = Fraction(extremes(sizes[off])[0]).limit_denominator(MAX_DIVISOR)
        if divisor % fraction.denominator == 0:
            break
        divisor = math.lcm(divisor, fraction.denominator)
    return values, 1
