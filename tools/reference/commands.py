"""The commands, with their arguments and options."""

from __future__ import annotations

import inspect
from collections.abc import Iterator
from typing import Any

import typer.main

from naadsm.cli import COMMANDS, build_app
from tools.reference.markdown import code, one_line, table


def entries() -> Iterator[tuple[str, str, list[tuple[str, str]]]]:
    """Each command's name and help, and how each of its parameters is written and what it does."""
    program: Any = typer.main.get_command(build_app())
    for name in COMMANDS:
        command = program.commands[name]
        yield name, inspect.cleandoc(command.help), [(_spelling(each), one_line(each.help)) for each in command.params]


def _spelling(parameter: Any) -> str:
    value = parameter.metavar or parameter.name.upper()
    if parameter.param_type_name == "argument":
        return str(value)
    return str(parameter.opts[0]) if parameter.is_flag else f"{parameter.opts[0]} {value}"


def page() -> str:
    parts = [
        "# Commands",
        "`python -m naadsm` is the same program as `naadsm`. The exit status is 0 on success, 2 for bad input, 130\n"
        "after Ctrl-C and 1 for any other failure. Results go to standard output; progress, warnings and errors go\n"
        "to standard error. `naadsm adsm` follows ADSM's conventions instead, and has [its own page](../adsm.md).",
    ]
    for name, summary, parameters in entries():
        rows = [(code(spelling), meaning) for spelling, meaning in parameters]
        parts += [f"## naadsm {name}", summary, *[table(("Argument", "Meaning"), rows)] * bool(rows)]
    return "\n\n".join(parts) + "\n"
