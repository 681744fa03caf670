"""Finding what a scenario says for each type or pair, noting every problem on the way."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar, cast

from naadsm.scenario.base import settings_of
from naadsm.scenario.charts import Points
from naadsm.scenario.distributions import Distribution, Fixed, bounds, simplified
from naadsm.scenario.layers import Layer, Section
from naadsm.scenario.problems import KeyPath, Problem, dotted, quoted, shown, some_of, suggestion
from naadsm.scenario.resolved import Pair

R = TypeVar("R")
Stack = tuple[tuple[KeyPath, Layer], ...]  # the layers that apply, most specific first

_ANY_CHART: Points = ((0.0, 0.0),)


@functools.lru_cache(maxsize=1024)
def _fixed(value: float) -> Distribution:
    return Fixed(value=value)


class _Made(NamedTuple):
    """The rules of a section, what they were made from, and the keys that making them met and used."""

    section: Section
    make: Callable[[View], Any]
    flags: Sequence[bool] | None
    rules: Any
    layers: list[tuple[KeyPath, Layer]]
    used: set[KeyPath]


class Lookup:
    """A scenario's types and named definitions. After a problem it returns placeholders, so that all are found."""

    def __init__(
        self,
        production_types: Sequence[str],
        *,
        distributions: Mapping[str, Distribution | float],
        charts: Mapping[str, Points | float],
    ) -> None:
        self.names = tuple(production_types)
        self.positions = {name: position for position, name in enumerate(self.names)}
        self.distributions, self.charts = distributions, charts
        self.missing: dict[tuple[KeyPath, str], list[str]] = {}
        self.used: set[KeyPath] = set()
        self._layers: list[tuple[KeyPath, Layer]] = []
        self._problems: list[Problem] = []
        self._made: dict[KeyPath, _Made] = {}
        self._inherited: Mapping[KeyPath, _Made] = {}

    def inherit(self, earlier: Lookup) -> None:
        """Take over a valid scenario's rules, which are slow to make, wherever they still hold."""
        if (self.names, self.distributions, self.charts) == (earlier.names, earlier.distributions, earlier.charts):
            self._inherited = earlier._made

    def complain(
        self, path: KeyPath, message: str, *, missing: str | None = None, refers_to: str | None = None
    ) -> None:
        self._problems.append(Problem(path, message, missing, refers_to))

    def problems(self) -> list[Problem]:
        missing = [
            Problem(
                path,
                f"{key} is missing for {some_of(subjects)}. Give it in [{dotted(path)}] or in an override, "
                "or leave those out with enabled = false or only_listed = true.",
                missing=key,
            )
            for (path, key), subjects in self.missing.items()
        ]
        return [*self._problems, *missing]

    def unused(self, along: Iterable[KeyPath] | None = None) -> list[KeyPath]:
        """Keys that are given in a section that is on, but that apply to no type or pair."""
        met = None if along is None else {path[: end + 1] for path in along for end in range(len(path))}
        layers = [(path, layer) for path, layer in self._layers if met is None or path in met]
        keys = ((path, key, layer) for path, layer in layers for key in settings_of(type(layer)))
        said = [(*path, key) for path, key, layer in keys if layer.__dict__[key] is not None]
        return [path for path in said if path not in self.used and (met is None or path in met)]

    def types(self, path: KeyPath, names: Iterable[str] | None) -> tuple[int, ...]:
        """The positions of the listed types; of all types for None."""
        if names is None:
            return tuple(range(len(self.names)))
        return tuple(self.positions[name] for index, name in enumerate(names) if self._knows((*path, index), name))

    def ranks(self, path: KeyPath, order: Sequence[str]) -> list[int]:
        ranks = {position: rank for rank, position in enumerate(self.types(path, order))}
        return [ranks.get(position, len(ranks)) for position in range(len(self.names))]

    def _knows(self, path: KeyPath, name: str) -> bool:
        if name not in self.positions:
            self.complain(
                path,
                f"the population has no production type {quoted(name)}. {suggestion(name, self.names)} "
                "A type without units must be listed in production_types.",
                refers_to="production_types",
            )
        return name in self.positions

    def _overrides(self, path: KeyPath, table: Mapping[str, Any]) -> dict[str, tuple[KeyPath, Any]]:
        return {name: ((*path, name), item) for name, item in table.items() if self._knows((*path, name), name)}

    def distribution(self, path: KeyPath, value: Distribution | float | str) -> Distribution:
        if isinstance(value, str):
            if value not in self.distributions:
                remedy = suggestion(value, self.distributions)
                self.complain(
                    path, f"[distributions] has no {shown(value)}. {remedy}{_unquote(value)}", refers_to="distributions"
                )
            value = self.distributions.get(value, 0.0)
        return _fixed(value) if isinstance(value, float | int) else simplified(value)

    def chart(self, path: KeyPath, value: Points | float | str, *, highest: float, remedy: str = "") -> Points:
        """The points of a chart whose y must be from 0 to `highest`."""
        name = value if isinstance(value, str) else None
        if isinstance(value, str):
            if value not in self.charts:
                self.complain(
                    path,
                    f"[charts] has no {shown(value)}. {suggestion(value, self.charts)}{_unquote(value)}",
                    refers_to="charts",
                )
            value = self.charts.get(value, _ANY_CHART)
        points = value if isinstance(value, tuple) else ((0.0, value),)
        for _, y in points:
            if not 0 <= y <= highest:
                hint = (
                    f" If these are percentages, divide them by 100.{remedy}" if highest == 1 and 1 < y <= 100 else ""
                )
                which = "" if name is None else f" (chart {shown(name)})"
                self.complain(path, f"values must be from 0 to {highest:,.0f}, not {y:g}{which}.{hint}")
                return _ANY_CHART
        return points

    def per_type(self, path: KeyPath, section: Section | None, make: Callable[[View], R]) -> list[R | None]:
        """A rule for each type, or None where the section is off."""
        if section is None:
            return [None] * len(self.names)
        return list(self._rules(path, section, make, None, afresh=lambda: self._make_types(path, section, make)))

    def _make_types(self, path: KeyPath, section: Section, make: Callable[[View], R]) -> list[R | None]:
        overrides = self._overrides((*path, "by_type"), section.__dict__["by_type"])
        if section.enabled is not False:
            self._layers += [(path, section), *overrides.values()]
        rules = _Rules(self, path, section, make)
        return [rules.get((overrides[name],) if name in overrides else (), quoted(name)) for name in self.names]

    def per_pair(
        self,
        path: KeyPath,
        section: Section | None,
        make: Callable[[View], R],
        *,
        flags: Sequence[bool] | None = None,
    ) -> dict[Pair, R]:
        """A rule for each pair that is on. `flags` are facts about each source type that `make` needs."""
        if section is None:
            return {}
        return self._rules(path, section, make, flags, afresh=lambda: self._make_pairs(path, section, make, flags))

    def _rules(
        self,
        path: KeyPath,
        section: Section,
        make: Callable[[View], Any],
        flags: Sequence[bool] | None,
        *,
        afresh: Callable[[], R],
    ) -> R:
        # A closure is a new object each time, so rules that depend on what it has captured are never inherited.
        made = self._inherited.get(path)
        if made and made.section is section and made.make is make and made.flags == flags:
            self._layers += made.layers
            self.used |= made.used
        else:
            known_layers, known_keys = len(self._layers), set(self.used)
            rules = afresh()
            made = _Made(section, make, flags, rules, self._layers[known_layers:], self.used - known_keys)
        self._made[path] = made
        return cast(R, made.rules)

    def _make_pairs(
        self, path: KeyPath, section: Section, make: Callable[[View], R], flags: Sequence[bool] | None
    ) -> dict[Pair, R]:
        sources, recipients, pairs = (
            self._overrides((*path, key), section.__dict__[key]) for key in ("by_source", "by_recipient", "by_pair")
        )
        inner = {name: self._overrides(*entry) for name, entry in pairs.items()}
        if section.enabled is not False:
            tables = (sources, recipients, *inner.values())
            self._layers += [(path, section), *(layer for table in tables for layer in table.values())]
        rules, found, labels = _Rules(self, path, section, make), {}, [quoted(name) for name in self.names]
        for (source, one), (recipient, other) in itertools.product(enumerate(self.names), repeat=2):
            layers = (inner[one].get(other) if one in inner else None, sources.get(one), recipients.get(other))
            subject = f"{labels[source]} to {labels[recipient]}"
            rule = rules.get(tuple(filter(None, layers)), subject, flag=bool(flags and flags[source]))
            if rule is not None:
                found[source, recipient] = rule
        return found


def without_effect(key: KeyPath) -> Problem:
    """The warning for one of `Lookup.unused`."""
    causes = {
        "infection_probability": ", or its source has a prevalence chart, which takes its place in direct contact",
        "max_distance_km": ", or has exponential decay",
    }
    cause = causes.get(str(key[-1]), "")
    return Problem(key, f"has no effect: every type or pair that it is for overrides it or is switched off{cause}.")


def _unquote(name: str) -> str:
    return " Write a number without quotes." if name.strip().replace(".", "").replace(",", "").isdigit() else ""


class _Rules:
    """The rules of one section. Types or pairs with the same overrides share one."""

    def __init__(self, lookup: Lookup, path: KeyPath, section: Section, make: Callable[[View], Any]) -> None:
        self.lookup, self.path, self.section, self.make = lookup, path, section, make
        self.made: dict[tuple[int, ...], tuple[Any, list[str]]] = {}

    def get(self, overrides: Stack, subject: str, *, flag: bool = False) -> Any:
        key = (flag, *map(id, overrides))
        if key not in self.made:
            view = View(self.lookup, (*overrides, (self.path, self.section)), flag=flag)
            self.made[key] = (self.make(view) if self._is_on(overrides) else None, view.missing)
        rule, missing = self.made[key]
        for name in missing:
            self.lookup.missing.setdefault((self.path, name), []).append(subject)
        return rule

    def _is_on(self, overrides: Stack) -> bool:
        if self.section.enabled is False or (self.section.only_listed and not overrides):
            return False
        return next((layer.enabled for _, layer in overrides if layer.enabled is not None), True)


class View:
    """A section as one type or pair sees it."""

    def __init__(self, lookup: Lookup, stack: Stack, *, flag: bool) -> None:
        self.lookup, self.stack, self.flag = lookup, stack, flag
        self.missing: list[str] = []

    def find(self, key: str, *, needed: bool = False) -> tuple[KeyPath, Any]:
        """Where a key is given, and its value. One that is needed and missing is noted, and 0."""
        for path, layer in self.stack:
            if (value := layer.__dict__[key]) is not None:
                self.lookup.used.add((*path, key))
                return (*path, key), value
        setting = settings_of(type(layer))[key]
        if needed or setting["needed"]:
            self.missing.append(key)
            return (*path, key), 0
        return (*path, key), setting["fallback"]

    def value(self, key: str, *, needed: bool = False) -> Any:
        return self.find(key, needed=needed)[1]

    def item(self, key: str, item: str) -> float:
        """From a key that holds a number or a table of them. An override's table changes only what it lists."""
        for path, layer in self.stack:
            value = layer.__dict__[key]
            if (value := value.get(item) if isinstance(value, Mapping) else value) is not None:
                self.lookup.used.add((*path, key))
                return float(value)
        return float(settings_of(type(layer))[key]["fallback"])

    def distribution(self, key: str) -> Distribution:
        return self.lookup.distribution(*self.find(key))

    def distance(self, key: str) -> Distribution:
        path, value = self.find(key)
        distribution = self.lookup.distribution(path, value)
        if float("-inf") < (lowest := bounds(distribution)[0]) < 0:
            self.lookup.complain(path, f"a distance cannot be negative, but this one starts at {lowest:g}.")
        return distribution

    def chart(self, key: str, *, highest: float, remedy: str = "") -> Points:
        return self.lookup.chart(*self.find(key), highest=highest, remedy=remedy)

    def optional_chart(self, key: str, *, highest: float) -> Points | None:
        return None if self.value(key) is False else self.chart(key, highest=highest)
