"""The fluid relaxation: a bound for any number of jobs, and the orders that it suggests.

With time counted from the due date, jobs may be spread out at will after their releases, and the
machine's capacity is replaced by a price on time. Any prices bound the cost at every due date.
A mix of those that are best for two due dates is good between them, so a few sets cover them all.
"""

import heapq
import math
from bisect import bisect, insort
from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from .._core.arrays import Floats, Order
from .._core.run import Run
from .job_classes import JobClasses, Tariff
from .model import UniformModel
from .sorting import dispatch
from .transport import Transport

CLASSES = 40  # of length; more raise the bound by under 0.005%
COOLING = 4  # from one temperature to the next
HOT = 1 / 4  # the first one, in units of beta times all the work
COLD = 5  # the last one, in costs per job and per squared number of nodes
REHEAT = 0.03  # for known prices: of what moving the due date changes in a job's cost
AT_RELEASES = 0.7  # nodes that follow the releases, for each that follows the due date
CANDIDATES = 4  # times from which to pick a node
REACH = 1.5  # over so many times its shift, the due date drags the prices along with it
APART = 0.3  # of the way between two solutions, which a new one keeps from either
WIDTH_SHARE = 0.6  # a span is split if its width explains this much of its low bound
ORDER_WORK, ORDER_WORK_PER_JOB = 50_000, 100  # of building an order


class _Curve(NamedTuple):
    """Prices of the time on one side of the due date, linear between nodes."""

    nodes: Floats
    price: Floats


class _Solution(NamedTuple):
    """The best prices for one due date, and how many jobs of each class they make early."""

    due_date: float
    nodes: int
    early: _Curve
    tardy: _Curve
    early_count: Floats


class _Span(NamedTuple):
    """Due dates from `first` to `last`."""

    bound: float
    first: float
    last: float
    at_middle: float = 0  # a bound for the due date halfway
    seen: int = 0  # how many solutions there were by then


_due_date = attrgetter("due_date")


class Fluid:
    """Searches the due dates for the one at which the relaxation is cheapest."""

    def __init__(self, run: Run[UniformModel]) -> None:
        model = run.model
        self._run = run
        ascending = np.asarray(model.processing)[model.by_length]
        self._lengths = _class_lengths(ascending)
        self._jobs = JobClasses(run, self._lengths)
        self._releases = np.asarray(model.release)[model.by_release]
        self._known: list[_Solution] = []  # by due date
        self._solved = 0
        weight = self._jobs.due_date_weight
        last = min(model.horizon, run.cost / weight) if weight else model.horizon
        first = min(float(ascending[: model.early].sum()), last)
        self.due_dates = first, last if model.early else 0.0  # no others can pay
        self._spans = [_Span(0, *self.due_dates)]

    def search(self, nodes: int, tolerance: float, rounds: int) -> Iterator[float | None]:
        """Raise the run's bound to within `tolerance` of the best for so many nodes, or as far as
        so many solutions take it. Yield after each step: a due date, if one looks promising."""
        run, spans = self._run, self._spans
        if not run.model.gamma:  # the sorting bound is exact
            return
        cheapest, most = run.cost, self._solved + (rounds if run.model.early else 1)
        while True:
            bound, first, last, at_middle, seen = spans[0]
            run.raise_bound(bound)
            if run.proven or max(bound / cheapest, run.bound / run.cost) >= 1 - tolerance:
                return
            middle, promising = (first + last) / 2, None
            aim = cheapest, tolerance * cheapest / 2
            is_wide = self._jobs.due_date_weight * (last - first) > tolerance * cheapest
            if seen < self._solved:
                heapq.heapreplace(spans, self._span(bound, first, last, *aim))
            elif is_wide and at_middle - bound > WIDTH_SHARE * (cheapest - bound):
                heapq.heapreplace(spans, self._span(bound, first, middle, *aim))
                heapq.heappush(spans, self._span(bound, middle, last, *aim))
            elif self._solved < most:
                due_date = self._apart(middle, nodes)
                cost = self.solve(due_date, nodes)
                cheapest = min(cheapest, cost)
                promising = due_date if cost < run.cost else None
            else:
                return
            yield promising

    def order(self, due_date: float, dither: float = 0.5) -> Order:
        """Build an order around a due date, with the early jobs that the solutions near it pick.

        `dither`, from 0 to 1, chooses among the ways to round their counts.
        """
        self._run.check(ORDER_WORK + ORDER_WORK_PER_JOB * self._run.model.n)
        near = self._near(due_date)
        share = np.interp(due_date, [known.due_date for known in near], range(len(near)))
        count = near[0].early_count + share * (near[-1].early_count - near[0].early_count)
        return dispatch(self._run.model, self._jobs.flag_early(count, dither), due_date)

    def bound(self, first: float, last: float, tolerance: float) -> float:
        """What the prices known so far say about a span of due dates."""
        if not self._known:
            return 0
        accuracy = tolerance * self._run.cost
        aim = self._run.cost + 2 * accuracy  # a bound may fall short of this and still close it
        return self._tariff((first + last) / 2).bound(first, last, aim, accuracy)

    def job_values(self, due_date: float) -> Floats:
        """What each job would pay at this due date."""
        return self._tariff(due_date).job_values(due_date)

    def solve(self, due_date: float, nodes: int) -> float:
        """Find the best prices for this due date, with so many nodes; return their bound."""
        early, tardy = self._grid(due_date, nodes)
        transport = self._transport(due_date, early, tardy, nodes)
        before, after = np.split(np.asarray(transport.price), [len(early)])
        early_count = np.asarray(transport.flow)[:, : len(early)].sum(axis=1)
        # Coarse solutions would spoil the mix between fine ones.
        fine = [due_date, *(known.due_date for known in self._known if known.nodes >= nodes)]
        self._known = [
            known
            for known in self._known
            if known.due_date != due_date
            and (known.nodes >= nodes or not min(fine) < known.due_date < max(fine))
        ]
        curves = _Curve(early, before), _Curve(tardy, after)
        insort(self._known, _Solution(due_date, nodes, *curves, early_count), key=_due_date)
        self._solved += 1
        return self._tariff(due_date).cost(due_date)

    def _apart(self, due_date: float, nodes: int) -> float:
        """A due date near this one, but not right beside one that is solved with so many nodes."""
        if len(near := self._near(due_date)) < 2:
            return due_date
        low, high = near
        margin = APART * (high.due_date - low.due_date)
        first = low.due_date + margin * (low.nodes >= nodes)
        return min(max(first, due_date), high.due_date - margin * (high.nodes >= nodes))

    def _span(self, bound: float, first: float, last: float, aim: float, accuracy: float) -> _Span:
        middle = (first + last) / 2
        tariff = self._tariff(middle)
        bound = max(bound, tariff.bound(first, last, aim, accuracy))
        return _Span(bound, first, last, tariff.cost(middle), self._solved)

    def _tariff(self, due_date: float) -> Tariff:
        return Tariff(self._jobs, *self._prices(due_date))

    def _near(self, due_date: float) -> list[_Solution]:
        k = bisect(self._known, due_date, key=_due_date)
        return self._known[max(k - 1, 0) : k + 1]

    def _nearest(self, due_date: float) -> _Solution:
        return min(self._near(due_date), key=lambda known: abs(known.due_date - due_date))

    def _prices(self, due_date: float) -> tuple[_Curve, _Curve]:
        """Good prices for any due date: a mix of those known on either side of it.

        Far from the due date, prices bend where jobs arrive, so there they are mixed by the clock.
        """
        low, *others = self._near(due_date)
        if not others or low.due_date == due_date:
            return low.early, low.tardy
        high = others[0]
        shifts = low.due_date - due_date, high.due_date - due_date
        return _mixed(low.early, high.early, *shifts), _mixed(low.tardy, high.tardy, *shifts)

    def _transport(self, due_date: float, early: Floats, tardy: Floats, count: int) -> Transport:
        """Cool a transport problem down, from the prices known so far if there are any."""
        model, nodes = self._run.model, np.concatenate([early, tardy])
        temperature = hot = HOT * model.beta * model.total_processing
        cold = COLD * self._run.cost / model.n
        price = np.full(len(nodes), HOT * model.beta * model.n)
        if self._known:
            known, (before, after) = self._nearest(due_date), self._prices(due_date)
            change = (model.alpha + model.beta) * abs(due_date - known.due_date)
            temperature = min(hot, COOLING * cold / known.nodes**2 + REHEAT * change)
            price[len(early) :] = np.interp(tardy, *after).clip(after.price[after.price > 0].min())
            if len(early):
                price[: len(early)] = np.interp(early, *before)
        price[-1] = 0
        capacity = np.convolve(np.diff(nodes), [0.5, 0.5])
        cost, arrivals = self._jobs.costs(nodes, len(early)), self._jobs.arrivals(nodes, due_date)
        transport = Transport(self._run, self._lengths, capacity, cost, arrivals, price)
        cold /= count**2
        temperature = cold * COOLING ** max(0, round(math.log(temperature / cold, COOLING)))
        while not transport.settle(temperature) and temperature < hot:  # too cold a start
            temperature *= COOLING**2
        while temperature > cold:
            temperature /= COOLING
            transport.settle(temperature)
        return transport

    def _grid(self, due_date: float, count: int) -> tuple[Floats, Floats]:
        """Nodes before and after the due date, densest where the prices bend: near the due date,
        where the short jobs are, and where jobs arrive."""
        model = self._run.model
        before = min(due_date, self._jobs.most_early)
        before = before or model.early * model.total_processing / model.n  # for later due dates
        after = model.total_processing - before / 2
        roots = np.linspace(-math.sqrt(before), math.sqrt(after), CANDIDATES * count)
        arrivals = self._releases[self._releases.searchsorted(due_date - before) :]
        picks = round(len(roots) * AT_RELEASES * math.sqrt(len(arrivals) / model.n))
        times = np.sort(np.append(roots * abs(roots), _spread(arrivals, picks) - due_date))
        times = np.unique(_spread(times, count - 2))
        early = np.append(times[times < 0], 0) if model.early else times[:0]
        return early, np.concatenate([[0], times[times > 0], [2 * model.horizon]])


def _mixed(low: _Curve, high: _Curve, down: float, up: float) -> _Curve:
    """The prices between those of two due dates, which lie so far down and up from the new one."""
    one, other = (
        nodes + shift * np.minimum(1, abs(nodes) / (REACH * (up - down)))
        for nodes, shift in ((low.nodes, down), (high.nodes, up))
    )
    nodes = np.sort(np.concatenate([one, other]))
    if not len(nodes):
        return low
    price = up * np.interp(nodes, one, low.price) - down * np.interp(nodes, other, high.price)
    return _Curve(nodes, price / (up - down))


def _spread(values: Floats, count: int) -> Floats:
    """So many of the values, at even steps from the first to the last."""
    return values[np.arange(count) * (len(values) - 1) // max(1, count - 1)]


def _class_lengths(ascending: Floats) -> Floats:
    """Up to `CLASSES` of the lengths, spread evenly in a blend of rank and value."""
    distinct = ascending[np.r_[True, np.diff(ascending) > 0]]
    if len(distinct) <= CLASSES:
        return distinct if len(distinct) > 1 else np.r_[distinct, distinct + 1]
    blend = np.linspace(0, 1, len(ascending)) + ascending / ascending[-1]
    picks = blend.searchsorted(np.linspace(blend[0], blend[-1], CLASSES))
    return np.unique(ascending[np.r_[picks.clip(max=len(ascending) - 1), -1]])
