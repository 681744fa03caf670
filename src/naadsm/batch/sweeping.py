"""Runs a scenario at many values of its parameters."""

from __future__ import annotations

import copy
import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from naadsm.batch.dispatching import Batch, dispatch
from naadsm.batch.failures import Origin
from naadsm.batch.jobs import Job, Policy
from naadsm.batch.plans import checked_scenario, make_plan
from naadsm.batch.progress import Listener, showing
from naadsm.batch.running import make_job
from naadsm.batch.stores import MemoryStore
from naadsm.batch.workers import AnyExecutor, open_workers
from naadsm.errors import InputError
from naadsm.results.parts import Outputs
from naadsm.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd

Point = dict[str, Any]

MOST_POINTS = 1_000_000


def sweep(
    scenario: Scenario,
    *,
    grid: Mapping[str, Iterable[Any]] | None = None,
    table: pd.DataFrame | Mapping[str, Iterable[Any]] | Sequence[Mapping[str, Any]] | None = None,
    iterations: int | range | None = None,
    seed: int | None = None,
    workers: int | None = None,
    executor: AnyExecutor | None = None,
    outputs: Outputs | None = None,
    policy: Policy | None = None,
    progress: bool | Listener = False,
) -> pd.DataFrame:
    """Run a scenario at each point of a grid or table of parameter values, all on the same random streams.

    Parameters are named by their paths, as for `Scenario.replace`. Every point is checked before any is run.
    Arguments that are not described here are those of `run`.

    Args:
        grid: Values for each parameter. Every combination is a point; the last parameter changes fastest.
        table: A point in each row: a DataFrame, a mapping of columns, or a list of mappings.
        iterations: At each point.

    Returns:
        A row per point and iteration: `point` (numbered from 1, in the order given), a column for each
        parameter, `seed`, and the columns of `Results.iterations`.
    """
    import pandas as pd

    plan = make_plan(checked_scenario(scenario), iterations=iterations, seed=seed)
    if (grid is None) == (table is None):
        raise InputError("A sweep needs either a grid or a table of values, and not both.")
    points = _checked_points(_table_points(table) if grid is None else _grid_points(grid))
    variants = [_variant(scenario, point=point, number=number) for number, point in enumerate(points, 1)]
    stores: list[MemoryStore] = []

    def batches() -> Iterator[Batch]:
        for point, variant in zip(points, variants, strict=True):
            job = make_job(variant, plan=plan, policy=policy, outputs=outputs, totals_only=True)
            _refuse_taken_names(job, point)
            # A copy is without the compiled scenario, which is freed once the point is done.
            stores.append(MemoryStore(copy.copy(job.recording), plan.iterations))
            batch = Batch(job, stores[-1].add, Origin(changes=point))
            batch.backlog.add([plan.iterations])
            yield batch

    with open_workers(workers, executor=executor, serial=policy is not None) as pool, showing(progress) as shown:
        shown.restart(done=0, total=len(points) * len(plan.iterations))
        dispatch(batches(), workers=pool, advance=shown.advance)
    labels = pd.DataFrame([{"point": number, **point, "seed": plan.seed} for number, point in enumerate(points, 1)])
    labels = labels.loc[labels.index.repeat(len(plan.iterations))].reset_index(drop=True)
    return pd.concat([labels, pd.concat([store.results().iterations for store in stores], ignore_index=True)], axis=1)


def _variant(scenario: Scenario, *, point: Point, number: int) -> Scenario:
    try:
        return scenario.replace(point)
    except InputError as error:
        values = ", ".join(f"{path}={value!r}" for path, value in point.items())
        raise InputError(f"At point {number} ({values}): {error}") from error


def _refuse_taken_names(job: Job, point: Point) -> None:
    for name in job.recording.own_outputs:
        if name in ("point", "seed", *point):
            raise InputError(f"outputs: a sweep already has a column named {name!r}. Choose another name.")


def _columns(values: object, name: str) -> dict[str, list[Any]]:
    if not isinstance(values, Mapping):
        raise InputError(f"{name} is {values!r:.80}. Give values by path, such as {{'run.max_days': [30, 60]}}.")
    for path, column in values.items():
        if isinstance(column, str | Mapping) or not isinstance(column, Iterable):
            raise InputError(f"{name}: {path} is {column!r}. Give a list of values.")
    return {path: list(column) for path, column in values.items()}


def _grid_points(grid: object) -> list[Point]:
    columns = _columns(grid, "grid")
    if (count := math.prod(map(len, columns.values()))) > MOST_POINTS:
        raise InputError(f"The grid has {count:,} points, and at most {MOST_POINTS:,} are run. Give fewer values.")
    return [dict(zip(columns, values, strict=True)) for values in itertools.product(*columns.values())]


def _table_points(table: object) -> list[Point]:
    import pandas as pd

    if isinstance(table, pd.DataFrame):
        if table.columns.has_duplicates:
            raise InputError(f"table has two columns named {table.columns[table.columns.duplicated()][0]!r}.")
        table = {path: column.tolist() for path, column in table.items()}
    if isinstance(table, Sequence) and all(isinstance(row, Mapping) for row in table):
        return [dict(row) for row in table]
    columns = _columns(table, "table")
    if len({len(column) for column in columns.values()}) > 1:
        lengths = ", ".join(f"{path} has {len(column)}" for path, column in columns.items())
        raise InputError(f"The columns of table differ in length: {lengths}. For every combination, use grid=.")
    return [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]


def _checked_points(points: list[Point]) -> list[Point]:
    if not points or not points[0]:
        raise InputError("The sweep has no points. Give at least one parameter, and at least one value for each.")
    for number, point in enumerate(points, 1):
        if set(point) != set(points[0]):
            raise InputError(f"Point {number} sets {list(point)} and point 1 {list(points[0])}. Set the same in each.")
    for path in points[0]:
        if path in ("run.seed", "run.iterations"):
            raise InputError(f"{path} cannot be swept: every point has the same seed and iterations.")
        if not isinstance(path, str):
            raise InputError(f"{path!r} is not a parameter. Name each by its path, such as 'run.max_days'.")
    return [{path: _plain(value) for path, value in point.items()} for point in points]


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value
