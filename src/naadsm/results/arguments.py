"""Checks of what users pass to the methods of `Results`."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Iterable
from numbers import Integral, Real

from naadsm.errors import InputError

Names = str | Iterable[str] | None


def choice(name: object, choices: Collection[str], *, what: str) -> str:
    if isinstance(name, str) and name in choices:
        return name
    close = difflib.get_close_matches(str(name), choices, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise InputError(f"{what}: {name!r} is not known.{hint} The choices are: {', '.join(choices)}.")


def choices(names: Names, allowed: Collection[str], *, what: str) -> list[str]:
    """One name or several, without repeats; none for None."""
    if names is None:
        return []
    listed = [names] if isinstance(names, str) or not isinstance(names, Iterable) else names
    return list(dict.fromkeys(choice(name, allowed, what=what) for name in listed))


def whole_number(value: object, *, what: str, least: int, most: int | None = None) -> int:
    """A value taken from a row of a DataFrame is often a float, so 7.0 is 7."""
    whole = isinstance(value, Integral) or (isinstance(value, Real) and float(value).is_integer())
    if whole and not isinstance(value, bool):
        number: int = int(value)  # type: ignore[call-overload]
        if least <= number and (most is None or number <= most):
            return number
    limits = f"of at least {least}" if most is None else f"from {least} to {most}"
    raise InputError(f"{what} is {value!r}. Give a whole number {limits}.")


def percentile_names(percentiles: float | Iterable[float]) -> dict[str, float]:
    """The column for each percentile: p5, p97.5 and so on."""
    listed = list(percentiles) if isinstance(percentiles, Iterable) else [percentiles]
    for percentile in listed:
        if not (isinstance(percentile, Real) and 0 <= float(percentile) <= 100):
            raise InputError(f"percentiles: {percentile!r} is not a number from 0 to 100. The median is 50.")
    return {f"p{float(percentile):g}": float(percentile) for percentile in listed}
