"""The parameter tables of an ADSM database, whose rows check their cells and name their places."""

from __future__ import annotations

import math
import sqlite3
from collections.abc import Mapping
from typing import Any

from naadsm.errors import InputError
from naadsm.formats.legacy.draft import Draft, Located
from naadsm.scenario.problems import shown

PREFIX = "ScenarioCreator_"

_NEEDED_TABLES = ("productiontype", "outputsettings", "disease", "diseaseprogression", "diseaseprogressionassignment")
_SWITCHES: dict[object, bool] = {None: False, 0: False, 1: True, "0": False, "1": True, "false": False, "true": True}


class Database:
    """A copy of every table but the units. The file can be closed once this is made."""

    def __init__(self, draft: Draft, connection: sqlite3.Connection) -> None:
        self.draft = draft
        self._tables: dict[str, list[Row]] = {}
        self._by_id: dict[str, dict[object, Row]] = {}
        for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
            table = name[len(PREFIX) :].lower()
            if name.lower().startswith(PREFIX.lower()) and table != "unit":
                cursor = connection.execute('SELECT * FROM "{}"'.format(name.replace('"', '""')))
                columns = [column[0].lower() for column in cursor.description]
                self._tables[table] = [Row(self, table, dict(zip(columns, cells, strict=True))) for cells in cursor]
        if missing := [table for table in _NEEDED_TABLES if table not in self._tables]:
            raise InputError(
                f"{draft.path} is not an ADSM scenario: it has no table {PREFIX}{missing[0]}. "
                "Give the scenario's .db or .sqlite3 file, as ADSM saved it."
            )

    def has(self, table: str) -> bool:
        return table in self._tables

    def rows(self, table: str, *, optional: bool = False) -> list[Row]:
        """A table's rows. An optional table is one that older generations lack."""
        if table not in self._tables and not optional:
            self.draft.refuse(f"table {PREFIX}{table}", "there is no such table. Open and save the file in ADSM.")
        return self._tables.get(table, [])

    def only_row(self, table: str) -> Row | None:
        """The row of a table that may have one at most."""
        rows = self.rows(table)
        if len(rows) > 1:
            self.draft.refuse(
                f"table {PREFIX}{table}", f"has {len(rows)} rows, but may have only one. Delete the rest."
            )
        return rows[0] if rows else None

    def needed_row(self, table: str) -> Row | None:
        if self.has(table) and not self.rows(table):
            self.draft.refuse(f"table {PREFIX}{table}", "is empty, but needs one row. Fill in that page in ADSM.")
        return self.only_row(table)

    def find(self, table: str, key: object) -> Row | None:
        if table not in self._by_id:
            self._by_id[table] = {row.id: row for row in self.rows(table)}
        return self._by_id[table].get(key)


class Row:
    def __init__(self, database: Database, table: str, cells: Mapping[str, Any]) -> None:
        self.database, self.draft, self.table, self._cells = database, database.draft, table, cells
        self.id = cells.get("id")
        self.name = "" if cells.get("name") is None else str(cells["name"])
        self._place = ""

    def place(self, column: str = "") -> str:
        if not self._place:
            name = f" ({shown(self.name)})" if self.name else ""
            self._place = f"table {PREFIX}{self.table}, row {self.id}{name}"
        return f"{self._place}, column {column}" if column else self._place

    def has(self, column: str) -> bool:
        return column in self._cells

    def cell(self, column: str) -> Any:
        """The value as it is stored, or None if it is blank."""
        if column not in self._cells:
            message = f"there is no column {column}. Open and save the file in ADSM."
            self.draft.refuse(f"table {PREFIX}{self.table}", message)
        value = self._cells.get(column)
        return None if isinstance(value, str) and not value.strip() else value

    def text(self, column: str) -> str:
        value = self.cell(column)
        return "" if value is None else str(value)

    def switch(self, column: str) -> bool:
        value = self.cell(column)
        state = _SWITCHES.get(value.strip().lower() if isinstance(value, str) else value)
        if state is None:
            self.draft.refuse(self.place(column), f"must be 0 or 1, not {shown(value)}.")
        return bool(state)

    def number(self, column: str, *, blank: float | None = None) -> Located:
        """A number. It is needed unless `blank` says what a blank means."""
        value, place = self.cell(column), self.place(column)
        if value is None:
            return self._blank(column, "a number") if blank is None else Located(blank, place)
        try:
            number = value if isinstance(value, int) else float(value)
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            return self.draft.refuse(place, f"must be a number, not {shown(value)}.")
        return Located(number, place)

    def follow(self, column: str, table: str, *, needed: bool = False) -> Row | None:
        """The row that a column refers to. None if it is blank or refused."""
        key = self.cell(column)
        if key is None:
            if needed:
                self._blank(column, f"a row of {PREFIX}{table}")
            return None
        row = self.database.find(table, key)
        if row is None:
            message = f"refers to row {shown(key)} of {PREFIX}{table}, which does not exist. Choose another in ADSM."
            self.draft.refuse(self.place(column), message)
        return row

    def _blank(self, column: str, what: str) -> Located:
        if not self.has(column):
            return Located(None, self.place(column))
        return self.draft.refuse(self.place(column), f"is blank, but is needed. Give {what}.")
