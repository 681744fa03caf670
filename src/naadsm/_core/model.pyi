from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .landscape import Landscape

# The fields of a struct in model.pxd or sampling.pxd.
_Struct: TypeAlias = Mapping[str, object]

class Model:
    def __init__(
        self,
        landscape: Landscape,
        *,
        settings: _Struct,
        distributions: Sequence[_Struct],
        charts: Sequence[Sequence[tuple[float, float]]],
        types: Sequence[_Struct],
        contacts: Sequence[_Struct],
        airborne: Mapping[tuple[int, int], _Struct],
        rings: Mapping[tuple[int, int], _Struct],
        zone_radii: Sequence[float],
        zone_effects: Sequence[_Struct],
        triggers: Sequence[_Struct],
        starts: NDArray[np.int32],
        index_draws: Sequence[_Struct],
    ) -> None: ...
    @property
    def landscape(self) -> Landscape: ...
