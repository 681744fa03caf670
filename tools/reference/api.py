"""The public Python names, with their signatures and docstrings."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import naadsm
from naadsm.report.plots import Plots
from naadsm.scenario import Distribution
from naadsm.simulation.views import Known, Truth
from tools.reference.markdown import one_line

# Objects that callers are handed, and never make.
_HANDED_OUT = {"Results.plot": Plots, "Simulation.known": Known, "Simulation.truth": Truth}
_NOT_CONSTRUCTED = ("Results", "Iteration", "IterationError", "InputError", "InputWarning", "Scenario")
_ORDER = ("load", "read_population", "run", "compare", "sweep", "open_results", "Scenario", "Population", "Results")


def _call(name: str, function: Any) -> str:
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return f"{name}{inspect.Signature(bare)}"


def _members(prefix: str, owner: type) -> Iterator[tuple[str, Any]]:
    for name, member in vars(owner).items():
        if name.startswith(("_", "model_")):
            continue
        if isinstance(member, property | cached_property):
            yield f"{prefix}.{name}", member
        elif isinstance(member, staticmethod) or inspect.isfunction(member):
            yield _call(f"{prefix}.{name}", getattr(owner, name)), getattr(owner, name)
        if f"{prefix}.{name}" in _HANDED_OUT:
            yield from _members(f"{prefix}.{name}", _HANDED_OUT[f"{prefix}.{name}"])


def entries() -> Iterator[tuple[str, Any, list[tuple[str, Any]]]]:
    """Each public name as it is called, the object, and the same for its members."""
    for name in dict.fromkeys([*_ORDER, *(name for name in naadsm.__all__ if name != "__version__")]):
        value = getattr(naadsm, name)
        members = list(_members(name, value)) if inspect.isclass(value) else []
        yield name if name in _NOT_CONSTRUCTED else _call(name, value), value, members
    yield "scenario.Distribution", Distribution, list(_members("Distribution", Distribution))


def _prose(value: Any) -> str:
    text, *sections = re.split(r"^(Args|Returns|Raises):\n", inspect.getdoc(value) or "", flags=re.MULTILINE)
    parts = [text.strip()]
    for heading, body in zip(sections[::2], sections[1::2], strict=True):
        items = re.findall(r"^    (\w+): (.*(?:\n        .*)*)", body, re.MULTILINE)
        start = "Raises " * (heading == "Raises")
        listed = "\n".join(f"- {start}`{name}`: {one_line(meaning)}" for name, meaning in items)
        parts.append(f"Returns: {one_line(body)}" if heading == "Returns" else listed)
    return "\n\n".join(parts)


def page() -> str:
    parts = [
        "# Python API",
        "Everything here is in `naadsm`, and keeps working in later releases. So do the classes in `naadsm.scenario`,\n"
        "which the [scenario reference](scenario.md) lists. All other modules are internal.",
    ]
    for call, value, members in entries():
        parts += [f"## {call.partition('(')[0]}", *[f"`{call}`"] * ("(" in call), _prose(value)]
        for member_call, member in members:
            parts += [f"**`{member_call}`**", _prose(member)]
    return "\n\n".join(parts) + "\n"
