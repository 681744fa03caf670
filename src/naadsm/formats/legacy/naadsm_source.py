"""The modules of a NAADSM scenario, and the production types and traces that each applies to."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import Any, TypeVar

from naadsm.formats.legacy.naadsm_elements import Element
from naadsm.formats.legacy.type_names import matching
from naadsm.population import Population
from naadsm.scenario.problems import quoted, suggestion

Key = TypeVar("Key")

_TYPE_ATTRIBUTES = ("production-type", "from-production-type", "to-production-type")
_ROUTES = {"direct": "direct", "indirect": "indirect"}
_DIRECTIONS = {"out": "forward", "in": "back"}


class Source:
    """The modules beside their population, whose spelling of a type is the one that is kept."""

    def __init__(self, models: Element, population: Population) -> None:
        self.models, self.draft = models, models.draft
        self.types = list(population.production_types)
        self._with_units = population.production_types
        self._lists: dict[str, list[str]] = {}
        # All names are collected first, since a module that names none applies to every one.
        for module in models.children:
            for text in filter(None, (module.attributes.get(name, "").strip() for name in _TYPE_ATTRIBUTES)):
                if text not in self._lists:
                    self._lists[text] = self._split(module, text)

    def _split(self, module: Element, text: str) -> list[str]:
        """A comma separates two names, unless it is part of the name of a type with units."""
        parts, names = text.split(","), []
        longest = max(name.count(",") for name in self._with_units) + 1
        while parts:
            runs = ((count, matching(",".join(parts[:count]), self._with_units)) for count in range(longest, 0, -1))
            count, name = next(((count, name) for count, name in runs if name), (1, None))
            if name or parts[0].strip():
                names.append(name or self._without_units(module, parts[0].strip()))
            del parts[:count]
        return list(dict.fromkeys(names))

    def _without_units(self, module: Element, name: str) -> str:
        if known := matching(name, self.types):
            return known
        hint = suggestion(name, self._with_units).replace("Choose from", "It has")
        module.warn(f"the population has no units of type {quoted(name)}. {hint}")
        self.types.append(name)
        return name

    def modules(self, *tags: str) -> list[Element]:
        return self.models.all(*tags)

    def types_of(self, module: Element, attribute: str = "production-type") -> list[str]:
        return self._lists.get(module.attribute(attribute)) or self.types

    def pairs_of(self, module: Element) -> list[tuple[str, str]]:
        sources, recipients = (self.types_of(module, f"{end}-production-type") for end in ("from", "to"))
        return list(itertools.product(sources, recipients))


def routes_of(module: Element, *, needed: bool = False) -> list[str]:
    return module.choices("contact-type", _ROUTES, needed=needed)


def directions_of(module: Element) -> list[str]:
    return module.choices("direction", _DIRECTIONS)


def traces_of(module: Element) -> list[str]:
    return [f"{route}_{direction}" for route in routes_of(module) for direction in directions_of(module)]


def assign(module: Element, table: dict[Key, Any], keys: Iterable[Key], value: Any, *, what: str) -> None:
    """Give each key a value. A later module replaces an earlier one, but not in silence."""
    for key in keys:
        if table.get(key, value) != value:
            module.warn(f"replaces the {what} that an earlier element gives.")
        table[key] = value


def type_keys(root: Element) -> dict[int, str]:
    """The numbers that NAADSM's population CSV can use for the types."""
    named = [element.attributes for element in root.descendants() if "production-type" in element.attributes]
    if any(attributes["production-type"].strip().isdecimal() for attributes in named):
        return {}  # A number in the population is then a name.
    return {
        int(key): attributes["production-type"].strip()
        for attributes in named
        if (key := attributes.get("production-type-id", "").strip()).isdecimal()
    }
