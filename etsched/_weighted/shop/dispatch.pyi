from numpy.typing import ArrayLike

from ..._core.arrays import Floats, Order
from ..._core.interface import View
from .tables import Shop

def assign(shop: Shop, jobs: ArrayLike) -> Order: ...
def dispatch(shop: Shop, wanted: Floats, shortest: View, thrift: float, choice: int) -> Order: ...
