"""`naadsm check`."""

from pathlib import Path
from typing import Annotated

import typer

from naadsm.cli import options
from naadsm.cli.messages import say


def check(
    scenario: Annotated[Path, typer.Argument(help="A TOML file, an ADSM database or NAADSM XML.")],
    population: options.PopulationFile = None,
    rules: options.Rules = None,
    overrides: options.Overrides = None,
) -> None:
    """Report every problem in a scenario, and likely mistakes.

    The exit status is 0 if the scenario can be run, with or without warnings, and 2 if not.
    """
    from naadsm.formats.loading import load, place_problems
    from naadsm.formats.overrides import parse_override
    from naadsm.population.doubts import doubts as population_doubts
    from naadsm.scenario.doubts import doubts
    from naadsm.simulation.compiling import compile_scenario

    loaded = load(scenario, population=population, rules=rules).replace(dict(map(parse_override, overrides or ())))
    compile_scenario(loaded)
    for doubt in [*place_problems(doubts(loaded), scenario), *population_doubts(loaded.population)]:
        say(f"warning: {doubt}")
    units, types = len(loaded.population), len(loaded.production_types)
    print(
        f"{scenario} can be run: {units:,} unit{'s' * (units != 1)}, "
        f"{types} production type{'s' * (types != 1)}, rules {loaded.rules}."
    )
