"""The ways to give a drawn value: a number, a name, a table with a `kind`, or a SciPy distribution."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any

from naadsm.scenario.base import build
from naadsm.scenario.distributions import DISTRIBUTIONS, Distribution
from naadsm.scenario.values import Kind, Number, OneOf, OrFalse, check_each, is_number

_FAMILIES = OneOf(*DISTRIBUTIONS)
_FIXED_VALUE = Number(0)


class DistributionKind(Kind):
    def __init__(self, *, names: bool = True) -> None:
        self.names = names

    def check(self, value: Any) -> Distribution | float | str:
        if is_number(value):
            return _FIXED_VALUE.check(value)
        if type(value) in DISTRIBUTIONS.values() or (isinstance(value, str) and self.names):
            return value  # type: ignore[no-any-return]
        if isinstance(value, Mapping):
            if "kind" not in value:
                raise ValueError('a distribution needs a kind, as in { kind = "gamma", shape = 2, scale = 1.5 }.')
            (kind,) = check_each([("kind", _FAMILIES, value["kind"])])
            return build(DISTRIBUTIONS[kind], dict(value))
        if type(value).__module__.startswith("scipy.stats"):
            from naadsm.scenario.equivalents import from_scipy

            return from_scipy(value)
        self.refuse(value)

    def json_schema(self) -> dict[str, Any]:
        table = {"$ref": "#/$defs/distribution"}
        return {"anyOf": [_FIXED_VALUE.json_schema(), table, *[{"type": "string"}] * self.names]}

    def describe(self) -> str:
        return f"a distribution (a number{', a name' * self.names} or {{ kind = ... }})"


Drawn = Annotated[Distribution | float | str, DistributionKind()]
DrawnOrFalse = Annotated[Distribution | float | str | bool, OrFalse(DistributionKind())]
