"""`naadsm run`."""

import re
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from naadsm.cli import options
from naadsm.cli.messages import FAILED, exit_status, say, say_error
from naadsm.errors import InputError


def run(
    scenarios: Annotated[
        list[Path], Argument(metavar="SCENARIO...", help="TOML files, ADSM databases or NAADSM XML files.")
    ],
    iterations: options.Iterations = None,
    seed: options.Seed = None,
    workers: options.Workers = None,
    out: Annotated[
        Path | None, Option(metavar="FOLDER", help="Store the results here; of several scenarios, in a folder each.")
    ] = None,
    population: options.PopulationFile = None,
    rules: options.Rules = None,
    overrides: options.Overrides = None,
    record: options.Record = None,
    resume: options.Resume = False,
    overwrite: options.Overwrite = False,
    until_precision: Annotated[
        list[str] | None,
        Option(
            metavar="OUTPUT=ERROR",
            help="Run until this mean is known to this relative error, as in infected_units=0.05, "
            "or until --iterations. May be repeated.",
        ),
    ] = None,
    only_iteration: Annotated[int | None, Option(metavar="N", help="Run this one iteration alone.")] = None,
    shard: Annotated[
        str | None, Option(metavar="K/N", help="Run the K-th of N blocks of the iterations, for `naadsm merge`.")
    ] = None,
    scheduler: options.Scheduler = None,
    quiet: options.Quiet = False,
) -> None:
    """Simulate many outbreaks, and summarise and store them.

    Of several scenarios, one that fails does not stop the rest.
    """
    from naadsm.batch.failures import BatchIterationError
    from naadsm.batch.names import folder_names, scenario_names
    from naadsm.batch.plans import make_plan
    from naadsm.batch.progress import showing
    from naadsm.batch.running import carry_out, make_job
    from naadsm.batch.stores import run_to_resume
    from naadsm.batch.workers import open_workers
    from naadsm.cli.printing import print_summary
    from naadsm.cli.sources import Source, connected

    numbers = _iterations(iterations, only=only_iteration)
    block, precision = _shard(shard), _precision(until_precision)
    if out is None and (shard or record):
        raise InputError(f"{'--shard' if shard else '--record'} is of no use unless it is stored. Give --out FOLDER.")

    def run_one(source: Source, *, folder: Path | None, name: str | None) -> None:
        resumed = run_to_resume(folder, resume=resume, overwrite=overwrite)
        scenario = source.load(name=name)
        plan = make_plan(
            scenario,
            iterations=numbers,
            seed=seed,
            shard=block,
            until_precision=precision,
            record=options.listed(record),
            resumed=resumed,
        )
        if only_iteration is not None and seed is None and scenario.run.seed is None and resumed is None:
            raise InputError("--only-iteration repeats an iteration of a run, and needs that run's --seed.")
        job = make_job(scenario, plan=plan, totals_only=folder is None)
        try:
            with open_workers(workers, executor=client, serial=False) as pool, showing(not quiet, name=name) as shown:
                results = carry_out(
                    plan, job=job, workers=pool, progress=shown, out=folder, resume=resume, overwrite=overwrite
                )
        except BatchIterationError as failure:
            failure.repeat = source.command_for(failure)
            raise
        which = f", shard {plan.shard[0]} of {plan.shard[1]}" if plan.shard else ""
        which += f", only iteration {only_iteration}" if only_iteration else ""
        print_summary(results, title=f"{name or source.path}{which}", out=folder)

    sources = [Source(path, population, rules, overrides) for path in scenarios]
    failures: dict[str, int] = {}
    with connected(scheduler) as client:
        if len(sources) == 1:
            run_one(sources[0], folder=out, name=None)
            return
        names = scenario_names(scenarios)
        for source, name, folder_name in zip(sources, names, folder_names(names), strict=True):
            try:
                run_one(source, folder=out and out / folder_name, name=name)
            except Exception as error:
                say_error(error, place=name)
                failures[name] = exit_status(error) or FAILED
    if failures:
        say(f"{len(failures)} of {len(sources)} scenarios failed: {', '.join(failures)}")
        raise Exit(max(failures.values()))


def _iterations(count: int | None, *, only: int | None) -> int | range | None:
    from naadsm.simulation.arguments import whole_number

    if only is None:
        return count
    if count is not None:
        raise InputError("--only-iteration runs one iteration and --iterations many. Choose one.")
    return range(whole_number(only, "--only-iteration", least=1), only + 1)


def _shard(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    if not (match := re.fullmatch(r"\s*(\d{1,10})\s*/\s*(\d{1,10})\s*", text)):
        raise InputError(f"--shard is {text!r}. Give its number and the number of shards, from 1/10 to 10/10, say.")
    return int(match[1]), int(match[2])


def _precision(texts: list[str] | None) -> dict[str, float] | None:
    targets = {}
    for text in texts or ():
        name, _, error = (word.strip() for word in text.partition("="))
        try:
            targets[name] = float(error[:-1]) / 100 if error.endswith("%") else float(error)
        except ValueError:
            raise InputError(
                f"--until-precision is {text!r}. Give an output and a relative error, such as infected_units=0.05."
            ) from None
    return targets or None
