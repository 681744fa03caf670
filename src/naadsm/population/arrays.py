"""Turning a caller's arrays, lists and single values into columns that can be checked."""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from naadsm.errors import InputError
from naadsm.population.columns import Coded, Columns, Extra, Numbers, check_unit_count, checked_columns
from naadsm.population.problems import Problems, shown
from naadsm.population.text_column import TextColumn

_ARGUMENTS = {"id": "ids", "production_type": "production_types", "size": "sizes", "initial_state": "states"}


def argument_problems() -> Problems:
    """A collector that calls fields what `Population` calls its arguments."""
    return Problems("The population", labels=_ARGUMENTS)


def columns_from_arrays(
    *,
    production_types: ArrayLike,
    sizes: ArrayLike,
    lat: ArrayLike,
    lon: ArrayLike,
    ids: ArrayLike | None,
    states: ArrayLike,
    days_in_state: ArrayLike | None,
    days_left_in_state: ArrayLike | None,
    extra: Mapping[str, ArrayLike] | None,
    type_codes: ArrayLike | None,
) -> Columns:
    """Check and copy the arguments of `Population`."""
    problems = argument_problems()
    per_unit = (lat, lon, sizes, ids, production_types if type_codes is None else type_codes, states)
    count = next((len(array) for array in map(as_array, per_unit) if array.ndim), 1)
    check_unit_count(count, problems.source)
    if extra is not None and not hasattr(extra, "items"):
        raise InputError(f"extra is {shown(extra)}. Give a mapping from column names to values.")

    def numbers_of(values: ArrayLike | None, field: str) -> Numbers:
        return as_numbers(one_per_unit(values, _ARGUMENTS.get(field, field), count), field, problems)

    if type_codes is None:
        types = as_coded(one_per_unit(production_types, "production_types", count))
    else:
        types = _given_codes(one_per_unit(type_codes, "type_codes", count), production_types)
    return checked_columns(
        problems,
        ids=None if ids is None else as_text(one_per_unit(ids, "ids", count)),
        types=types,
        sizes=numbers_of(sizes, "size"),
        lat=numbers_of(lat, "lat"),
        lon=numbers_of(lon, "lon"),
        states=as_coded(one_per_unit(states, "states", count)),
        days_in_state=numbers_of(days_in_state, "days_in_state"),
        days_left_in_state=numbers_of(days_left_in_state, "days_left_in_state"),
        extra={
            name: as_extra(one_per_unit(values, f"extra[{name!r}]", count))
            for name, values in ({} if extra is None else extra).items()
        },
    )


def as_array(values: Any) -> NDArray[Any]:
    """An array of the values as they are: NumPy would make text of the numbers in a mixed list."""
    if isinstance(values, np.ma.MaskedArray):
        return np.array(values.tolist(), dtype=object)
    return np.asarray(values) if hasattr(values, "__array__") else np.array(values, dtype=object)


def one_per_unit(values: Any, name: str, count: int) -> NDArray[Any]:
    """An array of `count` values; a single value is repeated."""
    array = as_array(values)
    if array.ndim == 0:
        value = array.item()
        if hasattr(value, "__iter__") and not isinstance(value, str | bytes):
            raise InputError(f"{name} is a {type(value).__name__}. Give a list or an array, or one value for all.")
        return np.broadcast_to(np.asarray(value), count)
    if array.shape != (count,):
        found = f"{len(array):,} values" if array.ndim == 1 else f"the shape {array.shape}"
        raise InputError(f"{name} has {found}, but there are {count:,} units. Give one per unit, or one for all.")
    return array


def as_numbers(array: NDArray[Any], field: str, problems: Problems) -> Numbers:
    """Numbers, with NaN for what is missing or is no number."""
    if array.dtype.kind in "iuf":
        return array
    if array.strides == (0,) and array[0] is None:
        return np.full(len(array), np.nan)
    values = array.tolist()
    if not set(map(type, values)) <= {int, float}:
        wrong = [at for at, value in enumerate(values) if not (_is_number(value) or is_missing(value))]
        problems.add(field, wrong, array.__getitem__, "is not a number")
        values = [value if _is_number(value) else math.nan for value in values]
    try:
        return np.array(values, np.float64)
    except OverflowError:
        return np.array([math.inf if abs(value) > 1e300 else value for value in values], np.float64)


def as_text(array: NDArray[Any]) -> TextColumn:
    """Each value as text."""
    if array.dtype.kind in "iu":
        return TextColumn.from_integers(array)
    return TextColumn.from_strings([value if type(value) is str else text_of(value) for value in array.tolist()])


def as_coded(array: NDArray[Any]) -> Coded:
    """The distinct values as text, and which of them each unit has."""
    if array.strides == (0,):
        return Coded(np.zeros(len(array), np.int32), [text_of(array[0])])
    if array.dtype.kind in "iuf":
        distinct, codes = np.unique(array, return_inverse=True)
        return Coded(codes, [text_of(value) for value in distinct.tolist()])
    names: dict[str, int] = {}
    texts = (value if type(value) is str else text_of(value) for value in array.tolist())
    return Coded(np.fromiter((names.setdefault(text, len(names)) for text in texts), np.int32, len(array)), list(names))


def as_extra(array: NDArray[Any]) -> Extra:
    """Booleans, whole numbers or floats if all the values are such, and otherwise text."""
    if array.dtype.kind == "O":
        values = array.tolist()
        if all(isinstance(value, bool | np.bool_) for value in values):
            return array.astype(np.bool_)
        if all(_is_number(value) and isinstance(value, numbers.Integral) for value in values):
            return array.astype(np.int64) if all(-(2**63) <= value < 2**63 for value in values) else as_text(array)
        if any(map(_is_number, values)) and all(_is_number(value) or is_missing(value) for value in values):
            return np.array([value if _is_number(value) else math.nan for value in values], np.float64)
    if array.dtype.kind in "bif" or (array.dtype.kind == "u" and array.max() < 2**63):
        return array
    return as_text(array.astype(str) if array.dtype.kind in "mM" else array)


def text_of(value: Any) -> str:
    """A value as a table shows it: nothing if it is missing, and no decimals if it is a whole number."""
    if is_missing(value):
        return ""
    if isinstance(value, bytes):
        return value.decode("utf-8", "replace")
    if isinstance(value, float | np.floating) and float(value).is_integer() and abs(float(value)) < 2**53:
        return str(int(value))
    return str(value)


def is_missing(value: Any) -> bool:
    """Whether this is None, NaN, or one of pandas's missing values."""
    if isinstance(value, float | np.floating):
        return math.isnan(value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Number) and not isinstance(value, bool | complex | np.complexfloating)


def _given_codes(codes: NDArray[Any], production_types: ArrayLike) -> Coded:
    names = [text_of(name) for name in np.atleast_1d(as_array(production_types)).tolist()]
    if codes.dtype.kind == "O" and all(isinstance(code, numbers.Integral) for code in codes.tolist()):
        codes = np.array(codes.tolist())
    if codes.dtype.kind not in "iu" or codes.min() < 0 or codes.max() >= len(names):
        raise InputError(f"type_codes must be positions in production_types: whole numbers from 0 to {len(names) - 1}.")
    return Coded(codes, names)


def checked_number(value: Any, name: str, *, low: float, high: float = math.inf) -> float:
    """A single finite number within these bounds."""
    if not (_is_number(value) and low <= value <= high and abs(value) < 1e300):
        allowed = f"of at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        raise InputError(f"{name} is {shown(value)}. Give a number {allowed}.")
    return float(value)


def checked_integer(value: Any, name: str, *, low: int, high: int | None = None) -> int:
    """A single whole number within these bounds."""
    is_whole = _is_number(value) and (isinstance(value, numbers.Integral) or float(value).is_integer())
    if not is_whole or value < low or (high is not None and value > high):
        allowed = f"of at least {low}" if high is None else f"from {low} to {high:,}"
        raise InputError(f"{name} is {shown(value)}. Give a whole number {allowed}.")
    return int(value)
