"""How errors and warnings reach someone at a terminal."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from naadsm.errors import InputError, InputWarning, MissingExtraError

FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130


def say(text: str) -> None:
    """Write a line to standard error."""
    # One write, so that lines from two threads never mix.
    sys.stderr.write(f"{text}\n")
    sys.stderr.flush()


def exit_status(error: BaseException) -> int | None:
    """None for an error that can only be a bug, and so deserves its traceback."""
    if isinstance(error, InputError | MissingExtraError):
        return BAD_INPUT
    if isinstance(error, KeyboardInterrupt):
        return INTERRUPTED
    # No iteration can have failed unless the engine was loaded, which is slow.
    runner = sys.modules.get("naadsm.simulation.runner")
    if isinstance(error, OSError | MemoryError) or (runner and isinstance(error, runner.IterationError)):
        return FAILED
    return None


def say_error(error: BaseException, *, place: str | None = None) -> None:
    """Write an error and the notes added to it, without a traceback."""
    if isinstance(error, KeyboardInterrupt):
        text = "interrupted"
    elif isinstance(error, MemoryError):
        text = "out of memory"
    elif isinstance(error, OSError) and error.strerror:
        text = f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    else:
        text = str(error) if exit_status(error) else repr(error)
    say("\n".join([f"error: {place}: {text}" if place else f"error: {text}", *getattr(error, "__notes__", ())]))


@contextmanager
def plain_messages() -> Iterator[None]:
    """Show each warning once, as a line, and turn the errors that are no bugs into a message and an exit status."""
    shown: set[str] = set()

    def show_warning(message: Warning | str, *details: object, **more: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            say(f"warning: {message}")

    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = show_warning
        try:
            yield
        except BrokenPipeError:
            raise
        except BaseException as error:
            if (status := exit_status(error)) is None:
                raise
            say_error(error)
            sys.exit(status)
