"""Names for several scenarios, and a folder for each."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path

_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
_LONGEST_FOLDER_NAME = 60


def scenario_names(paths: Sequence[Path]) -> list[str]:
    """The shortest kind of name that tells these files apart."""
    places = [path.resolve() for path in paths]
    for names in (
        [path.stem for path in paths],
        [path.name for path in paths],
        [place.parent.name for place in places],
        [f"{place.parent.name}-{place.name}" for place in places],
    ):
        if all(names) and len(set(map(_as_text, names))) == len(names):
            return list(map(_as_text, names))
    return _numbered(_as_text(path.stem) for path in paths)


def _as_text(name: str) -> str:
    """Bytes of a file's name that the system could not decode cannot be stored in a table."""
    return name.encode(errors="replace").decode()


def folder_names(names: Iterable[str]) -> list[str]:
    """Names that every file system takes and tells apart, and that lead nowhere else."""
    safe = [re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFC", name))[:_LONGEST_FOLDER_NAME] for name in names]
    return _numbered(f"{name}_" if not name or _WINDOWS_DEVICE.fullmatch(name) else name for name in safe)


def _numbered(names: Iterable[str]) -> list[str]:
    taken: dict[str, str] = {}
    for name in names:
        unique, number = name, 1
        while unique.casefold() in taken:
            number += 1
            unique = f"{name}-{number}"
        taken[unique.casefold()] = unique
    return list(taken.values())
