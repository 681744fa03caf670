"""Turning coded NumPy columns into DataFrames."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from naadsm.population.population import id_text
from naadsm.simulation.records import NEVER, Columns

if TYPE_CHECKING:
    import pandas as pd

    from naadsm.results.parts import Recording


def join(pieces: Iterable[Columns]) -> Columns:
    """Tables with the same columns, one below the other."""
    listed = list(pieces)
    return {name: np.concatenate([piece[name] for piece in listed]) for name in listed[0]}


def cross(keys: Columns, **sizes: int) -> Columns:
    """Each row of `keys` with each combination of some codes, the last varying fastest."""
    grid = np.indices((len(next(iter(keys.values()))), *sizes.values()), np.int32).reshape(len(sizes) + 1, -1)
    return {name: values[grid[0]] for name, values in keys.items()} | dict(zip(sizes, grid[1:], strict=True))


def frame(columns: Mapping[str, Any], **labels: Sequence[str]) -> pd.DataFrame:
    """The columns named in `labels` hold codes, and become categorical; NEVER becomes missing."""
    import pandas as pd

    return pd.DataFrame(
        {
            name: pd.Categorical.from_codes(values, pd.Index(labels[name])) if name in labels else values
            for name, values in columns.items()
        }
    )


def unit_ids(recording: Recording, units: NDArray[Any]) -> NDArray[np.object_]:
    """Users' own IDs; None for NEVER."""
    ids = np.array(id_text(recording.scenario.population).take(np.maximum(units, 0)).tolist(), dtype=object)
    ids[units == NEVER] = None
    return ids


def unit_types(recording: Recording, units: NDArray[Any]) -> NDArray[Any]:
    """Codes that suit the scenario's types, which begin with the population's; NEVER for NEVER."""
    return np.where(units == NEVER, NEVER, recording.scenario.population.type_codes[units])


def describe_units(recording: Recording, units: NDArray[Any]) -> Columns:
    population = recording.scenario.population
    return {
        "unit_id": unit_ids(recording, units),
        "production_type": unit_types(recording, units),
        "size": population.sizes[units].astype(np.int64),
        "lat": population.lat[units],
        "lon": population.lon[units],
    }
