"""What the package raises and warns of."""

from __future__ import annotations

import importlib
from types import ModuleType


class InputError(ValueError):
    """A file, value or argument cannot be used. The message names the place, the value and the remedy."""


class InputWarning(UserWarning):
    """Input that can be used, but is doubtful or gives results that differ from ADSM's."""


class IterationError(RuntimeError):
    """An iteration, or a policy or output in it, failed. `iteration` says which, and `reason` why."""

    def __init__(self, iteration: int, reason: str) -> None:
        super().__init__(iteration, reason)
        self.iteration = iteration
        self.reason = reason

    def __str__(self) -> str:
        return f"Iteration {self.iteration} failed: {self.reason}"


class MissingExtraError(ImportError):
    """An optional dependency is not installed. The message gives the command that installs it."""


def import_extra(module: str, *, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} needs {module.partition('.')[0]}, which is not installed. "
            f'In your clone of naadsm, run: pip install ".[{extra}]" '
            f'(or, with a wheel: pip install "PATH-TO-WHEEL[{extra}]").'
        ) from error
