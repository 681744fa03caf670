import numpy as np
from numpy.typing import NDArray

from .engine import Engine

def draws(
    engine: Engine, distribution: int, count: int, *, seed: int = 0, whole_days: bool = False
) -> NDArray[np.float64]: ...
def recipients(
    engine: Engine,
    sources: NDArray[np.int32],
    *,
    route: int,
    recipient_type: int,
    km: NDArray[np.float64],
    picks: NDArray[np.float64],
) -> NDArray[np.int32]: ...
