"""Runs many iterations of one scenario."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path

from naadsm.batch.dispatching import Batch, dispatch
from naadsm.batch.failures import Origin
from naadsm.batch.jobs import Job, Policy
from naadsm.batch.plans import Plan, checked_scenario, make_plan, notes_on
from naadsm.batch.precision import checkpoints, relative_error
from naadsm.batch.progress import Listener, Progress, showing
from naadsm.batch.stores import last_stored, open_store, run_to_resume
from naadsm.batch.workers import AnyExecutor, Workers, open_workers
from naadsm.errors import InputError, InputWarning
from naadsm.results import Results
from naadsm.results.parts import Outputs, Recording, output_names
from naadsm.results.results import values_of
from naadsm.scenario import Scenario


def run(
    scenario: Scenario,
    *,
    iterations: int | range | None = None,
    seed: int | None = None,
    workers: int | None = None,
    executor: AnyExecutor | None = None,
    out: str | os.PathLike[str] | None = None,
    record: str | Iterable[str] | None = None,
    outputs: Outputs | None = None,
    policy: Policy | None = None,
    until_precision: Mapping[str, float] | None = None,
    shard: tuple[int, int] | None = None,
    resume: bool = False,
    overwrite: bool = False,
    progress: bool | Listener = False,
) -> Results:
    """Simulate many outbreaks. The results depend on the scenario and seed, and never on how the work is shared.

    Args:
        scenario: What to simulate.
        iterations: How many, by default the scenario's number; or which, as in `range(7, 8)`.
        seed: By default the scenario's. If it has none, one is drawn, and is found in `Results.seed`.
        workers: The number of threads: by default one for each core, or just one under a policy.
            With an executor, how many of its workers to use.
        executor: A `concurrent.futures` executor or a Dask `Client` to run on. It is left open.
        out: A folder to store the results in as they come. Without it, they are held in memory.
        record: "events" to keep the event log, or "exposures" to keep every exposure in it too.
        outputs: Further columns for `Results.iterations`: names, and functions of an iteration.
        policy: A function that is given the `Simulation` before each day of each iteration, and may act on it.
        until_precision: Outputs and relative errors, as in `{"infected_units": 0.05}`. The run ends when the 95%
            confidence interval of each mean is that close to it, or at `iterations` (by default 100,000).
        shard: `(k, n)` runs only the k-th of n equal blocks of the iterations, for `naadsm merge` to join.
        resume: Continue or extend the run in `out`, if there is one. Settings that are left out are that run's.
        overwrite: Replace the run in `out`.
        progress: True to show progress on standard error, or a function of (iterations done, total).

    Raises:
        InputError: An argument cannot be used, or `out` is taken or holds a different run.
        IterationError: An iteration, policy or output failed. Its `iteration` says which.
    """
    folder = None if out is None else Path(out)
    plan = make_plan(
        checked_scenario(scenario),
        iterations=iterations,
        seed=seed,
        shard=shard,
        until_precision=until_precision,
        record=record,
        resumed=run_to_resume(folder, resume=resume, overwrite=overwrite),
    )
    job = make_job(scenario, plan=plan, policy=policy, outputs=outputs)
    serial = policy is not None or len(plan.own_iterations) == 1
    with open_workers(workers, executor=executor, serial=serial) as pool, showing(progress) as shown:
        return carry_out(plan, job=job, workers=pool, progress=shown, out=folder, resume=resume, overwrite=overwrite)


def make_job(
    scenario: Scenario,
    *,
    plan: Plan,
    policy: Policy | None = None,
    outputs: Outputs | None = None,
    totals_only: bool = False,
) -> Job:
    recording = Recording(
        scenario,
        seed=plan.seed,
        events="events" in plan.record,
        exposures="exposures" in plan.record,
        policy=policy is not None,
        outputs=outputs,
    )
    for name in plan.precision or ():
        if name not in (names := output_names(recording)):
            raise InputError(f"until_precision: there is no output {name!r}. Choose from: {', '.join(names)}.")
    return Job(recording, policy=policy, totals_only=totals_only)


def carry_out(
    plan: Plan,
    *,
    job: Job,
    workers: Workers,
    progress: Progress,
    out: Path | None,
    resume: bool,
    overwrite: bool,
    name: str | None = None,
) -> Results:
    """Run whatever `out` lacks of the plan."""
    # A scenario that cannot run must not cost the results that it was to replace.
    job.prepare()
    stages = [plan.own_iterations]
    if plan.precision:
        stored = last_stored(out) if out and run_to_resume(out, resume=resume, overwrite=overwrite) else 0
        stages = [plan.iterations[:count] for count in checkpoints(least=stored, most=len(plan.iterations))]
    notes = notes_on(plan, scenario=job.recording.scenario)
    shortfalls: list[str] = []
    with open_store(out, job=job, wanted=stages[0], notes=notes, resume=resume, overwrite=overwrite) as store:
        batch = Batch(job, store.add, Origin(name))
        for wanted in stages:
            if wanted is not stages[0]:
                store.extend(wanted)
            batch.backlog.add(store.missing())
            progress.restart(done=len(wanted) - batch.backlog.waiting, total=len(wanted))
            dispatch([batch], workers=workers, advance=progress.advance)
            if plan.precision and not (shortfalls := _shortfalls(store.results(), plan.precision)):
                break
        store.finish()
        results = store.results()
    for shortfall in shortfalls:
        warnings.warn(f"After {len(results):,} iterations, {shortfall}.", InputWarning, stacklevel=3)
    return results


def _shortfalls(results: Results, targets: Mapping[str, float]) -> list[str]:
    errors = {name: relative_error(values_of(results, name)) for name in targets}
    return [
        f"the mean of {name} is known to {100 * error:.3g}%, not {100 * targets[name]:g}%. Allow more iterations"
        if math.isfinite(error)
        else f"the precision of {name} is unknown: its mean is zero, or too few iterations have a value"
        for name, error in errors.items()
        if not error <= targets[name]
    ]
