"""Opening SQLite databases without ever changing them."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import quote

from naadsm.errors import InputError
from naadsm.formats.text import FilePath, file_kind, read_bytes

_WRITE_AHEAD_FLAG = slice(18, 19)


def is_database(path: FilePath) -> bool:
    """Whether a file begins as SQLite databases do."""
    return file_kind(path) == "database"


@contextmanager
def open_database(path: FilePath) -> Iterator[sqlite3.Connection]:
    """A read-only connection that sees one state of the file. SQLite's errors in the block become `InputError`."""
    if not is_database(path):
        raise InputError(f"{path} is not an ADSM database: it is not an SQLite file. Check that it is the right file.")
    try:
        with closing(sqlite3.connect(_read_only_uri(Path(path).resolve()), uri=True, isolation_level=None)) as database:
            database.text_factory = _decoded
            database.execute("PRAGMA trusted_schema = OFF")
            database.execute("BEGIN")
            yield database
    except sqlite3.Error as error:
        if "locked" in str(error):
            remedy = "Close the program that is writing to it"
        elif "no such" in str(error):
            remedy = "It is not a complete ADSM scenario"
        else:
            remedy = "It is damaged or cut short: copy it again"
        raise InputError(f"{path} cannot be read ({error}). {remedy}.") from error


def table_columns(database: sqlite3.Connection, table: str) -> list[str]:
    """The names of a table's columns, or none if there is no such table. A view is not a table."""
    query = (
        "SELECT info.name FROM sqlite_master AS master, pragma_table_info(master.name) AS info "
        "WHERE master.type = 'table' AND master.name = ? COLLATE NOCASE ORDER BY info.cid"
    )
    return [name for (name,) in database.execute(query, [table])]


def _read_only_uri(path: Path) -> str:
    # Even a reader leaves files beside a database in write-ahead mode, unless told that no log is pending.
    write_ahead = read_bytes(path, limit=100)[_WRITE_AHEAD_FLAG] == b"\2"
    settled = write_ahead and not path.with_name(f"{path.name}-wal").exists()
    # Not `as_uri`, which makes a host of the server in a Windows network path; SQLite refuses that.
    location = quote(path.as_posix(), safe="/:", errors="surrogateescape")
    return f"file://{'' if location.startswith('/') else '/'}{location}?mode=ro{'&immutable=1' if settled else ''}"


def _decoded(text: bytes) -> str:
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("cp1252", "replace")
