"""A scenario as TOML text, laid out as a person would write it."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator, Mapping
from typing import Any

import tomli_w

from naadsm.scenario import Area, Distribution, Scenario
from naadsm.scenario.base import Model, given, to_data
from naadsm.scenario.problems import KeyPath, dotted

FORMAT_VERSION = 1

_WIDTH = 120
_FIRST_KEYS = ("kind", "enabled", "only_listed", "radius_km")


def scenario_toml(scenario: Scenario, *, population: str) -> str:
    """Text that reads back as an equal scenario, given the population at this relative path."""
    values = {"format_version": FORMAT_VERSION, **_parameters(scenario)}
    values["population"] = population
    if scenario.production_types == scenario.population.production_types:
        del values["production_types"]
    return "\n".join(_table((), values)).lstrip("\n") + "\n"


def parameters_digest(scenario: Scenario) -> str:
    """A fingerprint of all that results depend on, other than the population, the seed and their number."""
    values = to_data(_parameters(scenario))
    values["run"] = [scenario.run.max_days, scenario.run.stop]
    values["zones"] = list(values.get("zones", {}).items())  # their order ranks zones of equal radius
    for key in ("name", "description", "adsm"):
        values.pop(key, None)
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()


def _parameters(scenario: Scenario) -> dict[str, Any]:
    return given(scenario) | {"population": None}


def _is_table(value: object) -> bool:
    """Whether a value gets a header, or else stands on its key's line."""
    if isinstance(value, tuple):
        return bool(value) and isinstance(value[0], Model)
    if isinstance(value, Mapping):
        return any(_is_table(item) or isinstance(item, Mapping) for item in value.values())
    return isinstance(value, Model) and not isinstance(value, Distribution | Area)


def _table(path: KeyPath, table: Model | Mapping[str, Any], *, entry: bool = False) -> Iterator[str]:
    values = dict(table) if isinstance(table, Mapping) else given(table)
    if isinstance(table, Model):
        values = {key: values[key] for key in _FIRST_KEYS if key in values} | values
    tables = {
        key: value for key, value in values.items() if _is_table(value) or (not path and isinstance(value, Mapping))
    }
    if path and (entry or not tables or len(tables) < len(values)):
        yield from ("", f"[[{dotted(path)}]]" if entry else f"[{dotted(path)}]")
    for key, value in values.items():
        if key not in tables:
            yield _assignment(dotted([key]), to_data(value))
    for key, value in tables.items():
        for item in value if isinstance(value, tuple) else [value]:
            yield from _table((*path, key), item, entry=isinstance(value, tuple))


def _assignment(key: str, value: Any) -> str:
    if isinstance(value, str) and "\n" in value and "\r" not in value:
        return key + tomli_w.dumps({"_": value}, multiline_strings=True)[1:-1]
    return f"{key} = {_value(value, room=_WIDTH - len(key) - 3)}"


def _value(value: Any, *, room: int) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, dict):
        pairs = ", ".join(f"{dotted([key])} = {_value(item, room=room - 40)}" for key, item in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if not isinstance(value, list):
        return tomli_w.dumps({"_": value})[4:-1]
    items = [_value(item, room=_WIDTH) for item in value]
    if not items or sum(len(item) + 2 for item in items) <= room:
        return f"[{', '.join(items)}]"
    lines = ["   "]
    for item in items:
        if len(lines[-1]) + len(item) + 2 > _WIDTH and lines[-1].strip():
            lines.append("   ")
        lines[-1] += f" {item},"
    return "\n".join(["[", *lines, "]"])
