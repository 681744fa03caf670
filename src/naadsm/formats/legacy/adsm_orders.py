"""The priority orders of an ADSM database, in their JSON and comma-list forms."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence

from naadsm.formats.legacy.adsm_source import Source
from naadsm.formats.legacy.adsm_tables import Row
from naadsm.formats.legacy.draft import Located, Table
from naadsm.formats.legacy.orders import CRITERIA, REASONS, read_criteria, read_order, vaccination_priority
from naadsm.formats.legacy.type_names import matching
from naadsm.scenario.problems import quoted, shown, suggestion

_CHOICES = {
    "Days Holding": {"Oldest": "oldest", "Newest": "newest"},
    "Size": {"Largest": "largest", "Smallest": "smallest"},
    "Direction": {"Outside-in": "outside_in", "Inside-out": "inside_out"},
}
_KEYS = ("Production Type", "Reason", *_CHOICES)
_DESTRUCTION_KEYS = {"Reason": "reason", "Days Holding": "time_waiting", "Production Type": "production_type"}


def destruction_orders(source: Source, row: Row, protocols: Mapping[str, Row], reasons: Sequence[str]) -> Table:
    """The criteria, the reasons (of which those in use must all be there) and the types."""
    column, reason_column = "destruction_priority_order", "destruction_reason_order"
    place = row.place(column)
    types = _ranked_types(protocols, "destruction_priority")
    reason_items = row.text(reason_column).split(",")
    if row.text(column).lstrip().startswith("{"):
        lists = _json_order(source, row, column)
        criteria = [_DESTRUCTION_KEYS[key] for key in lists if key in _DESTRUCTION_KEYS]
        priority: list[str] | None = list(dict.fromkeys([*criteria, *CRITERIA.values()]))
        types = list(dict.fromkeys([*_type_order(source, place, lists.get("Production Type", [])), *types]))
        if lists.get("Reason"):
            reason_items, reason_column = lists["Reason"], column
        newest = "Days Holding" in lists and _choice(source, place, "Days Holding", lists["Days Holding"]) == "newest"
        if unused := [key for key in ("Size", "Direction") if key in lists] + ["Newest"] * newest:
            message = f"destruction cannot be ordered by {' or '.join(map(quoted, unused))}, so that is left out."
            source.draft.warn(place, message)
    else:
        priority = read_criteria(source.draft, place, row.text(column))
    reason_order = read_order(source.draft, row.place(reason_column), reason_items, words=REASONS, needed=reasons)
    return {
        "priority": Located(priority, place),
        "reason_order": Located(reason_order, row.place(reason_column)),
        "type_order": types,
    }


def vaccination_orders(source: Source, row: Row, protocols: Mapping[str, Row]) -> Table:
    column = "vaccination_priority_order"
    place, text = row.place(column), row.text(column)
    if not text.lstrip().startswith("{") and all(each.has("vaccination_priority") for each in protocols.values()):
        criteria = read_criteria(source.draft, place, text)
        return {
            "priority": vaccination_priority(criteria or ()),
            "type_order": _ranked_types(protocols, "vaccination_priority"),
        }
    lists = _json_order(source, row, column)
    priority = [
        "production_type" if key == "Production Type" else _choice(source, place, key, items)
        for key, items in lists.items()
        if key != "Reason"
    ]
    return {
        "priority": [criterion for criterion in priority if criterion],
        "type_order": _type_order(source, place, lists.get("Production Type", [])),
    }


def _ranked_types(protocols: Mapping[str, Row], column: str) -> list[str]:
    """Lowest number first, blanks before that, and equal numbers in the order of the types."""
    return sorted(protocols, key=lambda name: protocols[name].number(column, blank=-math.inf).value or 0)


def _json_order(source: Source, row: Row, column: str) -> dict[str, list[str]]:
    try:
        order = json.loads(row.text(column))
    except (ValueError, RecursionError):
        order = None
    if not isinstance(order, dict):
        example = '{"Days Holding": ["Oldest"], "Size": ["Largest"]}'
        source.draft.refuse(row.place(column), f"must be JSON such as {example}, not {shown(row.text(column))}.")
        return {}
    lists = {}
    for text, items in order.items():
        key = matching(text, _KEYS)
        if key is None:
            message = f"{shown(text)} is not a key of this order. {suggestion(text, _KEYS)}"
            source.draft.refuse(row.place(column), message)
        elif not isinstance(items, list) or not all(isinstance(item, str) for item in items):
            source.draft.refuse(row.place(column), f"{quoted(key)} must have a list of words, not {shown(items)}.")
        else:
            lists[key] = items
    return lists


def _choice(source: Source, place: str, key: str, items: Sequence[str]) -> str | None:
    """Only the first item counts."""
    text = items[0] if items else ""
    word = matching(text, _CHOICES[key])
    if word is None:
        source.draft.refuse(place, f"{shown(text)} is not an item of {quoted(key)}. {suggestion(text, _CHOICES[key])}")
    return word and _CHOICES[key][word]


def _type_order(source: Source, place: str, items: Sequence[str]) -> list[str]:
    names = {item: matching(item, source.types) for item in items}
    for item in [item for item, name in names.items() if name is None]:
        source.draft.refuse(place, f"{shown(item)} is not a production type. {suggestion(item, source.types)}")
    return list(dict.fromkeys(name for name in names.values() if name))
