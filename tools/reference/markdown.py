"""Pieces of Markdown."""

from __future__ import annotations

from collections.abc import Iterable


def table(header: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    names = list(header)
    lines = (names, ["---"] * len(names), *rows)
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in lines)


def code(*names: str | None) -> str:
    return ", ".join(f"`{name}`" for name in names if name)


def one_line(text: str | None) -> str:
    return " ".join((text or "").split())
