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


def say_error(error: BaseException) -> None:
    """Write an error and the notes added to it, without a traceback."""
    text = str(error)
    if isinstance(error, OSError) and error.strerror:
        text = f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    say("\n".join([f"error: {text}", *getattr(error, "__notes__", ())]))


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
        warnings.showwarning = show_warning  # type: ignore[assignment]
        try:
            yield
        except (InputError, MissingExtraError) as error:
            say_error(error)
            sys.exit(BAD_INPUT)
        except BrokenPipeError:
            raise
        except OSError as error:
            say_error(error)
            sys.exit(FAILED)
        except MemoryError:
            say("error: out of memory")
            sys.exit(FAILED)
        except KeyboardInterrupt:
            sys.exit(INTERRUPTED)
