from ..._core.arrays import Floats
from ..._core.monitor import Monitor

def grid_prices(monitor: Monitor) -> tuple[Floats, Floats]: ...
