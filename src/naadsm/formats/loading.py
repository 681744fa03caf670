"""Reading a scenario in any format."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from naadsm.errors import InputError
from naadsm.formats.text import file_kind
from naadsm.scenario import Scenario
from naadsm.scenario.problems import Problem, shown, suggestion
from naadsm.scenario.settings import RULE_SETS

_POPULATION_KINDS = {"parquet": "a Parquet file", "excel": "an Excel workbook or ZIP archive", "json": "a JSON file"}


def load(path: str | os.PathLike[str], *, population: Any = None, rules: str | None = None) -> Scenario:
    """Read a scenario from TOML, an ADSM database or NAADSM XML. The content tells which, not the name.

    Args:
        path: The scenario's file.
        population: A `Population`, or anything that `read_population` reads. It takes the place of the scenario's
            own. NAADSM XML holds none, and needs one.
        rules: "spec", "adsm-3.5" or "naadsm-3.0", in place of the scenario's rule set.

    Raises:
        InputError: With every problem found, each with its place and remedy.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"load needs the path of a scenario file, not a {type(path).__name__}.")
    if rules is not None and rules not in RULE_SETS:
        raise InputError(f"There is no rule set {shown(rules)}. {suggestion(rules, RULE_SETS)}")
    path = Path(path)
    if os.path.isfile(path / "scenario.toml"):
        raise InputError(f"{path} is a folder, not a scenario file. Did you mean {path / 'scenario.toml'}?")
    kind = file_kind(path)
    if kind in _POPULATION_KINDS:
        raise InputError(
            f"{path} is {_POPULATION_KINDS[kind]}, which can hold a population but not a scenario. "
            "A scenario is a TOML file, an ADSM database or NAADSM XML."
        )
    # Each reader is imported only for its own format, so that lxml is not loaded for the others.
    if kind == "database":
        from naadsm.formats.adsm_scenario import read_adsm_scenario

        return read_adsm_scenario(path, population=population, rules=rules)
    if kind == "xml":
        from naadsm.formats.naadsm_scenario import read_naadsm_scenario

        return read_naadsm_scenario(path, population=population, rules=rules)
    from naadsm.formats.toml_scenario import read_toml_scenario

    return read_toml_scenario(path, population=population, rules=rules)


def place_problems(problems: Iterable[Problem], path: Path) -> list[str]:
    """Messages that name a scenario's file and, in TOML, the line of each problem."""
    if file_kind(path) != "text":
        return [f"{path}: {problem}" for problem in problems]
    from naadsm.formats.toml_scenario import placed

    return placed(problems, path)
