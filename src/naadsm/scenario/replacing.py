"""Changing a scenario at dotted paths. Only the tables along each path are validated again."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import Any

from naadsm.errors import InputError
from naadsm.scenario.base import Model
from naadsm.scenario.problems import KeyPath, Problem, ScenarioError, dotted, shown

_PART = re.compile(r"""\s*(?:"((?:[^"\\]|\\.)*)"|'([^']*)'|([^."'\s][^.]*?))\s*(\.|\Z)""")


def split_path(path: str) -> tuple[str, ...]:
    """The parts of a dotted path. A part that holds a dot goes in quotes."""
    parts, position, more = [], 0, "."
    while more:
        match = _PART.match(path, position) if isinstance(path, str) else None
        if match is None:
            raise InputError(f"{shown(path)} is not a dotted path, such as vaccination.rings.0.radius_km.")
        escaped, literal, bare, more = match.groups()
        try:
            parts.append(json.loads(f'"{escaped}"') if escaped is not None else literal or bare or "")
        except ValueError:
            raise InputError(f"{shown(path)} has a bad escape. Put the name in single quotes.") from None
        position = match.end()
    return tuple(parts)


def changed(model: Model, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The model's values with the changes made, in order. None removes what is at a path."""
    if not isinstance(changes, Mapping):
        raise InputError(f'changes must be a dictionary such as {{"run.max_days": 100}}, not {shown(changes)}.')
    values = {name: model.__dict__[name] for name in type(model).model_fields}
    for path, value in changes.items():
        values = _with(values, split_path(path), value, ())
    return values


def _with(node: Any, path: tuple[str, ...], value: Any, above: KeyPath) -> Any:
    if not path:
        return value
    key, rest = path[0], path[1:]
    removing = value is None and not rest
    if isinstance(node, list | tuple):
        items = list(node)
        adding = not removing and key == str(len(items))
        if not adding and not (key.isdecimal() and len(key) < 10 and int(key) < len(items)):
            have = f"its items are numbered 0 to {len(items) - 1}" if items else "it is empty"
            raise ScenarioError([Problem(above, f"has no item {shown(key)}: {have}.")])
        index = int(key)
        items[index : index + 1] = [] if removing else [_with((*items, None)[index], rest, value, (*above, index))]
        return items
    if isinstance(node, Model):
        table = {name: item for name, item in node.__dict__.items() if item is not None}
    elif node is None or isinstance(node, Mapping):
        if node is None and key == "0" and above[-1] in ("rings", "triggers", "index_cases"):
            return _with([], path, value, above)
        table = dict(node or {})
    else:
        remedy = "Replace it whole."
        if isinstance(node, str):
            remedy = f"Replace it whole, or change its definition under {dotted(['distributions', node])} or charts."
        raise ScenarioError([Problem(above, f"is {shown(node)}, which has no part {shown(key)}. {remedy}")])
    if removing:
        if key not in table:
            table[key] = None  # harmless for a key that was not given, and validation names a misspelt one
        else:
            del table[key]
    else:
        table[key] = _with(table.get(key), rest, value, (*above, key))
    return table
