"""Every table and key of a scenario."""

from __future__ import annotations

import inspect
import json
from collections.abc import Iterator

from naadsm.formats.toml_scenario import PopulationFile
from naadsm.scenario import Scenario
from naadsm.scenario.base import Model, Table, default_of, kind_of, settings_of
from naadsm.scenario.distributions import DISTRIBUTIONS
from naadsm.scenario.layers import Section
from naadsm.scenario.values import ListOf, TableOf
from tools.reference.markdown import code, one_line, table

_OVERRIDES = ("by_type", "by_source", "by_recipient", "by_pair")


def _nested(model: type[Model], key: str) -> tuple[str, type[Model]] | None:
    """If the key holds tables: what follows it in a path, and their model."""
    kind = kind_of(model, key)
    inner = kind.item if isinstance(kind, ListOf | TableOf) else kind
    if key in _OVERRIDES or not isinstance(inner, Table):
        return None
    return (".N" if isinstance(kind, ListOf) else ".NAME" if isinstance(kind, TableOf) else ""), inner.model


def tables(path: str = "", model: type[Model] = Scenario) -> Iterator[tuple[str, type[Model]]]:
    yield path, model
    if model is Scenario:
        yield "population", PopulationFile
    for key in model.model_fields:
        if nested := _nested(model, key):
            yield from tables(f"{path}.{key}{nested[0]}".lstrip("."), nested[1])


def default_text(model: type[Model], key: str) -> str:
    if model.model_fields[key].is_required() or settings_of(model).get(key, {}).get("needed"):
        return "needed"
    default = default_of(model, key)
    return "" if default in (None, {}, "") else code(json.dumps(default))


def _rows(model: type[Model]) -> Iterator[tuple[str, ...]]:
    if model is Scenario:
        yield "`format_version`", "1", "`1`", "The version of the file's format."
        yield "`population`", "a path, or a table", "needed", "The population's file, relative to the scenario's."
    for key, field in model.model_fields.items():
        shared = issubclass(model, Section) and key in (*Section.model_fields, *_OVERRIDES)
        if key != "population" and not shared and not _nested(model, key):
            meaning = one_line(field.description) + " †" * (key in settings_of(model))
            yield code(key), kind_of(model, key).describe(), default_text(model, key), meaning


def page() -> str:
    parts = [
        "# Scenario reference",
        "Every key of a scenario file. [Scenarios](../scenarios.md) explains how they are written. In a heading,\n"
        "`N` is an item of a list of tables, such as `[[vaccination.rings]]`, and `NAME` is a name of your own. A\n"
        "key marked † can be overridden per type or pair; its table also takes `enabled` and `only_listed`. In\n"
        "Python, each table is a dictionary or the class of `naadsm.scenario` that is named under its heading.",
    ]
    for path, model in tables():
        notes = [] if model is PopulationFile else [f"Class `{model.__name__}`."]
        if overrides := [key for key in _OVERRIDES if key in model.model_fields]:
            notes.append(f"Overrides: {code(*overrides)}.")
        about = "" if model is Scenario else inspect.cleandoc(model.__doc__ or "")
        rows = list(_rows(model))
        parts += [f"## {path or 'Top level'}", " ".join([about, *notes]).strip()]
        parts += [table(("Key", "Value", "Default", "Meaning"), rows)] * bool(rows)
    kinds = (
        (code(kind), code(model.__name__), code(*list(model.model_fields)[1:]), one_line(model.__doc__))
        for kind, model in DISTRIBUTIONS.items()
    )
    return "\n\n".join([*parts, "## Distributions", table(("`kind`", "Class", "Keys", "Meaning"), kinds)]) + "\n"
