"""Populations to and from files and tables. Each format's module is imported when it is needed."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from naadsm._files import replacing
from naadsm.errors import InputError
from naadsm.formats.text import file_kind
from naadsm.population import Population

if TYPE_CHECKING:
    import pandas as pd

    from naadsm.formats.populations.headers import Vocabulary
    from naadsm.formats.populations.table import Table

__all__ = ["read_population", "write_population"]

_SUFFIX_KINDS = {
    ".db": "an ADSM database",
    ".sqlite3": "an ADSM database",
    ".parquet": "a Parquet file",
    ".xlsx": "an Excel workbook",
    ".xml": "an XML file",
    ".geojson": "a GeoJSON file",
}


def read_population(
    source: str | os.PathLike[str] | pd.DataFrame | Mapping[str, Any] | Population,
    *,
    crs: object = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    type_names: Mapping[int, str] | None = None,
) -> Population:
    """Read a population from CSV, herd XML, an ADSM database, Parquet, Excel, GeoJSON or a table in memory.

    Args:
        source: A path, whose content decides its format; a DataFrame; or a mapping from column names to arrays.
        crs: The coordinate reference system of columns x and y: anything that pyproj takes, such as "EPSG:5070".
        columns: The source's own name for any field whose name is not recognised, as in `{"size": "head_count"}`.
        sheet: The sheet of a workbook, if several hold units.
        encoding: The encoding of a text file that is neither Unicode nor Windows-1252.
        type_names: The names of production types that the source gives as numbers.

    Raises:
        InputError: Listing every problem, each with its place, value and remedy.
    """
    if isinstance(source, Population):
        _refuse_options("A Population", crs=crs, columns=columns, sheet=sheet, encoding=encoding)
        return source
    if isinstance(source, str | os.PathLike):
        path = Path(source)
        kind = file_kind(path)
        if kind == "database":
            from naadsm.formats.populations.database import read_database

            _refuse_options(f"{path}, an ADSM database,", crs=crs, columns=columns, sheet=sheet, encoding=encoding)
            return read_database(path)
    else:
        kind = None

    import pyarrow as pa

    from naadsm.formats.populations.headers import Vocabulary
    from naadsm.formats.populations.table import population_of

    vocabulary = Vocabulary(columns)
    if kind is None:
        _refuse_options("A table in memory", sheet=sheet, encoding=encoding)
        table = _table_in_memory(source)
    else:
        table = _table_in_file(path, kind, vocabulary, sheet=sheet, encoding=encoding, has_crs=crs is not None)
    population = population_of(table, vocabulary, crs=crs, type_names=type_names)
    # Arrow would keep the table's memory, several times the population's, for the whole run.
    del table
    pa.default_memory_pool().release_unused()
    return population


def write_population(population: Population, path: str | os.PathLike[str]) -> None:
    """Write a .csv or .parquet file that reads back as an equal population. It appears whole or not at all."""
    path = Path(path)
    if path.suffix.lower() == ".csv":
        from naadsm.formats.populations.csv_writing import write_csv as write
    elif path.suffix.lower() == ".parquet":
        from naadsm.formats.populations.parquet import write_parquet as write
    else:
        raise InputError(f"{path}: a population is written as CSV or Parquet. End the name with .csv or .parquet.")
    if not path.parent.is_dir():
        raise InputError(f"{path} cannot be written: there is no folder {path.parent}. Make it first.")
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the path of a file.")
    with replacing(path) as temporary, temporary.open("wb") as file:
        write(population, file)


def _table_in_file(
    path: Path, kind: str, vocabulary: Vocabulary, *, sheet: str | None, encoding: str | None, has_crs: bool
) -> Table:
    if kind == "excel":
        from naadsm.formats.populations.excel import read_excel

        _refuse_options(f"{path}, a workbook,", encoding=encoding)
        return read_excel(path, vocabulary, sheet=sheet)
    _refuse_options(f"{path}, which is not a workbook,", sheet=sheet)
    if kind == "parquet":
        from naadsm.formats.populations.parquet import read_parquet

        _refuse_options(f"{path}, a Parquet file,", encoding=encoding)
        return read_parquet(path)
    if kind == "xml":
        from naadsm.formats.populations.herd_xml import read_herd_xml

        return read_herd_xml(path, vocabulary, encoding=encoding)
    if kind == "json":
        from naadsm.formats.populations.geojson import read_geojson

        return read_geojson(path, vocabulary, encoding=encoding, has_crs=has_crs)

    from naadsm.formats.populations.csv_reading import read_csv

    try:
        return read_csv(path, vocabulary, encoding=encoding)
    except InputError as error:
        if path.suffix.lower() not in _SUFFIX_KINDS:
            raise
        expected = _SUFFIX_KINDS[path.suffix.lower()]
        raise InputError(f"{path} is not {expected}, despite its name, nor can it be read as CSV: {error}") from error


def _table_in_memory(source: Any) -> Table:
    from naadsm.formats.populations import in_memory

    if isinstance(source, Mapping):
        return in_memory.mapping_table(source)
    if "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame):
        return in_memory.frame_table(source)
    raise InputError(
        f"A population cannot be read from a {type(source).__name__}. "
        "Give a path, a pandas DataFrame, or a mapping from column names to arrays."
    )


def _refuse_options(what: str, **options: object) -> None:
    for name, value in options.items():
        if value is not None:
            raise InputError(f"{what} takes no {name}, but {value!r} was given. Leave it out.")
