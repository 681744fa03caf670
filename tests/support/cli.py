"""Runs the `naadsm` program in this process."""

import io
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from naadsm.cli import main


class Finished(NamedTuple):
    status: int
    stdout: str
    stderr: str


def naadsm_command(*words):
    """Run `naadsm WORDS...`, and return its exit status and what it printed."""
    status = 0
    with redirect_stdout(io.StringIO()) as stdout, redirect_stderr(io.StringIO()) as stderr:
        try:
            main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
    return Finished(status, stdout.getvalue(), stderr.getvalue())
