"""Disease states, and the ways in which people and programs spell them."""

from __future__ import annotations

import re

STATES = ("susceptible", "latent", "subclinical", "clinical", "naturally_immune", "vaccine_immune", "destroyed")
LETTERS = "SLBCNVD"

_OTHER_NAMES = {
    "latent": ("incubating",),
    "subclinical": ("infectious subclinical", "inapparent shedding", "subclinical shedding"),
    "clinical": ("infectious clinical",),
    "naturally_immune": ("natural immune", "nat immune"),
    "vaccine_immune": ("vac immune",),
    "destroyed": ("dead",),
}
_DEAD_FROM_DISEASE = ("x", "7", "deadfromdisease")


def _squeezed(text: str) -> str:
    # A hyphen is dropped only between letters, so that -1 is not taken for 1.
    squeezed = re.sub(r"[\s_]+|(?<=[a-z])-(?=[a-z])", "", text.lower())
    return re.sub(r"^(\d)[.,]0+$", r"\1", squeezed)


_CODES = {
    _squeezed(spelling): code
    for code, name in enumerate(STATES)
    for spelling in (name, LETTERS[code], str(code), *_OTHER_NAMES.get(name, ()))
}


def state_code(text: str) -> int | None:
    """The position in `STATES` of a name, letter or code, or None if it is not a state."""
    return _CODES.get(_squeezed(text))


def state_remedy(text: str) -> str:
    """What to tell someone who gave this text as a state."""
    choices = ", ".join(f"{name} ({letter})" for name, letter in zip(STATES, LETTERS, strict=True))
    reason = "is not a disease state"
    if _squeezed(text) in _DEAD_FROM_DISEASE:
        reason = "is NAADSM 4's state 'dead from disease', which this model does not have"
    return f"{reason}. Use {choices}, or their codes 0 to 6"
