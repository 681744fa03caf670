"""Populations as GeoJSON points."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import numpy as np

from naadsm.errors import InputError
from naadsm.formats.populations.headers import Vocabulary
from naadsm.formats.populations.in_memory import typed_column
from naadsm.formats.populations.table import Table
from naadsm.formats.text import read_text
from naadsm.population.columns import check_unit_count
from naadsm.population.limits import MAX_EXTRA_COLUMNS
from naadsm.population.problems import Problems, shown

_PLACE_FIELDS = ("lat", "lon", "x", "y")
_WGS84_NAMES = ("CRS84", ":4326")


def read_geojson(path: Path, vocabulary: Vocabulary, *, encoding: str | None, has_crs: bool) -> Table:
    """A table of the features' properties and points. `has_crs` says that the caller names the reference system."""
    document = _document(path, encoding)
    features = document["features"]
    check_unit_count(len(features), str(path))
    problems = Problems(str(path), place=lambda position: f"feature {position + 1}")
    points = [_point(feature, position, problems) for position, feature in enumerate(features)]
    problems.refuse_if_any()

    properties = [feature.get("properties") or {} for feature in features]
    names = dict.fromkeys(name for given in properties for name in given)
    if len(names) > MAX_EXTRA_COLUMNS:
        raise InputError(f"{path}: its features have over {MAX_EXTRA_COLUMNS:,} kinds of property, the limit.")
    crs = _declared_crs(document, path)
    east, north = ("x", "y") if has_crs or crs is not None else ("longitude", "latitude")
    columns = [(east, [point[0] for point in points]), (north, [point[1] for point in points])]
    for name in names:
        # The geometry says where a unit is; properties that also do are kept under another name.
        title = f"property_{name}" if vocabulary.field_of(name) in _PLACE_FIELDS else name
        columns.append((title, [_scalar(given.get(name)) for given in properties]))
    if not any(vocabulary.field_of(name) == "id" for name in names):
        columns.append(("id", [_scalar(feature.get("id")) for feature in features]))
    return Table(
        str(path),
        header=[name for name, _ in columns],
        columns=[typed_column(np.array(values, dtype=object)) for _, values in columns],
        place=problems.place,
        is_typed=True,
        crs=crs,
    )


def _document(path: Path, encoding: str | None) -> dict[str, Any]:
    text = read_text(path, encoding=encoding)
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: this is not valid JSON ({error.msg}). "
            "If the file is cut short, export it again."
        ) from error
    except (RecursionError, ValueError) as error:
        raise InputError(f"{path} is nested too deeply, or has too long a number, to be a population.") from error
    if isinstance(document, dict) and document.get("type") == "Feature":
        return {**document, "features": [document]}
    if not isinstance(document, dict) or not isinstance(document.get("features"), list):
        raise InputError(f"{path} is JSON, but not a GeoJSON FeatureCollection. Give one with a Point for each unit.")
    return document


def _point(feature: Any, position: int, problems: Problems) -> tuple[Any, Any]:
    match feature:
        case {"properties": properties} if not isinstance(properties, dict | None):
            fault = f"its properties are {shown(properties)}. Give an object"
        case {"geometry": {"type": "Point", "coordinates": [x, y, *_]}}:
            return _scalar(x), _scalar(y)
        case {"geometry": {"type": "MultiPoint", "coordinates": [[x, y, *_]]}}:
            return _scalar(x), _scalar(y)
        case {"geometry": {"type": str(kind)}} if kind != "Point":
            fault = f"its geometry is a {kind[:30]}. Give a single Point, such as its centroid"
        case _:
            fault = "it has no coordinates. Give it a Point"
    problems.add_line(position, f"{problems.place(position)}: {fault}.")
    return None, None


def _scalar(value: Any) -> Any:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value


def _declared_crs(document: dict[str, Any], path: Path) -> str | None:
    """The member that GeoJSON has dropped, and that GIS programs still write for projected layers."""
    match document.get("crs"):
        case None:
            return None
        case {"properties": {"name": str(name)}} | str(name):
            return None if name.upper().endswith(_WGS84_NAMES) else name
        case {"properties": {"code": int(code)}}:
            return None if code == 4326 else f"EPSG:{code}"
        case other:
            raise InputError(f"{path}: its crs, {shown(other)}, names no system. Remove it, and give the CRS yourself.")
