"""Where a run keeps its parts: in memory, or in a folder that outlives it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from naadsm.batch.jobs import Job, Policy
from naadsm.batch.locking import locked
from naadsm.errors import InputError
from naadsm.results import Results
from naadsm.results.parts import Part, Recording, gaps

if TYPE_CHECKING:
    from naadsm.results.folder import ResultsFolder
    from naadsm.results.manifest import Manifest


class MemoryStore:
    def __init__(self, recording: Recording, wanted: range) -> None:
        self._recording, self._wanted = recording, wanted
        self._parts: list[Part] = []

    def extend(self, wanted: range) -> None:
        self._wanted = wanted

    def missing(self) -> list[range]:
        return gaps(self._wanted, (part.iterations for part in self._parts))

    def add(self, part: Part) -> None:
        self._parts.append(part)

    def finish(self) -> None:
        pass

    def results(self) -> Results:
        return Results(self._recording, parts=self._parts, wanted=self._wanted)


class FolderStore:
    def __init__(self, folder: ResultsFolder) -> None:
        self._folder = folder
        self.missing, self.add, self.finish, self.results = folder.missing, folder.add, folder.finish, folder.results

    def extend(self, wanted: range) -> None:
        self._folder.resume(self._folder.recording, wanted=wanted)


def run_to_resume(out: Path | None, *, resume: bool, overwrite: bool) -> Manifest | None:
    """The run that `out` holds, if it is to be continued. Raises unless the folder may be used; changes nothing."""
    if resume and overwrite:
        raise InputError("--resume keeps what a folder holds and --overwrite discards it. Choose one.")
    if out is None:
        if resume:
            raise InputError("There is nothing to resume without a folder. Give it with --out (out=).")
        return None
    # Arrow is slow to import, and a run in memory does without it.
    from naadsm.results.folder import is_results_folder, refuse_existing
    from naadsm.results.manifest import Manifest

    if resume and is_results_folder(out):
        return Manifest.read(out)
    refuse_existing(out, overwrite=overwrite)
    return None


def last_stored(out: Path) -> int:
    """The highest iteration in a results folder, or 0."""
    from naadsm.results.folder import ResultsFolder

    return max((part.iterations[-1] for part in ResultsFolder.open(out).parts()), default=0)


@contextmanager
def open_store(
    out: Path | None, *, job: Job, wanted: range, notes: dict[str, Any], resume: bool, overwrite: bool
) -> Iterator[MemoryStore | FolderStore]:
    """A store that is ready for the `wanted` iterations. A folder is locked for as long as it is open."""
    if out is None:
        yield MemoryStore(job.recording, wanted)
        return
    from naadsm.results.folder import ResultsFolder, is_results_folder

    notes = notes | {"policy": _name_of(job.policy)}
    with locked(out):
        if resume and is_results_folder(out):
            folder = ResultsFolder.open(out)
            refuse_other_policy(folder, notes["policy"])
            folder.resume(job.recording, wanted=wanted, batch=notes)
        else:
            folder = ResultsFolder.create(out, recording=job.recording, wanted=wanted, overwrite=overwrite, batch=notes)
        try:
            yield FolderStore(folder)
        except BaseException as error:
            error.add_note(f"The finished parts are safe in {out}. Continue with --resume (resume=True).")
            raise


def _name_of(policy: Policy | None) -> str | None:
    """All that a folder can know of a policy."""
    function = getattr(policy, "func", policy)  # of functools.partial
    return None if policy is None else getattr(function, "__qualname__", type(function).__qualname__)


def refuse_other_policy(folder: ResultsFolder, name: str | None) -> None:
    stored = folder.manifest.batch.get("policy")
    if name and stored and name != stored:
        raise InputError(
            f"{folder.path} holds a different run: the policy is {name}, not {stored}. "
            "Use the same policy, or choose another folder."
        )
