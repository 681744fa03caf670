"""Checks the arguments of a simulation, so that the core can trust them."""

from __future__ import annotations

import numbers
import secrets
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from naadsm.errors import InputError
from naadsm.population import Population

Units: TypeAlias = ArrayLike | Iterable[int] | Iterable[str]

LARGEST_SEED = 2**64 - 1
LARGEST_COUNT = 2**31 - 1


class PositionError(InputError, IndexError):
    """A position lies outside the population."""


def whole_number(value: object, name: str, *, least: int, most: int = LARGEST_COUNT) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not least <= int(value) <= most:
        raise InputError(f"{name} is {value!r}. Give a whole number from {least:,} to {most:,}.")
    return int(value)


def seed_or_new(seed: object) -> int:
    return secrets.randbits(32) if seed is None else whole_number(seed, "seed", least=0, most=LARGEST_SEED)


def positions_of(units: Units, population: Population) -> NDArray[np.int32]:
    """From positions, IDs, or a mask over the population."""
    given: NDArray[Any] = np.asarray(units)
    if given.dtype == object and isinstance(units, Iterable):
        given = np.asarray(list(units))
    if given.size == 0 and given.dtype != bool:
        return np.empty(0, np.int32)
    if given.dtype == bool:
        if given.shape != (len(population),):
            raise InputError(f"The mask has shape {given.shape}. Give one value for each of {len(population):,} units.")
        return np.flatnonzero(given).astype(np.int32)
    if given.ndim > 1 or given.dtype.kind not in "iuUT":
        raise InputError(
            f"The units are given as {given.dtype} in {given.ndim} dimensions. "
            "Give positions (whole numbers), IDs (text), or a true/false value for each unit."
        )
    given = given.ravel()
    if given.dtype.kind in "UT":
        return np.array(population.positions(given.tolist()), np.int32)
    outside = given[(given < 0) | (given >= len(population))]
    if len(outside):
        raise PositionError(
            f"There is no unit at position {outside[0]}: positions run from 0 to {len(population) - 1}. "
            "To choose units by ID, give the IDs as text."
        )
    return given.astype(np.int32)
