"""The scenario and population that `naadsm init` writes."""

from __future__ import annotations

from pathlib import Path

from naadsm._files import replacing
from naadsm.errors import InputError
from naadsm.formats.populations import write_population
from naadsm.population import Population

STARTER_FILE = Path(__file__).with_name("starter.toml")


def starter_population() -> Population:
    return Population.synthetic(
        4000,
        seed=1,
        shares={"beef": 0.5, "dairy": 0.15, "swine": 0.15, "sheep": 0.2},
        median_sizes={"beef": 60, "dairy": 150, "swine": 800, "sheep": 50},
    )


def write_starter(folder: Path) -> Path:
    """Write both files, unless either is there already. Returns the scenario's path."""
    scenario, population = folder / "scenario.toml", folder / "population.csv"
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the new scenario.")
    for path in (scenario, population):
        if path.exists():
            raise InputError(f"{path} exists already. Name another folder, or remove it.")
    folder.mkdir(parents=True, exist_ok=True)
    with replacing(scenario) as temporary:
        temporary.write_text(STARTER_FILE.read_text(encoding="utf-8"), encoding="utf-8")
        write_population(starter_population(), population)
    return scenario
