"""Joins the folders of a run's shards into one."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from naadsm.batch.locking import locked
from naadsm.batch.plans import planned_iterations
from naadsm.batch.stores import refuse_other_policy
from naadsm.errors import InputError
from naadsm.results import Results
from naadsm.results.folder import ResultsFolder, refuse_existing
from naadsm.results.parts import describe, gaps


def merge(shards: Sequence[Path], *, out: Path, overwrite: bool = False, allow_missing: bool = False) -> Results:
    """Copy the shards' parts to `out`. With iterations missing it is left unfinished, for `--resume` to complete."""
    folders = [ResultsFolder.open(path) for path in shards]
    for path in shards:
        if path.resolve().is_relative_to(out.resolve()):
            raise InputError(f"{path} is one of the folders to merge, and --out {out} holds it. Choose a new folder.")
    refuse_existing(out, overwrite=overwrite)
    first = folders[0]
    for other in folders[1:]:
        if differences := first.manifest.differences(other.manifest):
            raise InputError(f"{other.path} is not of the same run as {first.path}: {'; '.join(differences)}.")
        refuse_other_policy(other, first.manifest.batch.get("policy"))

    parts = sorted((part for folder in folders for part in folder.parts()), key=lambda part: part.iterations.start)
    for earlier, later in pairwise(parts):
        if later.iterations.start < earlier.iterations.stop:
            places = [part.path("iterations").parents[1] for part in (earlier, later)]
            raise InputError(
                f"{places[0]} and {places[1]} both hold iteration {later.iterations.start}, which would be "
                "counted twice. Give each shard once, from runs with the same --iterations and number of shards."
            )
    # A run that stopped for precision is whole as it stands.
    plans = [planned_iterations(f.manifest) if f.manifest.batch.get("shard") else f.manifest.wanted for f in folders]
    wanted = range(min(plan.start for plan in plans), max(plan.stop for plan in plans))
    missing = gaps(wanted, (part.iterations for part in parts))
    if missing and not allow_missing:
        listed = ", ".join(map(describe, missing[:5])) + (" and more" if len(missing) > 5 else "")
        raise InputError(
            f"These folders lack {listed}. Add the missing shards, finish the unfinished ones with --resume, "
            "or merge what there is with --allow-missing."
        )

    whole = {"iterations": {"first": wanted[0], "last": wanted[-1]}, "shard": None, "until_precision": None}
    notes, recording = {**first.manifest.batch, **whole}, first.recording
    with locked(out):
        merged = ResultsFolder.create(out, recording=recording, wanted=wanted, overwrite=overwrite, batch=notes)
        for part in parts:
            merged.copy_part(part)
        if not missing:
            merged.finish()
        return merged.results()
