"""A scenario being put together from an old file, in which every value remembers where it stood."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from naadsm.errors import InputError, InputWarning
from naadsm.population import Population
from naadsm.scenario import Scenario, limits
from naadsm.scenario.building import build_scenario
from naadsm.scenario.problems import KeyPath, Problem, ScenarioError, dotted, listing

Table = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Located:
    """A value and its place in the file. The value is None if it has been refused already."""

    value: Any
    place: str = field(compare=False)


@dataclass(frozen=True, slots=True)
class Named:
    """A distribution or chart that the file has a name for. It is defined once, where it is first used."""

    section: str
    name: str = field(compare=False)
    definition: Located


def listed_types(by_type: Mapping[str, Table]) -> Table | None:
    """A section that is on for these types only."""
    return {"only_listed": True, "by_type": by_type} if by_type else None


def listed_pairs(by_pair: Mapping[tuple[str, str], Any]) -> Table | None:
    """A section that is on for these (source, recipient) pairs only."""
    nested: dict[str, Table] = {}
    for (source, recipient), rule in by_pair.items():
        nested.setdefault(source, {})[recipient] = rule
    return {"only_listed": True, "by_pair": nested} if nested else None


class Draft:
    """Collects every fault and doubt of one file, so that they are reported together."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = os.fspath(path)
        self._faults: dict[tuple[str, str], None] = {}
        self._doubts: dict[str, dict[str, None]] = {}

    def refuse(self, place: str, message: str) -> Located:
        """Note a fault. Returns what to use in place of the value."""
        self._faults[place, message] = None
        return Located(None, place)

    def warn(self, place: str, message: str) -> None:
        """Note a doubt. The same doubt at several places becomes one warning."""
        self._doubts.setdefault(message, {})[place] = None

    def finish(self, tables: Table, *, population: Population) -> Scenario:
        """Validate the tables, then raise every fault or else give every warning."""
        plain = _Plain(tables)
        try:
            scenario = build_scenario(plain.tables, population=population)
        except ScenarioError as error:
            for problem in [problem for problem in error.problems if not plain.explains(problem)] or (
                [] if self._faults else error.problems
            ):
                self.refuse(plain.place_of(problem.path), problem.message)
        if self._faults:
            raise InputError(listing([self._line(place, message) for place, message in self._faults]))
        for message, (first, *others) in self._doubts.items():
            more = f" (and {len(others):,} more like it)" if others else ""
            warnings.warn(self._line(first + more, message), InputWarning, stacklevel=3)
        return scenario

    def _line(self, place: str, message: str) -> str:
        return f"{self.path}, {place}: {message}" if place else f"{self.path}: {message}"


class _Plain:
    """The tables without their places and None values, and the way back from a key to its place."""

    def __init__(self, tables: Table) -> None:
        self._places: dict[KeyPath, str] = {}
        self._refused: list[KeyPath] = []
        self._definitions: dict[str, Table] = {"distributions": {}, "charts": {}}
        self._names: dict[int, str] = {}
        self.tables: Table = {**self._strip(tables, ()), **self._definitions}

    def _strip(self, value: Any, path: KeyPath) -> Any:
        if isinstance(value, Located):
            self._places[path] = value.place
            if value.value is None:
                self._refused.append(path)
            return self._strip(value.value, path)
        if isinstance(value, Named):
            if id(value) not in self._names:
                self._names[id(value)] = self._define(value)
            return self._names[id(value)]
        if isinstance(value, dict):
            items = ((key, self._strip(item, (*path, key))) for key, item in value.items())
            return {key: item for key, item in items if item is not None}
        if isinstance(value, list):
            return [self._strip(item, (*path, index)) for index, item in enumerate(value)]
        return value

    def _define(self, named: Named) -> str:
        """Old files can use one name for different things, so later ones get a number."""
        definitions, stem = self._definitions[named.section], named.name[: limits.LONGEST_NAME - 10]
        name, number = stem, 1
        while definitions.setdefault(name, named.definition.value) != named.definition.value:
            number += 1
            name = f"{stem} ({number})"
        self._places.setdefault((named.section, name), named.definition.place)
        return name

    def place_of(self, path: KeyPath) -> str:
        for length in range(len(path), 0, -1):
            if path[:length] in self._places:
                return f"{self._places[path[:length]]}, {dotted(path[length:])}".removesuffix(", ")
        return dotted(path)

    def explains(self, problem: Problem) -> bool:
        """Whether a problem is only the gap that a refused value left."""
        if problem.missing:
            return any(path[-1] == problem.missing for path in self._refused)
        return any(path[: len(problem.path)] == problem.path for path in self._refused)
