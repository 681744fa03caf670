"""Settles what a run is to do, from its arguments, the run that it resumes and the scenario, in that order."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from naadsm.batch.precision import MOST_ITERATIONS, checked_targets
from naadsm.errors import InputError
from naadsm.scenario import Scenario
from naadsm.simulation.arguments import LARGEST_COUNT, seed_or_new, whole_number

if TYPE_CHECKING:
    from naadsm.results.manifest import Manifest

RECORDABLE = ("events", "exposures")


@dataclass(frozen=True)
class Plan:
    """A run's settings. With `precision`, `iterations` is the most that it may take."""

    seed: int
    iterations: range
    shard: tuple[int, int] | None
    precision: Mapping[str, float] | None
    record: frozenset[str]

    @property
    def own_iterations(self) -> range:
        """All of them, or the shard's block."""
        if self.shard is None:
            return self.iterations
        (number, shards), count = self.shard, len(self.iterations)
        return self.iterations[count * (number - 1) // shards : count * number // shards]


def notes_on(plan: Plan, *, scenario: Scenario) -> dict[str, Any]:
    """What a folder's manifest keeps of the plan, for resuming and merging."""
    return {
        "iterations": {"first": plan.iterations[0], "last": plan.iterations[-1]},
        "shard": plan.shard and list(plan.shard),
        "until_precision": plan.precision,
        "scenario_iterations": scenario.run.iterations,
        "scenario_seed": str(scenario.run.seed),
    }


def planned_iterations(manifest: Manifest) -> range:
    """Those of the whole run, of which a shard's folder holds some."""
    noted = manifest.batch.get("iterations")
    return range(noted["first"], noted["last"] + 1) if noted else manifest.wanted


def checked_scenario(scenario: object, name: str = "scenario") -> Scenario:
    if not isinstance(scenario, Scenario):
        raise InputError(f"{name} is {scenario!r:.80}. Give a Scenario, such as naadsm.load(path) returns.")
    return scenario


def make_plan(
    scenario: Scenario,
    *,
    iterations: int | range | None = None,
    seed: int | None = None,
    shard: tuple[int, int] | None = None,
    until_precision: Mapping[str, float] | None = None,
    record: str | Iterable[str] | None = None,
    resumed: Manifest | None = None,
) -> Plan:
    if resumed is not None:
        # A setting that was edited in the scenario since counts as asked for, and is never ignored.
        noted = resumed.batch
        if seed is None:
            edited = scenario.run.seed is not None and str(scenario.run.seed) != noted.get("scenario_seed")
            seed = scenario.run.seed if edited else resumed.seed
        if iterations is None and scenario.run.iterations == noted.get("scenario_iterations"):
            shard = shard or noted.get("shard")
            if until_precision is None or noted.get("until_precision"):
                iterations = planned_iterations(resumed)
                until_precision = until_precision or noted.get("until_precision")
        if record is None:
            record = ["events"] * resumed.events + ["exposures"] * resumed.exposures
    if seed is None:
        seed = scenario.run.seed
    if iterations is None:
        iterations = scenario.run.iterations if until_precision is None else MOST_ITERATIONS
    numbers = _checked_iterations(iterations)
    if shard is not None:
        shard = _checked_shard(shard, iterations=len(numbers))
        if seed is None:
            raise InputError("The shards of a run must share a seed. Give one with --seed (seed=).")
    if until_precision is not None and (shard is not None or numbers.start != 1):
        raise InputError("until_precision needs every iteration from the first, so it cannot run a shard or a range.")
    precision = None if until_precision is None else checked_targets(until_precision)
    return Plan(seed_or_new(seed), numbers, shard, precision, _checked_record(record))


def _checked_iterations(iterations: int | range) -> range:
    if not isinstance(iterations, range):
        return range(1, whole_number(iterations, "iterations", least=1) + 1)
    if not iterations or iterations.step != 1 or iterations.start < 1 or iterations[-1] > LARGEST_COUNT:
        raise InputError(
            f"iterations is {iterations!r}. Iterations are numbered from 1 to {LARGEST_COUNT:,}: "
            "give a count, or consecutive numbers such as range(7, 8)."
        )
    return iterations


def _checked_shard(shard: object, *, iterations: int) -> tuple[int, int]:
    if not isinstance(shard, tuple | list) or len(shard) != 2:
        raise InputError(f"shard is {shard!r}. Give its number and the number of shards, such as (3, 10).")
    shards = whole_number(shard[1], "The number of shards", least=1, most=iterations)
    return whole_number(shard[0], "The shard's number", least=1, most=shards), shards


def _checked_record(record: str | Iterable[str] | None) -> frozenset[str]:
    if record is None:
        return frozenset()
    names = [record] if isinstance(record, str) or not isinstance(record, Iterable) else list(record)
    for name in names:
        if name not in RECORDABLE:
            raise InputError(f"record is {name!r}. Give 'events' or 'exposures'; counts are always recorded.")
    return frozenset(names)
