"""Parameters given on a command line, as `path=value`."""

from __future__ import annotations

import re
from typing import Any

from naadsm.errors import InputError
from naadsm.formats.toml_syntax import parse_toml
from naadsm.scenario.problems import shown
from naadsm.scenario.replacing import split_path

# The first equals sign outside quotes ends the path.
_OVERRIDE = re.compile(r"""((?:"(?:[^"\\]|\\.)*"|'[^']*'|[^="'])+)=(.*)""", re.DOTALL)
_WORDS = {"true": True, "false": False, "none": None}
_LOOSE_DECIMAL = re.compile(r"[+-]?(\.\d+|\d+\.)")


def parse_override(text: str) -> tuple[str, Any]:
    """The path and the value, ready for `Scenario.replace`."""
    match = _OVERRIDE.fullmatch(text)
    if match is None or not match[2].strip():
        raise InputError(f"{shown(text)} is not of the form path=value, such as vaccination.rings.0.radius_km=10.")
    split_path(match[1])
    return match[1].strip(), parse_value(match[2])


def parse_value(text: str) -> Any:
    """A value as TOML writes it. A word needs no quotes, and `none` removes a key."""
    text = text.strip()
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if _LOOSE_DECIMAL.fullmatch(text):
        return float(text)
    try:
        tables = parse_toml(f"value = {text}", source=f"the value {shown(text)}")
    except InputError:
        if text.startswith(("[", "{", '"', "'")):
            raise
        return text
    if len(tables) > 1:
        raise InputError(f"{shown(text)} is more than one value.")
    return tables["value"]
