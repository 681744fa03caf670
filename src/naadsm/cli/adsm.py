"""`naadsm adsm`, also installed as `adsm_simulation`: the command line of ADSM's engine."""

from __future__ import annotations

import argparse
import errno
import os
import sys
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from naadsm.adsm.names import ENGINE_VERSION
from naadsm.cli.messages import FAILED, plain_messages, say_error
from naadsm.cli.startup import quick_start
from naadsm.errors import InputError, IterationError, MissingExtraError

if TYPE_CHECKING:
    from naadsm.scenario import Scenario

# ADSM's front end asks for the version with this as one argument.
_VERSION_REQUEST = "--version --silent"
# What a shell reports of a program that was stopped because nobody read its output.
_OUTPUT_CLOSED = 141
_LOCK_PATIENCE_SECONDS = 30 * 60


def main(argv: Sequence[str] | None = None) -> None:
    """Run the command. It returns if all went well, and otherwise raises `SystemExit` with the exit status."""
    words = sys.argv[1:] if argv is None else argv
    options = build_parser().parse_intermixed_args(["--version" if w == _VERSION_REQUEST else w for w in words])
    with quick_start(), plain_messages(), _statuses_of_adsm():
        if not options.dry_run:
            # The front end takes anything on standard error for a crash.
            warnings.simplefilter("ignore")
        _run(options)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(FAILED, f"error: {message}. See `{self.prog} --help`.\n")


def build_parser() -> argparse.ArgumentParser:
    """The command's options. Typer cannot follow ADSM's conventions."""
    parser = _Parser(
        prog="naadsm adsm",
        usage="%(prog)s SCENARIO [options]",
        description="Run a scenario with the command line of ADSM's engine, and print ADSM's daily table.",
        allow_abbrev=False,
    )
    parser.add_argument("scenario", type=Path, metavar="SCENARIO", help="an ADSM database, NAADSM XML or TOML file")
    parser.add_argument("ignored", nargs="*", default=[], help=argparse.SUPPRESS)
    add = parser.add_argument
    add("-o", "--output-dir", type=Path, default=Path(), metavar="DIR", help="folder for the supplemental files")
    add("-i", "--iteration-number", type=int, default=0, metavar="N", help="run iteration N alone")
    add("-s", "--rng-seed", type=int, default=-1, metavar="SEED", help="use this seed instead of the scenario's")
    add("-r", "--fixed-random-value", type=float, default=-1, metavar="X", help="make every random number X")
    add("-n", "--dry-run", action="store_true", help="check the scenario and show its warnings; simulate nothing")
    add("-V", "--verbosity", type=int, metavar="N", help="has no effect")
    version = ".".join(map(str, ENGINE_VERSION))
    add("--version", action="version", version=version, help="print the version of ADSM's engine that this replaces")
    add = parser.add_argument_group("options that ADSM's engine lacks").add_argument
    add("--population", type=Path, metavar="FILE", help="use the units in this file")
    add("--iterations", type=int, metavar="N", help="run iterations 1 to N, instead of the scenario's number")
    add("--rules", metavar="NAME", help="the rule set: spec, adsm-3.5 or naadsm-3.0")
    add("--save-states", action="store_true", help="write states_N.csv, whatever the scenario says")
    add("--last-day", action="store_true", help="print only the last row of each iteration")
    return parser


def _run(options: argparse.Namespace) -> None:
    from naadsm.adsm.engine import AdsmEngine
    from naadsm.scenario.limits import MOST_ITERATIONS
    from naadsm.simulation.arguments import LARGEST_SEED, seed_or_new, whole_number
    from naadsm.simulation.departures import departures_note

    # Like ADSM, ignore an iteration number below 1, a negative seed, and a fixed value outside 0 to 1.
    only = whole_number(max(options.iteration_number, 0), "--iteration-number", least=0, most=MOST_ITERATIONS)
    seed = whole_number(options.rng_seed, "--rng-seed", least=0, most=LARGEST_SEED) if options.rng_seed >= 0 else None
    fixed_random = options.fixed_random_value if 0 <= options.fixed_random_value < 1 else None
    if options.iterations is not None:
        whole_number(options.iterations, "--iterations", least=1, most=MOST_ITERATIONS)

    scenario = _load_when_unlocked(options)
    if options.save_states:
        scenario = scenario.replace({"adsm.save_daily_unit_states": True})
    engine = AdsmEngine(scenario, folder=options.output_dir, fixed_random=fixed_random)
    if options.dry_run:
        # Not a fault of the scenario, and on standard error it would fail the front end's validation.
        note = departures_note(scenario)
        if note and "--rules" in note:
            _write(f"{note}\n")
        return

    iterations = range(only, only + 1) if only else range(1, (options.iterations or scenario.run.iterations) + 1)
    seed = seed_or_new(scenario.run.seed if seed is None else seed)
    try:
        for text in engine.run(iterations, seed=seed, last_day_only=options.last_day):
            _write(text)
    except IterationError as error:
        error.add_note(f"To run it alone, add: --rng-seed {seed} --iteration-number {error.iteration}")
        say_error(error)
        sys.exit(FAILED)


def _load_when_unlocked(options: argparse.Namespace) -> Scenario:
    """The front end writes one iteration's results into the database while the next one starts."""
    from naadsm.formats.loading import load

    deadline = time.monotonic() + _LOCK_PATIENCE_SECONDS
    while True:
        try:
            return load(options.scenario, population=options.population, rules=options.rules)
        except InputError as error:
            locked = getattr(error.__cause__, "sqlite_errorname", "").startswith("SQLITE_BUSY")
            if not locked or time.monotonic() > deadline:
                raise
        time.sleep(0.1)


def _write(text: str) -> None:
    """Print in UTF-8 whatever the locale, and stop quietly if the reader has gone."""
    try:
        sys.stdout.flush()
        if hasattr(sys.stdout, "buffer"):
            unwritten = memoryview(text.encode())
            # An unbuffered stream may take only a part.
            while unwritten:
                unwritten = unwritten[sys.stdout.buffer.write(unwritten) :]
        else:
            sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        # Python would otherwise try again as it exits, and complain.
        with suppress(OSError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
        # Windows reports a closed pipe as an invalid argument.
        if error.errno in (errno.EPIPE, errno.EINVAL):
            sys.exit(_OUTPUT_CLOSED)
        raise


@contextmanager
def _statuses_of_adsm() -> Iterator[None]:
    """Bad input gives status 1 here, where the other commands give 2."""
    try:
        yield
    except (InputError, MissingExtraError) as error:
        say_error(error)
        sys.exit(FAILED)
