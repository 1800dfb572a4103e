import numpy as np
from numpy.typing import NDArray

from ..._core.arrays import Floats
from ..._core.monitor import Monitor

class Labels:
    def __init__(
        self,
        monitor: Monitor,
        before: NDArray[np.uint64],
        outlook: tuple[Floats, Floats, Floats] | None,
        memory: float,
    ) -> None: ...
    def exhaust(self, most: float, work: float) -> bool: ...
