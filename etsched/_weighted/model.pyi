from numpy.typing import ArrayLike

from .._core.arrays import Floats, Order
from .._core.interface import Model, View
from .shop.tables import Shop

class WeightedModel(Model):
    shop: Shop | None
    m: int
    due: View
    alpha: View
    beta: View
    whole_times: bool
    chosen: bool
    due_date_weight: float
    total_beta: float
    mean_length: float
    mean_weight: float
    def __init__(
        self,
        processing: ArrayLike,
        release: ArrayLike,
        due: ArrayLike | None,
        alpha: ArrayLike,
        beta: ArrayLike,
        due_date_weight: float,
        whole: bool,
        blur: float = 0,
        shop: Shop | None = None,
        /,
    ) -> None: ...
    lap: float
    promised: Floats
    has_subsets: bool
    def subset(self, jobs: Order) -> WeightedModel: ...
    def partial_costs(self, orders: Order, gamma: float | None) -> Floats: ...
    def charges(self, order: Order, lateness: Floats) -> Floats: ...
    def profiles(self) -> Floats: ...
