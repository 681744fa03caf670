"""Numbers as text for people to read. The stored tables keep every digit."""

from __future__ import annotations

import math


def number_text(value: float, *, signed: bool = False) -> str:
    if math.isnan(value):
        return "-"
    decimals = 0 if abs(value) >= 1000 else 1 if abs(value) >= 10 else 2
    text = f"{value:{'+' if signed and value else ''},.{decimals}f}"
    if decimals and 0 < abs(value) < 0.01:
        return f"{value:{'+' if signed else ''}.2g}"
    return text.rstrip("0").rstrip(".") if decimals else text


def interval_text(low: float, high: float, *, signed: bool = False) -> str:
    return "-" if math.isnan(low) else f"{number_text(low, signed=signed)} to {number_text(high, signed=signed)}"


def chance_text(share: float) -> str:
    """A sample never shows that something is certain."""
    if share < 0.01 or share > 0.99:
        return "<1%" if share < 0.5 else ">99%"
    return f"{share:.0%}" if share >= 0 else "-"


def count_text(count: int, noun: str = "iteration") -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
