"""A pool of good orders that differ, from which new ones are bred."""

import numpy as np

from ..._core.arrays import Order
from ..._core.rng import Rng

FAR = 5  # positions; a job that has moved further makes two orders no more different
CLOSE = 0.3  # of the greatest distance, at first; an order so close to a member competes with it
PATIENCE = 4  # times the size: after so many useless children in a row, the pool starts anew


class Pool:
    """The orders list their tasks by time."""

    def __init__(self, size: int, n: int, rng: Rng) -> None:
        self._rng, self._n = rng, n
        self._orders, self._positions = np.empty((2, size, n), np.intp)
        self._costs = np.empty(size)
        self._count = self._failures = 0

    @property
    def full(self) -> bool:
        """Whether it is time to breed."""
        return self._count == len(self._costs)

    def child(self) -> Order:
        """A stretch of one member, with the other jobs around it as in another."""
        rng, n, size = self._rng, self._n, self._count
        first = rng.below(size)
        one, other = self._orders[[first, (first + 1 + rng.below(size - 1)) % size]]
        low, high = sorted((rng.below(n + 1) * (rng.below(3) > 0), rng.below(n + 1)))
        position = self._positions[first, other % n]
        rest = other[(position < low) | (position >= high)]
        return np.concatenate([rest[:low], one[low:high], rest[low:]])

    def add(self, order: Order, cost: float, progress: float) -> None:
        """Let an order replace a close member, or else the worst, if it is cheaper.

        What counts as close shrinks as the run makes `progress` towards 1.
        """
        position = np.empty(self._n, np.intp)
        position[order % self._n] = np.arange(self._n)
        k = self._count
        if self.full:
            distance = np.minimum(abs(self._positions - position), FAR).sum(axis=1)
            distance *= self._costs != cost
            k = int(distance.argmin())
            if distance[k] > CLOSE * FAR * self._n * max(0, 1 - progress):
                k = int(self._costs.argmax())
            self._failures = self._failures + 1 if cost >= self._costs[k] else 0
        else:
            self._count += 1
        if not self._failures:
            self._orders[k], self._positions[k], self._costs[k] = order, position, cost
        elif self._failures > PATIENCE * self._count:
            self._count = self._failures = 0
