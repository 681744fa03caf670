"""A scenario as a command line gives it, and the cluster that it is to run on."""

from __future__ import annotations

import json
import shlex
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from naadsm.batch.failures import BatchIterationError
from naadsm.cli.messages import say
from naadsm.errors import InputError, import_extra
from naadsm.formats.loading import load
from naadsm.scenario import Scenario
from naadsm.simulation.departures import departures_note

if TYPE_CHECKING:
    from distributed import Client


class Source(NamedTuple):
    """A scenario's file, and the options that change what it says."""

    path: Path
    population: Path | None
    rules: str | None
    overrides: Sequence[str] | None

    def load(self, *, name: str | None = None) -> Scenario:
        """Read it, and say which departures from the specification affect it."""
        scenario = load(self.path, population=self.population, rules=self.rules)
        if self.overrides:
            from naadsm.formats.overrides import parse_override

            scenario = scenario.replace(dict(map(parse_override, self.overrides)))
        if note := departures_note(scenario):
            say(note if name is None else f"{name}: {note}")
        return scenario

    def command_for(self, failure: BatchIterationError) -> str:
        """The command that runs a failed iteration alone."""
        words = ["naadsm", "run", str(self.path)]
        words += ["--population", str(self.population)] if self.population else []
        words += ["--rules", self.rules] if self.rules else []
        changes = [f"{path}={value_text(value)}" for path, value in (failure.origin.changes or {}).items()]
        for override in (*(self.overrides or ()), *changes):
            words += ["--set", override]
        words += ["--seed", str(failure.seed), "--only-iteration", str(failure.iteration)]
        return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)


def value_text(value: Any) -> str:
    """A parameter's value as `--set` takes it."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{value_text(key)} = {value_text(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(value_text, value))}]"
    return "none" if value is None else json.dumps(value, ensure_ascii=False)


@contextmanager
def connected(scheduler: str | None) -> Iterator[Client | None]:
    """A client of the Dask scheduler at this address, if one is given."""
    if scheduler is None:
        yield None
        return
    remedy = "Give the address that `dask scheduler` prints, such as tcp://HOST:8786."
    if not scheduler.strip():
        raise InputError(f"--scheduler is empty. {remedy}")
    distributed = import_extra("distributed", extra="dask", purpose="--scheduler")
    try:
        client = distributed.Client(scheduler, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {scheduler} ({error}). {remedy}") from error
    with client:
        yield client
