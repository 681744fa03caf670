"""`naadsm convert`."""

from pathlib import Path
from typing import Annotated

import typer

from naadsm.cli import options
from naadsm.errors import InputError


def convert(
    old: Annotated[Path, typer.Argument(help="An ADSM database, NAADSM XML or a TOML file.")],
    new: Annotated[Path, typer.Argument(help="NAME.toml. The population goes beside it, in NAME-population.csv.")],
    population: options.PopulationFile = None,
    rules: options.Rules = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the two files if they exist.")] = False,
) -> None:
    """Turn an ADSM or NAADSM scenario into tidy TOML and CSV.

    The new scenario gives the same results as the old one for the same seed.
    """
    from naadsm.formats.loading import load
    from naadsm.formats.toml_scenario import population_beside
    from naadsm.scenario.tidying import tidied

    if new.suffix.lower() != ".toml":
        raise InputError(f"{new}: the new scenario's name must end in .toml.")
    for path in (new, population_beside(new)):
        if path.exists() and not overwrite:
            raise InputError(f"{path} exists already. Choose another name, or add --overwrite.")
    scenario = tidied(load(old, population=population, rules=rules))
    new.parent.mkdir(parents=True, exist_ok=True)
    scenario.save(new)
    print(f"Wrote {new} and {population_beside(new)}.")
