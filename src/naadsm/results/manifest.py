"""manifest.json: which run a results folder holds, and how far it got."""

from __future__ import annotations

import hashlib
import json
import platform
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from naadsm._files import replacing
from naadsm._version import __version__
from naadsm.errors import InputError
from naadsm.population.population import digest as population_digest
from naadsm.results.parts import Recording
from naadsm.results.stored_scenario import scenario_digest

FORMAT = "naadsm-results"
FORMAT_VERSION = 1
MANIFEST = "manifest.json"


@dataclass(frozen=True)
class Manifest:
    """The contents of manifest.json. docs/results.md explains each field."""

    format_version: int
    finished: bool
    wanted: range
    seed: int
    versions: Mapping[str, str]
    scenario_digest: str
    scenario_file_digest: str
    population_digest: str
    production_types: tuple[str, ...]
    zones: tuple[str, ...]
    events: bool
    exposures: bool
    policy: bool
    outputs: tuple[str, ...]
    batch: Mapping[str, Any]

    @classmethod
    def of(cls, recording: Recording, *, wanted: range, batch: Mapping[str, Any] | None = None) -> Manifest:
        """The manifest of a run that has yet to start."""
        return cls(
            format_version=FORMAT_VERSION,
            finished=False,
            wanted=wanted,
            seed=recording.seed,
            versions={
                "naadsm": __version__,
                "python": platform.python_version(),
                "numpy": np.__version__,
                "pyarrow": pa.__version__,
            },
            scenario_digest=scenario_digest(recording.scenario),
            scenario_file_digest="",  # known once the file is written
            population_digest=population_digest(recording.scenario.population),
            production_types=recording.production_types,
            zones=recording.zones,
            events=recording.events,
            exposures=recording.exposures,
            policy=recording.policy,
            outputs=recording.own_outputs,
            batch=dict(batch or {}),
        )

    @cached_property
    def run(self) -> str:
        """Marks each Parquet file, so that one from another run is never taken for this one's."""
        return hashlib.sha256(f"{self.seed} {self.scenario_digest} {self.population_digest}".encode()).hexdigest()[:32]

    @property
    def tables(self) -> list[str]:
        """The tables that each part has, the one that completes it last."""
        optional = ["zones"] * bool(self.zones) + ["events"] * self.events
        return ["tally", "days", "units", "index_cases", *optional, "iterations"]

    def differences(self, other: Manifest) -> list[str]:
        """Why the run that `other` describes cannot be added to this one."""
        found = []
        if other.scenario_digest != self.scenario_digest:
            found.append("the scenario's parameters differ")
        if other.population_digest != self.population_digest:
            found.append("the population differs")
        compared = {
            "the seed is": (other.seed, self.seed),
            "the version of naadsm is": (other.versions["naadsm"], self.versions["naadsm"]),
            "the run is": tuple("with a policy" if run.policy else "without a policy" for run in (other, self)),
            "what is recorded is": (other._recorded(), self._recorded()),
            "your own outputs are": (list(other.outputs), list(self.outputs)),
        }
        return found + [f"{what} {new}, not {old}" for what, (new, old) in compared.items() if new != old]

    def _recorded(self) -> str:
        return "events and exposures" if self.exposures else "events" if self.events else "counts only"

    def write(self, folder: Path) -> None:
        content = {"format": FORMAT} | {field.name: getattr(self, field.name) for field in fields(self)}
        content["wanted"] = {"first": self.wanted.start, "last": self.wanted.stop - 1}
        content["seed"] = str(self.seed)  # R and JavaScript round large JSON numbers
        with replacing(folder / MANIFEST) as temporary:
            temporary.write_text(json.dumps(content, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")

    @classmethod
    def read(cls, folder: Path) -> Manifest:
        content = _content(folder)
        if content is None:
            raise InputError(_not_results(folder))
        try:
            if content["format_version"] > FORMAT_VERSION:
                raise InputError(
                    f"{folder} is in version {content['format_version']} of the results format, and this naadsm "
                    f"({__version__}) reads up to version {FORMAT_VERSION}. Install a newer naadsm."
                )
            values = {field.name: content[field.name] for field in fields(cls)}
            values |= {name: tuple(values[name]) for name in ("production_types", "zones", "outputs")}
            values["wanted"] = range(content["wanted"]["first"], content["wanted"]["last"] + 1)
            values["seed"] = int(content["seed"])
        except InputError:
            raise
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"{folder / MANIFEST} is damaged ({error!r}). Restore it, or run again.") from error
        return cls(**values)


def _content(folder: Path) -> dict[str, Any] | None:
    try:
        content = json.loads((folder / MANIFEST).read_bytes())
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError, ValueError):
        return None
    return content if isinstance(content, dict) and content.get("format") == FORMAT else None


def _not_results(folder: Path) -> str:
    if not folder.exists():
        problem = "does not exist"
    elif not folder.is_dir():
        problem = "is a file, not a results folder"
    else:
        problem = f"is not a results folder: it has no readable {MANIFEST} of naadsm's"
    return f"{folder} {problem}. Give the folder that a run was stored in (--out, or out=)."


def is_results_folder(path: Path) -> bool:
    """Whether a run was stored, or begun, in this folder."""
    return _content(Path(path)) is not None
