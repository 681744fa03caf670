"""Saying each thing once: what types or pairs share becomes a default, and what recurs gets a name."""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from naadsm.scenario.base import Model, build, given, kind_of, settings_of
from naadsm.scenario.charts import ChartKind
from naadsm.scenario.distributions import Distribution, Fixed
from naadsm.scenario.drawn import DistributionKind
from naadsm.scenario.layers import Layer, Section
from naadsm.scenario.lookup import Lookup, View
from naadsm.scenario.problems import KeyPath
from naadsm.scenario.scenario import Scenario
from naadsm.scenario.values import TRACES, FrozenDict, NumberOrTable, OrFalse

Subject = tuple[str, ...]  # a type, or a pair
Tagged = tuple[type, Hashable]  # a value with its type, so that false differs from 0

# Where a valid scenario lacks these keys it does not use them, so a default does no harm.
_IGNORED_WHERE_ABSENT = ("infection_probability", "max_distance_km")
_OVERRIDE_TABLES = ("by_type", "by_source", "by_recipient", "by_pair")


def tidied(scenario: Scenario) -> Scenario:
    """A scenario that gives the same results, in as few words as simple rules can find."""
    tidier = _Tidier(scenario)
    tables = tidier.tables((), scenario)
    return build(Scenario, tables | tidier.name_what_recurs(), context=scenario)


class _Tidier:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.types = scenario.production_types
        self.lookup = Lookup(self.types, distributions=scenario.distributions, charts=scenario.charts)
        # Every place that holds a distribution or chart: the table, the key, and the name that it would get.
        self.uses: dict[str, list[tuple[dict[str, Any], str, str]]] = {"distributions": [], "charts": []}

    def tables(self, path: KeyPath, value: Any) -> Any:
        if isinstance(value, Section):
            return self._section(path, value)
        if path == ("zones",):
            return {name: self._section(("zones", name), zone) for name, zone in value.items()}
        if isinstance(value, Model) and len(path) < 2:
            return {key: self.tables((*path, key), item) for key, item in given(value).items()}
        return value

    def _section(self, path: KeyPath, section: Section) -> dict[str, Any]:
        keys = settings_of(type(section))
        table = {key: item for key, item in given(section).items() if key not in (*keys, *_OVERRIDE_TABLES)}
        table.pop("only_listed", None)
        places: dict[KeyPath, dict[str, Any]] = defaultdict(dict, {(): table})
        everyone, said = self._subjects(path, section)
        sparse = section.enabled is not False and len(said) * 2 < len(everyone)
        if sparse:
            table["only_listed"] = True
            places |= {_own_place(subject): {} for subject in said}
        elif section.enabled is not False:
            switches = {subject: _tagged(subject in said) for subject in everyone}
            for place, value in _exceptions(switches, _tagged(True), grouping=True).items():
                places[place]["enabled"] = value[1]
        for key, setting in keys.items():
            values = {subject: _tagged(row[key]) for subject, row in said.items()}
            if key in _IGNORED_WHERE_ABSENT:
                values = {subject: value for subject, value in values.items() if value[1] is not None}
            for place, value in _placed(values, _tagged(setting["fallback"]), grouping=not sparse).items():
                places[place][key] = value[1]
        for place, entries in places.items():
            self._note_uses(path, type(section), entries)
            if place:
                _table_at(table, place[:-1])[place[-1]] = entries
        return table

    def _subjects(self, path: KeyPath, section: Section) -> tuple[list[Subject], dict[Subject, dict[str, Any]]]:
        """All types or pairs, and the value of every key for those that are on."""
        if "by_type" in section.__dict__:
            rows = self.lookup.per_type(path, section, self._row)
            everyone: list[Subject] = [(name,) for name in self.types]
            return everyone, {subject: row for subject, row in zip(everyone, rows, strict=True) if row is not None}
        pairs = self.lookup.per_pair(path, section, self._row)
        said = {tuple(self.types[position] for position in pair): row for pair, row in pairs.items()}
        return list(itertools.product(self.types, repeat=2)), said

    def _row(self, view: View) -> dict[str, Any]:
        model, row = type(view.stack[-1][1]), {}
        for key in settings_of(model):
            value = view.value(key)
            if isinstance(kind_of(model, key), NumberOrTable) and isinstance(value, Mapping):
                items = view.value("after_traces") if key == "multiplier" else self.scenario.zones
                numbers = FrozenDict({item: view.item(key, item) for item in items})
                value = numbers if len({*numbers.values()}) > 1 else next(iter(numbers.values()), 0.0)
            row[key] = _plainest(value)
        return row

    def _note_uses(self, path: KeyPath, model: type[Layer], table: dict[str, Any]) -> None:
        for key in table:
            kind = kind_of(model, key)
            kind = kind.kind if isinstance(kind, OrFalse) else kind
            if isinstance(kind, DistributionKind | ChartKind):
                name = f"{path[-1]}_{key}" if len(path) == 2 and path[0] != "zones" else key
                self.uses["charts" if isinstance(kind, ChartKind) else "distributions"].append((table, key, name))

    def name_what_recurs(self) -> dict[str, dict[str, Any]]:
        """Name each distribution or chart that is still given twice. Names that nothing uses are dropped."""
        named: dict[str, dict[str, Any]] = {}
        for group, uses in self.uses.items():
            old = getattr(self.scenario, group)
            named[group] = {table[key]: old[table[key]] for table, key, _ in uses if isinstance(table[key], str)}
            counts = Counter(table[key] for table, key, _ in uses if isinstance(table[key], Distribution | tuple))
            names: dict[Any, str] = {}
            for table, key, stem in uses:
                if counts[value := table[key]] > 1:
                    if value not in names:
                        names[value] = next(name for name in _numbered(stem) if name not in named[group])
                        named[group][names[value]] = value
                    table[key] = names[value]
        return named


def _numbered(stem: str) -> Iterator[str]:
    return itertools.chain([stem], (f"{stem}_{number}" for number in itertools.count(2)))


def _plainest(value: Any) -> Any:
    if isinstance(value, Fixed) and value.value >= 0:
        return value.value
    if isinstance(value, tuple) and len(value) == 1 and isinstance(value[0], tuple) and value[0][0] == 0:
        return value[0][1]
    if isinstance(value, list | tuple) and all(item in TRACES for item in value):
        return tuple(trace for trace in TRACES if trace in value)
    return value


def _tagged(value: Any) -> Tagged:
    value = _plainest(value)
    return type(value), value


def _commonest(values: Iterable[Tagged]) -> tuple[Tagged, int]:
    return Counter(values).most_common(1)[0]


def _own_place(subject: Subject) -> KeyPath:
    return ("by_type" if len(subject) == 1 else "by_pair", *subject)


def _table_at(table: dict[Any, Any], place: Sequence[object]) -> dict[Any, Any]:
    for part in place:
        table = table.setdefault(part, {})
    return table


def _placed(values: Mapping[Subject, Tagged], fallback: Tagged, *, grouping: bool) -> dict[KeyPath, Tagged]:
    """The fewest entries that give each subject its value of one key. The empty place is the default."""
    plans = [_exceptions(values, fallback, grouping=grouping)]
    # A subject without a value could not override a default.
    if values and all(value[1] is not None for value in values.values()):
        default, _ = _commonest(values.values())
        plans.append({(): default, **_exceptions(values, default, grouping=grouping)})
    if len(values) == 1 and fallback not in values.values():
        return plans[-1]
    return min(plans, key=len)


def _exceptions(values: Mapping[Subject, Tagged], default: Tagged, *, grouping: bool) -> dict[KeyPath, Tagged]:
    """The overrides needed with this default. Those of pairs may be grouped by source or by recipient."""
    plans = [{_own_place(subject): value for subject, value in values.items() if value != default}]
    for side, table in enumerate(["by_source", "by_recipient"] if grouping else []):
        groups: dict[str, dict[Subject, Tagged]] = defaultdict(dict)
        for subject, value in values.items():
            if len(subject) == 2:
                groups[subject[side]][subject] = value
        plan: dict[KeyPath, Tagged] = {}
        for name, group in groups.items():
            shared, count = _commonest(group.values())
            complete = all(value[1] is not None for value in group.values())
            if complete and count > 1 + sum(value == default for value in group.values()):
                plan[table, name] = shared
            else:
                shared = default
            plan |= {_own_place(subject): value for subject, value in group.items() if value != shared}
        plans += [plan] if groups else []
    return min(plans, key=len)
