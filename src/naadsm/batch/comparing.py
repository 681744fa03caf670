"""Runs several scenarios on the same random streams."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from naadsm.batch.comparison import Comparison, checked_baseline
from naadsm.batch.jobs import Policy
from naadsm.batch.names import folder_names
from naadsm.batch.plans import make_plan
from naadsm.batch.progress import Listener, showing
from naadsm.batch.running import carry_out, make_job
from naadsm.batch.stores import run_to_resume
from naadsm.batch.workers import AnyExecutor, open_workers
from naadsm.errors import InputError
from naadsm.results.parts import Outputs
from naadsm.scenario import Scenario

__all__ = ["Comparison", "compare"]


def compare(
    scenarios: Mapping[str, Scenario],
    *,
    iterations: int | range | None = None,
    seed: int | None = None,
    baseline: str | None = None,
    workers: int | None = None,
    executor: AnyExecutor | None = None,
    out: str | os.PathLike[str] | None = None,
    record: str | Iterable[str] | None = None,
    outputs: Outputs | None = None,
    policies: Mapping[str, Policy] | None = None,
    resume: bool = False,
    overwrite: bool = False,
    progress: bool | Listener = False,
) -> Comparison:
    """Run two or more scenarios with one seed, so that each iteration meets the same luck in all of them.

    Arguments that are not described here are those of `run`.

    Args:
        scenarios: The scenarios, by name.
        iterations: For each scenario; by default the baseline's number.
        seed: By default the baseline's, or a new one.
        baseline: The name of the scenario that the others are set against; by default the first.
        out: A folder that gets a results folder for each scenario.
        policies: A policy for each of the scenarios that have one, by the scenario's name.
    """
    baseline = checked_baseline(scenarios, baseline=baseline, kind=Scenario)
    policies = _checked_policies(policies, names=list(scenarios))
    places = [None if out is None else Path(out, name) for name in folder_names(scenarios)]
    folders = dict(zip(scenarios, places, strict=True))
    stored = [run_to_resume(folder, resume=resume, overwrite=overwrite) for folder in places]
    # The baseline runs first, so its folder knows the latest plan.
    resumed = stored[list(scenarios).index(baseline)] or next(filter(None, stored), None)
    plan = make_plan(scenarios[baseline], iterations=iterations, seed=seed, record=record, resumed=resumed)
    jobs = {
        name: make_job(scenarios[name], plan=plan, policy=policies.get(name), outputs=outputs)
        for name in sorted(scenarios, key=lambda name: name != baseline)
    }
    for job in jobs.values():
        job.prepare()
    results, each = {}, len(plan.own_iterations)
    with open_workers(workers, executor=executor, serial=bool(policies)) as pool, showing(progress) as shown:
        for position, (name, job) in enumerate(jobs.items()):
            results[name] = carry_out(
                plan,
                job=job,
                workers=pool,
                progress=shown.portion(before=position * each, total=len(jobs) * each),
                out=folders[name],
                resume=resume,
                overwrite=overwrite,
                name=name,
            )
    return Comparison({name: results[name] for name in scenarios}, baseline=baseline)


def _checked_policies(policies: Mapping[str, Policy] | None, *, names: list[str]) -> Mapping[str, Policy]:
    if policies is not None and not (isinstance(policies, Mapping) and set(policies) <= set(names)):
        raise InputError(f"policies is {policies!r}. Give functions under any of the names {names}.")
    return policies or {}
