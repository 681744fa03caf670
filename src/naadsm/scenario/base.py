"""The base of all scenario models."""

from __future__ import annotations

import functools
import inspect
import typing
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from naadsm.scenario.problems import Problem, ScenarioError, suggestion
from naadsm.scenario.values import FrozenDict, Kind

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)

NOTHING: Any = FrozenDict()


class _ModelType(ModelMetaclass):
    if not TYPE_CHECKING:

        def __call__(cls, /, **values):
            return build(cls, values)


class Model(BaseModel, metaclass=_ModelType):
    """Frozen and validated. Bad values raise InputError."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy with some fields changed. Unlike pydantic's own, it is validated."""
        return build(type(self), {**given(self), **(update or {})})

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        return iter(given(self).items())

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        return all(_same(self.__dict__[name], other.__dict__[name]) for name in _defaults(type(self)))

    def __hash__(self) -> int:
        return hash(tuple(map(self.__dict__.get, _defaults(type(self)))))

    def __reduce__(self) -> tuple[Any, ...]:
        return build, (type(self), given(self))


M = typing.TypeVar("M", bound=Model)


def build(model: type[M], values: Mapping[str, Any], *, context: object = None) -> M:
    """Validate a table of values. Raises ScenarioError with every problem in it."""
    try:
        return model.model_validate(values, context=context)
    except ValidationError as error:
        raise ScenarioError(_problems(model, error)) from None


def _problems(model: type[Model], error: ValidationError) -> Iterator[Problem]:
    for detail in error.errors(include_url=False):
        path, cause = detail["loc"], detail.get("ctx", {}).get("error")
        if isinstance(cause, ScenarioError):
            yield from (problem._replace(path=(*path, *problem.path)) for problem in cause.problems)
        elif detail["type"] == "missing":
            key = str(path[-1])
            yield Problem(path[:-1], f"{key} is missing. Give {kind_of(model, key).describe()}.", missing=key)
        elif detail["type"] in ("extra_forbidden", "invalid_key"):
            yield Problem(path, f"unknown key. {suggestion(path[-1], model.model_fields)}")
        else:
            yield Problem(path, str(cause or detail["msg"]))


@functools.cache
def _defaults(model: type[Model]) -> dict[str, Any]:
    return {name: field.get_default(call_default_factory=True) for name, field in model.model_fields.items()}


def given(model: Model) -> dict[str, Any]:
    """The fields that say something: those that differ from their defaults."""
    values = model.__dict__
    return {
        name: values[name]
        for name, default in _defaults(type(model)).items()
        if values[name] is not default and (default is None or not _same(values[name], default))
    }


def _same(one: object, other: object) -> bool:
    """Equal, where `false` is not the number 0."""
    return type(one) is type(other) and one == other


def to_data(value: Any) -> Any:
    """Models as the plain tables and lists that build them again."""
    if isinstance(value, Model):
        kind = {"kind": value.__dict__["kind"]} if "kind" in value.__dict__ else {}
        return kind | {name: to_data(item) for name, item in given(value).items()}
    if isinstance(value, Mapping):
        return {key: to_data(item) for key, item in value.items()}
    return [to_data(item) for item in value] if isinstance(value, tuple) else value


def kind_of(model: type[Model], name: str) -> Kind:
    """The check on a field, whether or not the field is optional."""
    field = model.model_fields[name]
    optional = [note for option in typing.get_args(field.annotation) for note in getattr(option, "__metadata__", ())]
    return next(note for note in (*field.metadata, *optional) if isinstance(note, Kind))


class Table(Kind):
    """A nested model, or the table of values for one."""

    def __init__(self, model: type[Model]) -> None:
        self.model = model

    def check(self, value: Any) -> Model:
        if type(value) is self.model:
            return value
        if not isinstance(value, Mapping):
            self.refuse(value, "Head it with single brackets: [...]." if isinstance(value, list) else "")
        return build(self.model, dict(value))

    def json_schema(self) -> dict[str, Any]:
        return table_schema(self.model)

    def describe(self) -> str:
        return "a table"


def setting(description: str, *, fallback: Any = None, needed: bool = False) -> Any:
    """A key that can be overridden per type or pair. It is None where nothing is said, and `fallback` then applies."""
    return Field(None, description=description, json_schema_extra={"fallback": to_data(fallback), "needed": needed})


@functools.cache
def settings_of(model: type[Model]) -> dict[str, Any]:
    """The keys made with `setting`, each with its "fallback" and whether it is "needed"."""
    return {name: field.json_schema_extra for name, field in model.model_fields.items() if field.json_schema_extra}


def default_of(model: type[Model], name: str) -> Any:
    """What applies where a key is left out, as plain data; None if nothing does."""
    if name in settings_of(model):
        return settings_of(model)[name]["fallback"]
    return None if model.model_fields[name].is_required() else to_data(_defaults(model)[name])


def table_schema(model: type[Model]) -> dict[str, Any]:
    """The JSON Schema of a model's TOML table. Pydantic's own would allow null, which TOML lacks."""
    properties = {}
    for name, field in model.model_fields.items():
        notes = {"description": field.description, "default": default_of(model, name)}
        said = {key: note for key, note in notes.items() if note not in (None, {})}
        properties[name] = kind_of(model, name).json_schema() | said
    return {
        "type": "object",
        **({"description": inspect.cleandoc(model.__doc__)} if model.__doc__ else {}),
        "properties": properties,
        "required": [name for name, field in model.model_fields.items() if field.is_required()],
        "additionalProperties": False,
    }
