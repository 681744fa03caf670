"""The `naadsm` program. Each command is the function of its name in the module of its name."""

from __future__ import annotations

import importlib
import io
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from naadsm._version import __version__
from naadsm.cli.messages import plain_messages
from naadsm.cli.startup import quick_start

if TYPE_CHECKING:
    import typer

# In the order of `naadsm --help`.
COMMANDS = ("init", "check", "run", "compare", "sweep", "merge", "report", "export", "convert", "schema")


def main(argv: Sequence[str] | None = None) -> None:
    """Run the program. It returns if all went well, and otherwise raises `SystemExit` with the exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    with quick_start():
        try:
            if words[:1] == ["adsm"]:
                # ADSM's command line has its own conventions, and its own parser.
                sys.exit(importlib.import_module("naadsm.cli.adsm").main(words[1:]))
            _dispatch(words)
        except SystemExit as stop:
            if stop.code:
                raise


def _dispatch(words: list[str]) -> None:
    import typer.main

    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the console's code page lacks must not end a finished run.
        sys.stdout.reconfigure(errors="backslashreplace")
    # Only the command that is asked for is loaded.
    names = words[:1] if words and words[0] in COMMANDS else COMMANDS
    typer.main.get_command(build_app(names)).main(args=words, prog_name="naadsm")


def build_app(names: Sequence[str] = COMMANDS) -> typer.Typer:
    """The Typer application with these commands."""
    import typer

    # Plain help: Rich's would double the time that `--help` takes.
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )

    def show_version(asked: bool) -> None:
        if asked:
            print(f"naadsm {__version__}")
            raise typer.Exit

    @app.callback()
    def naadsm(
        version: bool = typer.Option(False, "--version", callback=show_version, help="Show the version and exit."),
    ) -> None:
        """Simulate the spread and control of a livestock disease among herds (the NAADSM and ADSM model)."""

    for name in names:
        command = getattr(importlib.import_module(f"naadsm.cli.{name}"), name)
        app.command(name)(plain_messages()(command))

    @app.command()
    def adsm() -> None:
        """Run a scenario with ADSM's command line and output."""
        # Listed here for `--help`; `main` passes its arguments on unparsed.
        main(["adsm"])

    return app
