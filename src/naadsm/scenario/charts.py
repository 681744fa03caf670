"""Charts: straight lines between points, level beyond both ends."""

from __future__ import annotations

import itertools
from typing import Annotated, Any

from naadsm.scenario import limits
from naadsm.scenario.problems import shown
from naadsm.scenario.values import REAL, Kind, ListOf, OrFalse, is_list, is_number

Points = tuple[tuple[float, float], ...]


class _Point(Kind):
    def check(self, value: Any) -> tuple[float, float]:
        if not is_list(value) or len(value) != 2:
            raise ValueError(f"each point must be two numbers, [x, y]; this is {shown(value)} of another form.")
        return REAL.check(value[0]), REAL.check(value[1])

    def json_schema(self) -> dict[str, Any]:
        return {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 2}

    def describe(self) -> str:
        return "[x, y]"


class PointList(ListOf):
    def __init__(self) -> None:
        super().__init__(_Point(), most=limits.MOST_POINTS)

    def check(self, value: Any) -> Points:
        points = super().check(value)
        if not points:
            raise ValueError("needs at least one point, [x, y].")
        for (before, _), (after, _) in itertools.pairwise(points):
            if after - before < limits.SMALLEST_POSITIVE:
                raise ValueError(
                    f"x must rise from point to point, but {after:g} follows {before:g}. "
                    "Sort the points; write a step with two neighbouring x values."
                )
        return points

    def describe(self) -> str:
        return "a list of [x, y] points"


class ChartKind(Kind):
    """Points, a number for a flat chart, or the name of a chart. The range of y depends on its use."""

    def __init__(self, *, names: bool = True) -> None:
        self.names, self.points = names, PointList()

    def check(self, value: Any) -> Points | float | str:
        if is_number(value):
            return REAL.check(value)
        if isinstance(value, str) and self.names:
            return value
        if not is_list(value):
            self.refuse(value)
        return self.points.check(value)

    def json_schema(self) -> dict[str, Any]:
        return {"anyOf": [{"type": "number"}, self.points.json_schema(), *[{"type": "string"}] * self.names]}

    def describe(self) -> str:
        return f"a chart (a number{', a name' * self.names} or [[x, y], ...])"


Chart = Annotated[Points | float | str, ChartKind()]
ChartOrFalse = Annotated[Points | float | str | bool, OrFalse(ChartKind())]
