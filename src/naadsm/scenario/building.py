"""A scenario from plain tables, with as many of its problems as can be found at once."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from typing import Any

from naadsm.population import Population
from naadsm.scenario.base import build
from naadsm.scenario.problems import KeyPath, Problem, ScenarioError
from naadsm.scenario.scenario import Scenario

# Taking out a bad value can leave its table incomplete, which is taken out in turn.
_MOST_ROUNDS = 8


def build_scenario(tables: Mapping[str, Any], *, population: Population) -> Scenario:
    """Raises ScenarioError.

    Names and missing keys can be checked only once all values are well formed. So after a failure, the
    faulty values are taken out of a copy, and the rest is checked again.
    """
    try:
        return build(Scenario, {**tables, "population": population})
    except ScenarioError as error:
        first = problems = error.problems
    rest, removed, found = copy.deepcopy(dict(tables)), list[KeyPath](), list(first)
    for _ in range(_MOST_ROUNDS):
        removed += [_remove(rest, problem.path) for problem in problems]
        rest.setdefault("disease", {"enabled": False})
        try:
            build(Scenario, {**rest, "population": population})
            break
        except ScenarioError as error:
            problems = error.problems
        found += [problem for problem in problems if not _follows_from(problem, removed)]
    raise ScenarioError(found)


def problems_without_population(tables: Mapping[str, Any]) -> list[Problem]:
    """What is wrong with single values, for when the population cannot be read."""
    try:
        build(Scenario, tables)
    except ScenarioError as error:
        return [problem for problem in error.problems if problem.missing != "population"]
    return []


def _remove(tables: dict[str, Any], path: KeyPath) -> KeyPath:
    """Take out the deepest key on the path. List items stay, so that the others keep their numbers."""
    node: Any = tables
    holder, depth = None, 0
    for index, part in enumerate(path):
        if isinstance(node, dict) and part in node:
            holder, depth = node, index + 1
        elif not (isinstance(node, list) and isinstance(part, int)):
            return path
        node = node[part]
    if holder is not None:
        del holder[path[depth - 1]]
    return path[:depth]


def _follows_from(problem: Problem, removed: list[KeyPath]) -> bool:
    """Whether a problem may be just the result of what was taken out."""
    sections = {path[0] for path in removed if path}
    if any(path[: len(problem.path)] == problem.path or problem.path[: len(path)] == path for path in removed if path):
        return True
    if problem.missing == "infection_probability":
        return "disease" in sections
    if problem.path[-1:] == ("reason_order",):
        return "destruction" in sections
    return problem.refers_to in sections
