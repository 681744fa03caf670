"""Matching the production types of an old scenario to those of its population."""

from __future__ import annotations

import unicodedata
from collections.abc import Collection, Iterable

from naadsm.formats.legacy.draft import Draft
from naadsm.population import Population
from naadsm.scenario.problems import quoted, some_of


def folded(name: str) -> str:
    """A name without the differences that people do not see or mean."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def matching(name: str, names: Collection[str]) -> str | None:
    """The name itself if it is there, else the only one that differs from it just in case or blanks."""
    if name in names:
        return name
    alike = [other for other in names if folded(other) == folded(name)]
    return alike[0] if len(alike) == 1 else None


def listed(names: Iterable[str]) -> str:
    return some_of([quoted(name) for name in names])


def warn_of_types_without_disease(draft: Draft, population: Population, with_disease: Collection[str]) -> None:
    if left_out := [name for name in population.production_types if name not in with_disease]:
        message = f"no disease periods are given for {listed(left_out)}, so infection never changes those units."
        draft.warn("", message)
