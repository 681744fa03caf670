import numpy as np
from numpy.typing import NDArray

class Landscape:
    def __init__(
        self,
        *,
        x: NDArray[np.float64],
        y: NDArray[np.float64],
        x_scales: NDArray[np.float64] | None,
        types: NDArray[np.int32],
        sizes: NDArray[np.int32],
        size_factors: NDArray[np.float64],
    ) -> None: ...
