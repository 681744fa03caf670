"""What a run records, and the parts that its results come in."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from naadsm.errors import InputError
from naadsm.results.costs import Prices
from naadsm.results.totals import iteration_columns
from naadsm.results.variables import ITERATION_COLUMNS
from naadsm.simulation.records import NEVER, Columns, Records

if TYPE_CHECKING:
    from naadsm.results.iteration import Iteration
    from naadsm.scenario import Scenario
    from naadsm.simulation.compiling import CompiledScenario

Outputs = Mapping[str, Callable[["Iteration"], Any]]


class Part(ABC):
    """The results of some consecutive iterations.

    Its tables are named and coded as in `Records`, except that "iterations" has every output per iteration.
    """

    iterations: range

    @abstractmethod
    def read(self, table: str, columns: Sequence[str] | None = None) -> Columns:
        """A table, with at least these columns. The arrays must not be changed."""


class MemoryPart(Part):
    """A part held as NumPy columns."""

    def __init__(self, iterations: range, tables: dict[str, Columns]) -> None:
        self.iterations, self.tables = iterations, tables

    def read(self, table: str, columns: Sequence[str] | None = None) -> Columns:
        return self.tables[table]


class Excerpt(Part):
    """Some consecutive iterations of a part. Excerpts that share `cache` read each table once between them."""

    def __init__(self, whole: Part, iterations: range, cache: dict[str, Columns] | None = None) -> None:
        self.iterations, self._whole = iterations, whole
        self._cache = {} if cache is None else cache

    def read(self, table: str, columns: Sequence[str] | None = None) -> Columns:
        if table not in self._cache:
            self._cache[table] = self._whole.read(table)
        rows = self._cache[table]
        limits = np.array([self.iterations[0] - 1, self.iterations[-1]], rows["iteration"].dtype)
        start, stop = np.searchsorted(rows["iteration"], limits, side="right")
        return {name: values[start:stop] for name, values in rows.items()}


class Extended(Part):
    """A part with further columns in its table of iterations."""

    def __init__(self, base: Part, outputs: Columns) -> None:
        self.iterations, self._base, self._outputs = base.iterations, base, outputs

    def read(self, table: str, columns: Sequence[str] | None = None) -> Columns:
        if table != "iterations":
            return self._base.read(table, columns)
        own = None if columns is None else [name for name in columns if name not in self._outputs]
        return self._base.read(table, own) | self._outputs


class Recording:
    """What a run simulates and what it keeps. It can be pickled, and shared by threads."""

    def __init__(
        self,
        scenario: Scenario,
        *,
        seed: int,
        events: bool = False,
        exposures: bool = False,
        policy: bool = False,
        outputs: Outputs | None = None,
    ) -> None:
        self.scenario = scenario
        self.seed, self.exposures, self.policy = int(seed), bool(exposures), bool(policy)
        # An iteration that a policy acted on cannot be run again from the scenario and seed alone.
        self.events = bool(events or exposures or policy)
        self.outputs = checked_outputs({} if outputs is None else outputs, taken=ITERATION_COLUMNS)
        self.own_outputs = tuple(self.outputs)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "compiled"}

    @cached_property
    def production_types(self) -> tuple[str, ...]:
        return self.scenario.production_types

    @cached_property
    def zones(self) -> tuple[str, ...]:
        """Their names, smallest first."""
        from naadsm.scenario.resolving import resolve

        return tuple(zone.name for zone in resolve(self.scenario).zones)

    @cached_property
    def type_sizes(self) -> Columns:
        """The `units` and `animals` of each production type."""
        population = self.scenario.population
        types, count = population.type_codes, len(self.production_types)
        animals = np.bincount(types, weights=population.sizes, minlength=count).astype(np.int64)
        return {"units": np.bincount(types, minlength=count), "animals": animals}

    @cached_property
    def prices(self) -> Prices:
        return Prices.of(self.scenario)

    @cached_property
    def compiled(self) -> CompiledScenario:
        from naadsm.simulation.compiling import compile_scenario

        return compile_scenario(self.scenario)

    def rerun(self, iterations: range, *, exposures: bool) -> Records:
        """Run iterations again, this time with their events."""
        from naadsm.simulation.runner import Runner

        return Runner(self.compiled, seed=self.seed, events=True, exposures=exposures).run(iterations)

    def part(self, records: Records) -> Part:
        """Derive the outputs of some consecutive iterations, users' own included."""
        numbers = records.iterations["iteration"]
        if len(numbers) == 0 or (np.diff(numbers) != 1).any():
            raise ValueError(f"a part needs consecutive iterations, not {numbers}")
        tables = {name: getattr(records, name) for name in ("tally", "days", "zones", "units", "index_cases", "events")}
        tables["iterations"] = iteration_columns(records, zone_count=len(self.zones), prices=self.prices)
        part = MemoryPart(range(int(numbers[0]), int(numbers[-1]) + 1), tables)
        if self.outputs:
            from naadsm.results.iteration import evaluate

            tables["iterations"] |= evaluate(self.outputs, recording=self, part=part)
        return part


def checked_outputs(outputs: Outputs, *, taken: Iterable[str]) -> Outputs:
    """Users' own outputs, once their names and functions are known to be usable."""
    example = 'such as {"large": lambda iteration: iteration["infected_units"] > 100}'
    if not isinstance(outputs, Mapping):
        raise InputError(f"outputs is {outputs!r}. Give names and functions of an iteration, {example}.")
    # Spreadsheets and SQL do not tell names apart by case.
    used = {name.casefold() for name in taken}
    for name, function in outputs.items():
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"outputs: {name!r} cannot name a column. Give a word, {example}.")
        if name.casefold() in used:
            raise InputError(f"outputs: there is already a column named {name!r}. Choose another name.")
        if not callable(function):
            raise InputError(f"outputs: {name!r} is {function!r}. Give a function of an iteration, {example}.")
        used.add(name.casefold())
    return dict(outputs)


def output_names(recording: Recording) -> list[str]:
    """The numeric outputs that each iteration has."""
    return [name for name in (*ITERATION_COLUMNS, *recording.own_outputs) if name not in ("iteration", "stop_reason")]


def as_numbers(name: str, values: NDArray[Any]) -> NDArray[np.float64]:
    """A column of the table of iterations as real numbers, with NaN for what never happened."""
    if values.dtype.kind == "i" and ITERATION_COLUMNS[name].optional:
        return np.where(values == NEVER, np.nan, values)
    return values.astype(np.float64)


def numbers(part: Part, name: str) -> NDArray[np.float64]:
    """One output of each iteration of a part, with NaN for what never happened."""
    return as_numbers(name, part.read("iterations", [name])[name])


def describe(iterations: range) -> str:
    return f"iteration {iterations[0]}" if len(iterations) == 1 else f"iterations {iterations[0]} to {iterations[-1]}"


def refuse_overlap(ranges: Iterable[range]) -> None:
    for earlier, later in pairwise(sorted(ranges, key=lambda iterations: iterations.start)):
        if later.start < earlier.stop:
            twice = range(later.start, min(earlier.stop, later.stop))
            raise InputError(f"Two parts both hold {describe(twice)}, which would be counted twice. Remove one.")


def gaps(wanted: range, ranges: Iterable[range]) -> list[range]:
    """What is left of `wanted` without these ranges."""
    found, start = [], wanted.start
    for done in sorted(ranges, key=lambda iterations: iterations.start):
        found.append(range(start, min(done.start, wanted.stop)))
        start = max(start, done.stop)
    return [gap for gap in (*found, range(start, wanted.stop)) if gap]
