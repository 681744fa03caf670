"""The kinds of plain value in a scenario, each with its check and its JSON Schema."""

from __future__ import annotations

import numbers
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, NoReturn, TypeVar

import numpy as np
from pydantic_core import CoreSchema, core_schema

from naadsm.scenario import limits
from naadsm.scenario.problems import Problem, ScenarioError, shown, suggestion

V = TypeVar("V")

TRACES = ("direct_forward", "direct_back", "indirect_forward", "indirect_back")


class FrozenDict(dict[str, V]):
    """A table that cannot be changed in place."""

    def _refuse(self, *arguments: object, **keywords: object) -> NoReturn:
        raise TypeError("a scenario cannot be changed in place; use scenario.replace({...})")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


class Kind:
    """An annotation that checks a field. Plain functions build far faster than pydantic's unions, and word errors."""

    def check(self, value: Any) -> Any:
        """The value to store. Raises ValueError, or ScenarioError with paths below this value."""
        raise NotImplementedError

    def json_schema(self) -> dict[str, Any]:
        raise NotImplementedError

    def describe(self) -> str:
        """What is allowed, in words."""
        raise NotImplementedError

    def refuse(self, value: object, remedy: str = "") -> NoReturn:
        raise ValueError(f"must be {self.describe()}, not {shown(value)}. {remedy}".strip())

    def __get_pydantic_core_schema__(self, source: object, handler: object) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self.check)


def is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def is_list(value: object) -> bool:
    return isinstance(value, list | tuple | range) or (isinstance(value, np.ndarray) and value.ndim > 0)


def check_each(items: Sequence[tuple[Any, Kind, Any]]) -> list[Any]:
    """Check (key, kind, value) triples, and report the problems of all of them together."""
    checked, problems = [], list[Problem]()
    for key, kind, value in items:
        try:
            checked.append(kind.check(value))
        except ScenarioError as error:
            problems += [problem._replace(path=(key, *problem.path)) for problem in error.problems]
        except ValueError as error:
            problems.append(Problem((key,), str(error)))
    if problems:
        raise ScenarioError(problems)
    return checked


def _bound(number: float) -> str:
    return f"{number:,}" if isinstance(number, int) else f"{number:g}"


class Number(Kind):
    def __init__(self, low: float, high: float = limits.LARGEST_NUMBER, *, whole: bool = False) -> None:
        self.low, self.high, self.whole = low, high, whole

    def check(self, value: Any) -> float:
        if type(value) is not float and not is_number(value):
            self.refuse(value, "Write it without quotes, with a decimal point." if isinstance(value, str) else "")
        if not self.low <= value <= self.high:  # NaN fails too
            percentage = (self.low, self.high) == (0, 1) and 1 < value <= 100
            self.refuse(value, f"If that is a percentage, write {value / 100:g}." if percentage else "")
        if not self.whole:
            return float(value) + 0.0  # turns -0.0 into 0.0
        if value != int(value):
            self.refuse(value)
        return int(value)

    def json_schema(self) -> dict[str, Any]:
        return {"type": "integer" if self.whole else "number", "minimum": self.low, "maximum": self.high}

    def describe(self) -> str:
        return f"a {'whole ' * self.whole}number from {_bound(self.low)} to {_bound(self.high)}"


class Boolean(Kind):
    def check(self, value: Any) -> bool:
        if not isinstance(value, bool | np.bool_):
            self.refuse(value)
        return bool(value)

    def json_schema(self) -> dict[str, Any]:
        return {"type": "boolean"}

    def describe(self) -> str:
        return "true or false"


class Text(Kind):
    def __init__(self, *, name: bool = False) -> None:
        self.name = name

    def check(self, value: Any) -> str:
        if not isinstance(value, str):
            self.refuse(value, "Put it in quotes." if is_number(value) else "")
        if self.name and not 0 < len(value) <= limits.LONGEST_NAME:
            raise ValueError(
                f"a name must have 1 to {limits.LONGEST_NAME} characters; {shown(value)} has {len(value)}."
            )
        try:
            value.encode()
        except UnicodeEncodeError:
            raise ValueError(f"{value[:60]!a} is not valid Unicode text.") from None
        return str(value)

    def json_schema(self) -> dict[str, Any]:
        return {"type": "string"}

    def describe(self) -> str:
        return "a name" if self.name else "text"


class OneOf(Kind):
    def __init__(self, *choices: str) -> None:
        self.choices = choices

    def check(self, value: Any) -> str:
        word = value.strip().lower() if isinstance(value, str) else None
        if word is None or word not in self.choices:
            raise ValueError(f"{shown(value)} is not a valid choice. {suggestion(value, self.choices)}")
        return word

    def json_schema(self) -> dict[str, Any]:
        return {"enum": list(self.choices)}

    def describe(self) -> str:
        return "one of " + ", ".join(f'"{choice}"' for choice in self.choices)


class ListOf(Kind):
    """A list, stored as a tuple. Where the items are words, one word alone is a list of one."""

    def __init__(self, item: Kind, *, most: int = limits.MOST_POINTS, unique: bool = False) -> None:
        self.item, self.most, self.unique = item, most, unique

    def check(self, value: Any) -> tuple[Any, ...]:
        if isinstance(value, str) and isinstance(self.item, Text | OneOf):
            value = [value]
        if not is_list(value):
            self.refuse(value, "Head each entry with double brackets: [[...]]." if isinstance(value, dict) else "")
        if len(value) > self.most:
            raise ValueError(f"has {len(value):,} items; the limit is {self.most:,}.")
        items = tuple(check_each([(index, self.item, item) for index, item in enumerate(value)]))
        if self.unique and len(set(items)) < len(items):
            seen = set()
            for item in items:
                if item in seen:
                    raise ValueError(f"lists {shown(item)} twice. Remove one.")
                seen.add(item)
        return items

    def json_schema(self) -> dict[str, Any]:
        item = self.item.json_schema()
        schema = {"type": "array", "items": item, "maxItems": self.most, "uniqueItems": self.unique}
        return {"anyOf": [schema, item]} if isinstance(self.item, Text | OneOf) else schema

    def describe(self) -> str:
        return f"a list, each item {self.item.describe()}"


class TableOf(Kind):
    """A table whose keys are the user's names, or some fixed words."""

    def __init__(self, item: Kind, *, key: Kind | None = None) -> None:
        self.item, self.key = item, key or Text(name=True)

    def check(self, value: Any) -> FrozenDict[Any]:
        if not isinstance(value, Mapping):
            self.refuse(value)
        parts = [part for key, item in value.items() for part in ((key, self.key, key), (key, self.item, item))]
        checked = check_each(parts)
        return FrozenDict(zip(checked[::2], checked[1::2], strict=True))

    def json_schema(self) -> dict[str, Any]:
        keys = self.key.json_schema()
        return {"type": "object", "propertyNames": keys, "additionalProperties": self.item.json_schema()}

    def describe(self) -> str:
        return f"a table of names, each with {self.item.describe()}"


class NumberOrTable(Kind):
    """One number for all, or a number for each of several."""

    def __init__(self, number: Number, *, key: Kind | None = None) -> None:
        self.number, self.table = number, TableOf(number, key=key)

    def check(self, value: Any) -> Any:
        return (self.table if isinstance(value, Mapping) else self.number).check(value)

    def json_schema(self) -> dict[str, Any]:
        return {"anyOf": [self.number.json_schema(), self.table.json_schema()]}

    def describe(self) -> str:
        return f"{self.number.describe()}, or a table of them"


class OrFalse(Kind):
    """TOML has no null, so `false` takes away what a default gives."""

    def __init__(self, kind: Kind) -> None:
        self.kind = kind

    def check(self, value: Any) -> Any:
        return False if value is False else self.kind.check(value)

    def json_schema(self) -> dict[str, Any]:
        return {"anyOf": [self.kind.json_schema(), {"const": False}]}

    def describe(self) -> str:
        return f"{self.kind.describe()}, or false"


REAL = Number(-limits.LARGEST_NUMBER)
TYPE_NAMES = ListOf(Text(name=True), most=limits.MOST_TYPES, unique=True)

Real = Annotated[float, REAL]
NotNegative = Annotated[float, Number(0)]
Positive = Annotated[float, Number(limits.SMALLEST_POSITIVE)]
Probability = Annotated[float, Number(0, 1)]
Multiplier = Annotated[float, Number(0, limits.LARGEST_MULTIPLIER)]
Radius = Annotated[float, Number(0, limits.LARGEST_RADIUS_KM)]
Days = Annotated[int, Number(0, limits.MOST_DAYS, whole=True)]
Count = Annotated[int, Number(0, limits.MOST_UNITS, whole=True)]
Switch = Annotated[bool, Boolean()]
TypeNames = Annotated[tuple[str, ...], TYPE_NAMES]
Traces = Annotated[tuple[str, ...], ListOf(OneOf(*TRACES), unique=True)]
