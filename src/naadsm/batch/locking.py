"""Keeps two runs from writing one folder, by a lock that ends with its process, however that ends."""

from __future__ import annotations

import errno
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from naadsm.errors import InputError, InputWarning

# POSIX locks belong to a process (so that its forked workers never keep one alive), and do not exclude its threads.
_held: set[Path] = set()
_held_guard = threading.Lock()


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Make the folder if need be, and be its only writer."""
    in_use = InputError(f"Another run is writing {folder}. Wait for it to end, stop it, or choose another folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (PermissionError, FileExistsError, NotADirectoryError) as error:
        raise InputError(f"The folder {folder} cannot be made: {error.strerror}. Choose another place.") from error
    place = folder.resolve()
    with _held_guard:
        if place in _held:
            raise in_use
        _held.add(place)
    try:
        with (folder / ".lock").open("ab") as file:
            try:
                _lock(file.fileno())
            except OSError as error:
                if error.errno in (errno.EACCES, errno.EAGAIN):
                    raise in_use from None
                message = f"{folder} cannot be locked ({error.strerror}). Make sure that no other run writes there."
                warnings.warn(message, InputWarning, stacklevel=2)
            yield
    finally:
        _held.discard(place)


def _lock(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
