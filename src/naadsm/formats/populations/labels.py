"""Unique IDs from the labels of ADSM and NAADSM, which may be missing."""

from __future__ import annotations

import re
from collections.abc import Sequence

_NOTED_LABEL = re.compile(r"id=(\d+)", re.IGNORECASE)


def label_in_notes(notes: str) -> str:
    """The label that older versions of ADSM kept in a unit's notes, or nothing."""
    found = _NOTED_LABEL.search(notes)
    return found[1] if found else ""


def unique_ids(labels: Sequence[str], keys: Sequence[int], *, rename_repeats: bool) -> list[str]:
    """Each label, or the unit's key where it has none. `#key` is added to tell it from another unit's label."""
    taken = set(labels)
    seen: set[str] = set()
    ids = list(labels)
    for position, (label, key) in enumerate(zip(labels, keys, strict=True)):
        if not label or (rename_repeats and label in seen):
            stand_in = label or str(key)
            while stand_in in taken:
                stand_in += f"#{key}"
            taken.add(stand_in)
            ids[position] = stand_in
        seen.add(label)
    return ids
