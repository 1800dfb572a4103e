"""The network as a heuristic: the best schedule that ends each job when one of some others did.

Such a network is small, and its shortest paths are nearly schedules. It finds exchanges among many
jobs at once, which no single move begins.
"""

from collections.abc import Iterable

import numpy as np

from ..._core.arrays import Floats, Order
from ..._core.run import Run
from ..model import WeightedModel
from .arcs import link
from .branch import Branch, first_width
from .paths import Paths

MOST_ARCS = 2**20  # with more, the schedules have too little in common


def merge(run: Run[WeightedModel], others: Iterable[Order], reward: Floats, work: float) -> None:
    """Offer what about so much work finds among the times of the best order and these."""
    model, deadline, orders = run.model, run.work + work, [run.order, *others]
    timings = [model.timing(order) for order in orders]
    date, width = timings[0][2] or 0.0, first_width(model)
    machines, jobs = np.divmod(np.concatenate(orders), model.n)
    starts = np.concatenate([start + date - (own or 0) for start, _, own in timings])
    length = model.shop.length[machines, jobs] if model.shop else np.take(model.processing, jobs)
    cells = (starts + length) // width + machines * (model.lap / width)
    branch = Branch(date, date, width, jobs.astype(np.int32), cells, reward)
    if (network := link(run, branch, MOST_ARCS)) is None:
        return
    paths = Paths(run, network, branch, run.bound)
    for _ in paths.ascend(floor=0):
        if run.work > deadline:
            break
    while not paths.closed and paths.misused.any() and run.work < deadline:
        paths.require_once()
    if not paths.closed:
        run.offer(paths.likely_order())
        run.report()
