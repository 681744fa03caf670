"""What every part of an ADSM database refers to: production types, distributions and charts."""

from __future__ import annotations

from functools import cached_property

from naadsm.formats.legacy import curves
from naadsm.formats.legacy.adsm_tables import Database, Row
from naadsm.formats.legacy.draft import Located, Table
from naadsm.formats.legacy.type_names import matching
from naadsm.population import Population
from naadsm.scenario.problems import quoted, shown, suggestion

_RANGE = {"min": "min", "max": "max"}
_PEAK = {"min": "min", "mode": "mode", "max": "max"}
_SHAPE_AND_SCALE = {"shape": "alpha", "scale": "beta"}
# By equation_type: the kind of distribution, and the column of each parameter.
_EQUATIONS: dict[str, tuple[str, dict[str, str]]] = {
    "Fixed Value": ("fixed", {"value": "mode"}),
    "Uniform": ("uniform", _RANGE),
    "Triangular": ("triangular", _PEAK),
    "Gaussian": ("gaussian", {"mean": "mean", "standard_deviation": "std_dev"}),
    "Inverse Gaussian": ("inverse_gaussian", {"mean": "mean", "shape": "shape"}),
    "Lognormal": ("lognormal", {"mean": "mean", "standard_deviation": "std_dev"}),
    "Beta": ("beta", {"alpha": "alpha", "beta": "alpha2", **_RANGE}),
    "BetaPERT": ("beta_pert", _PEAK),
    "Gamma": ("gamma", _SHAPE_AND_SCALE),
    "Weibull": ("weibull", _SHAPE_AND_SCALE),
    "Exponential": ("exponential", {"mean": "mean"}),
    "Pearson 5": ("pearson5", _SHAPE_AND_SCALE),
    "Logistic": ("logistic", {"location": "location", "scale": "scale"}),
    "LogLogistic": ("log_logistic", {"location": "location", "scale": "scale", "shape": "shape"}),
    "Pareto": ("pareto", {"shape": "theta", "scale": "a"}),
    "Poisson": ("poisson", {"mean": "mean"}),
    "Bernoulli": ("bernoulli", {"probability": "p"}),
    "Binomial": ("binomial", {"trials": "s", "probability": "p"}),
    "Negative Binomial": ("negative_binomial", {"successes": "s", "probability": "p"}),
    "Discrete Uniform": ("discrete_uniform", _RANGE),
    "Hypergeometric": ("hypergeometric", {"drawn": "n", "marked": "d", "total": "m"}),
    "Piecewise": ("piecewise", {}),
    "Histogram": ("histogram", {}),
}


class Source:
    """A database beside its population. Definitions are read only when used, so unused ones can be incomplete."""

    def __init__(self, database: Database, population: Population) -> None:
        self.database, self.draft = database, database.draft
        self._definitions: dict[Row, object] = {}
        self._types: dict[Row, str] = {}
        rows = database.rows("productiontype")
        # A population from another file may spell a type in another case.
        unclaimed = set(population.production_types) - {row.name for row in rows}
        for row in rows:
            name = row.name if row.name in population.production_types else matching(row.name, unclaimed) or row.name
            unclaimed.discard(name)
            if name in self._types.values():
                self.draft.refuse(row.place("name"), "another type has the same name. Rename one of them.")
            self._types[row] = name
        self.types = list(dict.fromkeys(self._types.values()))

    def type_of(self, row: Row, column: str = "production_type_id") -> str | None:
        type_row = row.follow(column, "productiontype", needed=True)
        return None if type_row is None else self._types[type_row]

    def assigned(self, assignments: str, column: str, table: str) -> dict[str, Row]:
        """The row that each type is given, for the types that are given one."""
        found: dict[str, Row] = {}
        for assignment in self.database.rows(assignments):
            row = assignment.follow(column, table)
            if row and (name := self.type_of(assignment)) and found.setdefault(name, row) is not row:
                self.draft.refuse(assignment.place(), f"{quoted(name)} has another row already. Delete one of them.")
        return {name: found[name] for name in self.types if name in found}

    def linked(self, row: Row, link: str) -> list[Row]:
        """The rows of a link table that belong to a row."""
        return [each for each in self.database.rows(f"{row.table}_{link}") if each.cell(f"{row.table}_id") == row.id]

    def linked_types(self, row: Row, link: str) -> list[str]:
        names = {self.type_of(each, "productiontype_id") for each in self.linked(row, link)}
        return [name for name in self.types if name in names]

    def distribution(self, row: Row, column: str, *, needed: bool = True) -> Located | None:
        """The distribution that a column refers to. None if it is blank and may be."""
        if row.cell(column) is None and not needed:
            return None
        table = "probabilityfunction" if self._has_old_distributions else "probabilitydensityfunction"
        target = row.follow(column, table, needed=True)
        if target and target not in self._definitions:
            definition = Located(self._distribution(target), target.place())
            self._definitions[target] = curves.named("distributions", target.name, definition)
        return Located(target and self._definitions[target], row.place(column))

    def optional_chart(self, row: Row, column: str) -> Located | None:
        return None if row.cell(column) is None else self.chart(row, column)

    def chart(self, row: Row, column: str) -> Located:
        target = row.follow(column, "relationalfunction", needed=True)
        if target and target not in self._definitions:
            definition = Located(self._points(target), target.place())
            self._definitions[target] = curves.named("charts", target.name, definition)
        return Located(target and self._definitions[target], row.place(column))

    @cached_property
    def _has_old_distributions(self) -> bool:
        return self.database.has("probabilityfunction") and not self.database.has("probabilitydensityfunction")

    @cached_property
    def _point_rows(self) -> dict[object, list[Row]]:
        by_chart: dict[object, list[Row]] = {}
        for point in self.database.rows("relationalpoint"):
            by_chart.setdefault(point.cell("relational_function_id"), []).append(point)
        return by_chart

    def _points(self, chart: Row) -> tuple[curves.Point, ...] | None:
        points = [(row.number("x").value, row.number("y").value) for row in self._point_rows.get(chart.id, [])]
        if any(None in point for point in points):
            return None
        return curves.sorted_points(self.draft, chart.place(), points)

    def _distribution(self, row: Row) -> Table | float | None:
        text = row.text("equation_type")
        equation = matching(text, _EQUATIONS)
        if equation is None:
            message = f"{shown(text)} is not a kind of distribution. {suggestion(text, _EQUATIONS)}"
            self.draft.refuse(row.place("equation_type"), message)
            return None
        kind, columns = _EQUATIONS[equation]
        if columns:
            values = {key: row.number(column).value for key, column in columns.items()}
            return None if None in values.values() else curves.distribution(self.draft, row.place(), kind, values)
        graph = row.follow("graph_id", "relationalfunction", needed=True)
        points = self._points(graph) if graph else None
        if points is None:
            return None
        if kind == "piecewise":
            return curves.piecewise(self.draft, row.place(), points)
        return {"kind": "histogram", "edges": [x for x, _ in points], "weights": [y for _, y in points[:-1]]}
