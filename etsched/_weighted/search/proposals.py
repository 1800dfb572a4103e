"""The kinds of move that the annealer draws from."""

import numpy as np
from numpy.typing import NDArray

from ..._core.rng import Rng
from ..model import WeightedModel

# The fields of `Proposal` in `annealer.pxd`, and the values of `Style` in `lanes.pxd`.
FIELDS = "own", "other", "style", "hinted", "elsewhere", "scans", "whole_runs", "to_family"
IN_PLACE, LOOSE, PACKED = range(3)


def proposals(model: WeightedModel, rng: Rng, count: int) -> NDArray[np.void]:
    """Return a table in which each kind is as frequent as it should be tried."""
    table = np.zeros(count, [(name, "u1") for name in FIELDS])

    def chance(share: float) -> NDArray[np.bool_]:
        return rng.units(count) < share

    shop, waits = model.shop, np.any(model.alpha)
    changeovers = shop is not None and shop.changeovers
    # Where most jobs have changeovers of their own, good neighbours are rare: keep them.
    by_pair = bool(shop and changeovers and shop.smooth and 3 * shop.most_families > model.n)
    scans = by_pair and not waits
    runs, longest = chance(0.9 if scans else 0.25), 13 if scans else 4
    table["own"], table["other"] = (longest + 1) ** (runs * rng.units(2 * count).reshape(2, -1))
    table["other"] *= chance(0.1 if scans else 0.55)
    table["hinted"] = chance(0.05 if scans else 0.1 if changeovers else 0.25)
    table["elsewhere"] = chance(0.5) & (model.m > 1)
    table["scans"] = scans
    if changeovers and not by_pair:
        table["whole_runs"] = chance(0.4)
        table["to_family"] = to_family = chance(0.4)
        table["own"][to_family], table["other"][to_family] = 1, chance(0.3)[to_family]
    if waits:
        table["style"] = np.where(chance(0.3), PACKED, np.where(chance(0.5), LOOSE, IN_PLACE))
    return table
