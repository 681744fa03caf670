"""Scenario files in TOML, the native format."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from naadsm._files import replacing
from naadsm.errors import InputError
from naadsm.formats.populations import read_population, write_population
from naadsm.formats.text import read_text
from naadsm.formats.toml_syntax import KeyLines, parse_toml
from naadsm.formats.toml_writing import FORMAT_VERSION, scenario_toml
from naadsm.population import Population
from naadsm.scenario import Scenario
from naadsm.scenario.base import Model, build, given
from naadsm.scenario.building import build_scenario, problems_without_population
from naadsm.scenario.limits import LARGEST_FILE_BYTES
from naadsm.scenario.problems import Problem, ScenarioError, listing, shown
from naadsm.scenario.values import TableOf, Text

_Text = Annotated[str, Text()]


class PopulationFile(Model):
    """The population's file, where its path alone is not enough."""

    path: _Text = Field(description="The file, relative to the scenario's.")
    crs: _Text | None = Field(None, description='The coordinate system of columns x and y, such as "EPSG:5070".')
    sheet: _Text | None = Field(None, description="The sheet of an Excel workbook.")
    encoding: _Text | None = Field(None, description='The encoding of a text file, such as "cp1251".')
    columns: Annotated[dict[str, str], TableOf(Text())] | None = Field(
        None, description="Columns whose headers are not recognised, as in `read_population`."
    )


def read_toml_scenario(path: str | os.PathLike[str], *, population: Any = None, rules: str | None = None) -> Scenario:
    """Read a scenario file. A population or rule set given here takes the place of the file's."""
    path = Path(path)
    text = _read(path)
    tables = parse_toml(text, source=str(path))
    _check_version(tables.pop("format_version", FORMAT_VERSION), path)
    named = tables.pop("population", None)
    if rules is not None:
        tables["rules"] = rules
    try:
        units = _own_population(named, path) if population is None else read_population(population)
    except InputError as error:
        problems = problems_without_population(tables)
        if isinstance(error, ScenarioError):
            raise InputError(listing(placed([*error.problems, *problems], path))) from None
        raise InputError(listing([*placed(problems, path), str(error)])) from None
    try:
        return build_scenario(tables, population=units)
    except ScenarioError as error:
        raise InputError(listing(placed(error.problems, path))) from None


def placed(problems: Iterable[Problem], path: Path) -> list[str]:
    """Messages that name the file and line of each problem, in the file's order."""
    lines = KeyLines(_read(path))
    numbered = sorted(((lines.line(problem.path) or 0, problem) for problem in problems), key=lambda pair: pair[0])
    return [f"{path}, line {line}: {problem}" if line else f"{path}: {problem}" for line, problem in numbered]


def _read(path: Path) -> str:
    size = path.stat().st_size if path.is_file() else 0
    if size > LARGEST_FILE_BYTES:
        raise InputError(
            f"{path} has {size:,} bytes; the limit for a scenario file is {LARGEST_FILE_BYTES:,}. Is it a population?"
        )
    text = re.sub("\r\n?", "\n", read_text(path))
    if re.match(r"\s*[^\s#\[=][^\n=]*([,;\t][^\n=]*){3}(\n|\Z)", text[:300]):
        raise InputError(f"{path} looks like a table of units, not a scenario. Name it as a scenario's population.")
    return text


def _check_version(version: object, path: Path) -> None:
    if type(version) is int and version > FORMAT_VERSION:
        message = (
            f"this file has format {shown(version)}, but this naadsm reads up to {FORMAT_VERSION}. Upgrade naadsm."
        )
    elif type(version) is not int or version < 1:
        message = f"must be {FORMAT_VERSION}, not {shown(version)}."
    else:
        return
    raise InputError(listing(placed([Problem(("format_version",), message)], path)))


def _own_population(named: Any, scenario_path: Path) -> Population:
    if not isinstance(named, str | dict):
        fault = "is missing" if named is None else f"cannot be {shown(named)}"
        remedy = 'Name its file above the first table, as in population = "herds.csv".'
        raise ScenarioError([Problem((), f"the population {fault}. {remedy}")])
    try:
        options = given(build(PopulationFile, {"path": named} if isinstance(named, str) else named))
    except ScenarioError as error:
        raise ScenarioError(each._replace(path=("population", *each.path)) for each in error.problems) from None
    name = options.pop("path")
    # The second spelling lets a file written on Windows work elsewhere.
    paths = [scenario_path.parent / os.path.expanduser(text) for text in (name, name.replace("\\", "/"))]
    found = next((path for path in paths if os.path.isfile(path)), None)
    if found is None:
        message = f"there is no file {shown(name)} in {scenario_path.parent.resolve()}. Paths start from that folder."
        raise ScenarioError([Problem(("population",), message)])
    return read_population(found, **options)


def population_beside(path: Path) -> Path:
    """Where the population of a scenario written to this path goes."""
    return path.with_name(f"{path.stem}-population.csv")


def write_toml_scenario(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write the scenario, and its population beside it."""
    path = Path(path)
    if path.suffix.lower() != ".toml":
        raise InputError(f"{path}: a scenario is written as TOML, so its name must end in .toml.")
    if not path.parent.is_dir():
        raise InputError(f"{path}: the folder {path.parent} does not exist. Make it first.")
    population_path = population_beside(path)
    with replacing(path) as temporary:
        temporary.write_bytes(scenario_toml(scenario, population=population_path.name).encode())
        write_population(scenario.population, population_path)
