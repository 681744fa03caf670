"""An iteration that failed in a batch, with all that it takes to repeat it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from naadsm.batch.jobs import Job
from naadsm.errors import IterationError


class Origin(NamedTuple):
    """Which of several scenarios is meant: one of a comparison by its name, or one of a sweep by its changes."""

    name: str | None = None
    changes: Mapping[str, Any] | None = None


class BatchIterationError(IterationError):
    """`repeat` is the call, or on a command line the command, that runs this iteration alone."""

    seed: int
    origin: Origin
    repeat: str

    @classmethod
    def of(cls, error: IterationError, *, job: Job, origin: Origin) -> BatchIterationError:
        failure = cls(error.iteration, error.reason)
        failure.seed, failure.origin = job.recording.seed, origin
        scenario = "scenario" if origin.name is None else f"scenarios[{origin.name!r}]"
        arguments = [
            f"{scenario}.replace({origin.changes!r})" if origin.changes else scenario,
            f"seed={failure.seed}",
            f"iterations=range({error.iteration}, {error.iteration + 1})",
            *(["policy=..."] if job.policy else []),
            *(["outputs=..."] if job.recording.outputs else []),
        ]
        failure.repeat = f"naadsm.run({', '.join(arguments)})"
        return failure

    def __str__(self) -> str:
        return f"{super().__str__()}\nTo repeat it alone: {self.repeat}"
