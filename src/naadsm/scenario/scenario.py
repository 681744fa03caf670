"""The whole scenario."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from naadsm.errors import InputWarning
from naadsm.population import Population
from naadsm.scenario import limits
from naadsm.scenario.base import NOTHING, Model, Table, build
from naadsm.scenario.charts import ChartKind, Points
from naadsm.scenario.costs import Prices
from naadsm.scenario.destruction import Destruction
from naadsm.scenario.detection import Detection
from naadsm.scenario.disease import Disease
from naadsm.scenario.distributions import Distribution
from naadsm.scenario.drawn import DistributionKind
from naadsm.scenario.index_cases import IndexCases
from naadsm.scenario.lookup import Lookup, without_effect
from naadsm.scenario.problems import Problem, ScenarioError
from naadsm.scenario.replacing import changed, split_path
from naadsm.scenario.resolved import Resolved
from naadsm.scenario.resolving import flatten, unused_keys
from naadsm.scenario.settings import RULE_SETS, AdsmOutput, RunSettings
from naadsm.scenario.spread import Spread
from naadsm.scenario.starts import Starts, locate
from naadsm.scenario.tracing import Exams, Testing, Tracing
from naadsm.scenario.vaccination import Vaccination
from naadsm.scenario.values import Kind, ListOf, OneOf, TableOf, Text, TypeNames
from naadsm.scenario.zones import Zone, ZoneFoci


class _PopulationKind(Kind):
    def check(self, value: Any) -> Population:
        if not isinstance(value, Population):
            raise ValueError(f"must be a Population, not {type(value).__name__}. Use naadsm.read_population(...).")
        return value

    def json_schema(self) -> dict[str, Any]:
        return {"type": "string"}

    def describe(self) -> str:
        return "a Population"


class Scenario(Model):
    """A population, a disease, how it spreads and how it is controlled. It never changes: see `replace`.

    The arguments are the keys of a scenario file. Each table can be a dictionary or a model from `naadsm.scenario`.
    A mechanism whose table is left out does not act.
    """

    name: Annotated[str, Text()] = Field("", description="A title for reports.")
    description: Annotated[str, Text()] = Field("", description="Free text.")
    population: Annotated[Population, _PopulationKind()]
    production_types: TypeNames = Field(
        (), validate_default=True, description="Types that may have no units. Those of the population need no mention."
    )
    rules: Annotated[str, OneOf(*RULE_SETS)] = Field("spec", description="The rule set.")
    run: Annotated[RunSettings, Table(RunSettings)] = Field(default_factory=lambda: RunSettings())
    index_cases: Annotated[tuple[IndexCases, ...], ListOf(Table(IndexCases), most=limits.MOST_TRIGGERS)] = ()
    distributions: Annotated[Mapping[str, Distribution | float], TableOf(DistributionKind(names=False))] = Field(
        NOTHING, description="Distributions by name, for use wherever one is needed."
    )
    charts: Annotated[Mapping[str, Points | float], TableOf(ChartKind(names=False))] = Field(
        NOTHING, description="Charts by name, likewise."
    )
    disease: Annotated[Disease, Table(Disease)]
    spread: Annotated[Spread, Table(Spread)] = Field(default_factory=lambda: Spread())
    detection: Annotated[Detection, Table(Detection)] | None = None
    tracing: Annotated[Tracing, Table(Tracing)] = Field(default_factory=lambda: Tracing())
    exams: Annotated[Exams, Table(Exams)] | None = None
    testing: Annotated[Testing, Table(Testing)] | None = None
    zones: Annotated[Mapping[str, Zone], TableOf(Table(Zone))] = NOTHING
    zone_foci: Annotated[ZoneFoci, Table(ZoneFoci)] = Field(default_factory=lambda: ZoneFoci())
    destruction: Annotated[Destruction, Table(Destruction)] | None = None
    vaccination: Annotated[Vaccination, Table(Vaccination)] | None = None
    prices: Annotated[Prices, Table(Prices)] | None = None
    adsm: Annotated[AdsmOutput, Table(AdsmOutput)] = Field(default_factory=lambda: AdsmOutput())

    def replace(self, changes: Mapping[str, Any]) -> Scenario:
        """A copy with other values at dotted paths, such as `{"vaccination.rings.0.radius_km": 10}`.

        Paths are the keys of the scenario file. Lists are numbered from 0, and the next free number adds an item.
        None removes a key, table or item. The copy shares the population, and is validated like any scenario.
        A change to a key that no type or pair uses, say because all override it, gives an InputWarning.
        """
        copy = build(Scenario, changed(self, changes), context=self)
        for key in unused_keys(copy, along=map(split_path, changes)):
            warnings.warn(str(without_effect(key)), InputWarning, stacklevel=2)
        return copy

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a TOML file, and the population beside it as NAME-population.csv. Both replace any files there."""
        from naadsm.formats.toml_scenario import write_toml_scenario

        write_toml_scenario(self, path)

    @field_validator("production_types")
    @classmethod
    def _add_population_types(cls, declared: tuple[str, ...], info: ValidationInfo) -> tuple[str, ...]:
        present = info.data["population"].production_types if "population" in info.data else ()
        names = tuple(dict.fromkeys((*present, *declared)))
        if len(names) > limits.MOST_TYPES:
            raise ValueError(
                f"with the population's, there are {len(names):,} types; the limit is {limits.MOST_TYPES}."
            )
        return names

    @model_validator(mode="after")
    def _check_whole(self, info: ValidationInfo) -> Self:
        original = info.context
        same_units = isinstance(original, Scenario) and original.population is self.population
        if original and same_units and original.index_cases == self.index_cases:
            self.__dict__["_starts"] = original._starts  # saves a pass over the population
        if isinstance(original, Scenario):
            self._lookup.inherit(original._lookup)
        problems: list[Problem] = []
        for part in ("_resolved", "_starts"):
            try:
                getattr(self, part)
            except ScenarioError as error:
                problems += error.problems
        if problems:
            raise ScenarioError(problems)
        return self

    @cached_property
    def _resolved(self) -> Resolved:
        return flatten(self, self._lookup)

    @cached_property
    def _lookup(self) -> Lookup:
        return Lookup(self.production_types, distributions=self.distributions, charts=self.charts)

    @cached_property
    def _starts(self) -> Starts:
        return locate(self.population, self.index_cases)
