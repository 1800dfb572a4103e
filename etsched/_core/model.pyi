from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

def frozen(values: ArrayLike, dtype: DTypeLike = ...) -> NDArray[Any]: ...
def start_times(
    processing: NDArray[np.float64], release: NDArray[np.float64], head: int
) -> NDArray[np.float64]: ...

class Model:
    n: int
    head: int
    early: int
    alpha: float
    beta: float
    gamma: float
    exact: bool
    last_release: float
    total_processing: float
    dearest: float
    processing: memoryview
    release: memoryview
    by_release: memoryview
    by_length: memoryview
    head_weight: memoryview
    delay_weight: memoryview
    length_weight: memoryview
    def __init__(
        self,
        processing: ArrayLike,
        release: ArrayLike,
        alpha: float,
        beta: float,
        gamma: float,
        whole: bool,
    ) -> None: ...
    def cutoff(self, cost: float) -> float: ...
    def rounded_down(self, step: float) -> Model: ...
    def cost(self, order: NDArray[np.intp], repeats: int = ...) -> float: ...
    def costs(self, orders: NDArray[Any]) -> NDArray[np.float64]: ...
