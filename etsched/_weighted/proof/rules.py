import numpy as np
from numpy.typing import NDArray

from ..model import WeightedModel


def twins(model: WeightedModel) -> NDArray[np.bool_]:
    """Entry (j, i) says that job i comes before j and is like it in everything."""
    rows = model.profiles()
    return np.tril((rows[:, None] == rows).all(axis=2), -1)
