"""The copy of the scenario and population that makes a results folder self-contained."""

from __future__ import annotations

import hashlib
import warnings
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from naadsm._files import replacing
from naadsm.errors import InputError, InputWarning
from naadsm.population.population import digest as population_digest
from naadsm.results.parts import Recording

if TYPE_CHECKING:
    from naadsm.results.manifest import Manifest
    from naadsm.scenario import Scenario

SCENARIO, POPULATION = FILES = ("scenario.toml", "population.parquet")


def scenario_text(scenario: Scenario) -> str:
    from naadsm.formats.toml_writing import scenario_toml

    return scenario_toml(scenario, population=POPULATION)


def scenario_digest(scenario: Scenario) -> str:
    from naadsm.formats.toml_writing import parameters_digest

    return parameters_digest(scenario)


def text_digest(text: str) -> str:
    """The same for either kind of line end, which version control may change."""
    return hashlib.sha256(text.replace("\r\n", "\n").encode()).hexdigest()


def write_population(folder: Path, scenario: Scenario) -> None:
    from naadsm.formats import populations

    populations.write_population(scenario.population, folder / POPULATION)


def write_scenario(folder: Path, text: str) -> None:
    with replacing(folder / SCENARIO) as temporary:
        temporary.write_bytes(text.encode())


class StoredRecording(Recording):
    """What a folder's manifest says. The scenario is read only if it is needed."""

    def __init__(self, folder: Path, manifest: Manifest) -> None:
        self._folder, self._manifest = folder, manifest
        self.seed, self.policy = manifest.seed, manifest.policy
        self.events, self.exposures = manifest.events, manifest.exposures
        self.outputs, self.own_outputs = {}, manifest.outputs
        self.production_types, self.zones = manifest.production_types, manifest.zones

    @cached_property
    def scenario(self) -> Scenario:  # type: ignore[override]
        from naadsm.formats.loading import load

        for name in FILES:
            if not (self._folder / name).is_file():
                raise self._changed(name, "is missing")
        text = (self._folder / SCENARIO).read_bytes().decode(errors="replace")
        if text_digest(text) != self._manifest.scenario_file_digest:
            raise self._changed(SCENARIO, "has changed since these results were made")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)  # they were given when it was run
            scenario = load(self._folder / SCENARIO)
        if population_digest(scenario.population) != self._manifest.population_digest:
            raise self._changed(POPULATION, "has changed since these results were made")
        return scenario

    def _changed(self, name: str, problem: str) -> InputError:
        return InputError(
            f"{self._folder / name} {problem}. Put the original back, or delete it and run the original command "
            "again with --resume. To try other parameters, edit a copy."
        )
