"""Priority orders written as comma lists."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from naadsm.formats.legacy.draft import Draft
from naadsm.formats.legacy.type_names import folded
from naadsm.scenario.problems import quoted, shown, suggestion

CRITERIA = {"reason": "reason", "time waiting": "time_waiting", "production type": "production_type"}
# In alphabetical order, which is how ADSM's importer breaks ties.
REASONS = {
    "Basic": "detected",
    "Ring": "ring",
    "Trace back direct": "direct_back",
    "Trace back indirect": "indirect_back",
    "Trace fwd direct": "direct_forward",
    "Trace fwd indirect": "indirect_forward",
}


def read_order(
    draft: Draft, place: str, items: Sequence[str], *, words: Mapping[str, str], needed: Sequence[str]
) -> list[str] | None:
    """The meanings of a list's items, among which all of `needed` must be. None if it is refused."""
    meanings = {folded(word): meaning for word, meaning in words.items()}
    items = [item.strip() for item in items if item.strip()]
    unknown = [item for item in items if folded(item) not in meanings]
    for item in unknown:
        draft.refuse(place, f"{shown(item)} is not an item of this order. {suggestion(item, words)}")
    if unknown:
        return None
    order = [meanings[folded(item)] for item in items]
    repeated = [quoted(word) for word, meaning in words.items() if order.count(meaning) > 1]
    missing = [quoted(word) for word, meaning in words.items() if meaning in needed and meaning not in order]
    if repeated:
        draft.refuse(place, f"the order lists {' and '.join(repeated)} more than once. Keep one of each.")
    if missing:
        draft.refuse(place, f"the order leaves out {' and '.join(missing)}. Add what is missing.")
    return None if repeated or missing else order


def read_criteria(draft: Draft, place: str, text: str) -> list[str] | None:
    """An order of reason, time waiting and production type."""
    return read_order(draft, place, text.split(","), words=CRITERIA, needed=list(CRITERIA.values()))


def vaccination_priority(criteria: Sequence[str]) -> list[str]:
    """The three old criteria as ADSM upgrades them. Rings are the only reason, so that criterion decides nothing."""
    meanings = {"time_waiting": "oldest", "production_type": "production_type"}
    return [*(meanings[criterion] for criterion in criteria if criterion in meanings), "largest", "outside_in"]
