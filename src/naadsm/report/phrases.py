"""Parameters in words."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Sequence

from naadsm.results.number_text import count_text, interval_text, number_text
from naadsm.scenario import Distribution, Fixed, IndexCases
from naadsm.scenario.charts import Points
from naadsm.scenario.resolved import RingRule, TriggerRule

_MOST_LISTED = 12


def listed(words: Iterable[str], *, otherwise: str = "none", separator: str = ", ") -> str:
    words = list(words)
    more = f" and {len(words) - _MOST_LISTED:,} more" if len(words) > _MOST_LISTED else ""
    return separator.join(words[:_MOST_LISTED]) + more or otherwise


def keywords(names: Iterable[str], *, otherwise: str = "none") -> str:
    """The model's own names, never users'."""
    return listed((name.replace("_", " ") for name in names), otherwise=otherwise)


def exact(value: float) -> str:
    return f"{value:,.10g}"


def percent(share: float) -> str:
    return f"{100 * share:.6g}%"


@functools.lru_cache(maxsize=1024)
def drawn(distribution: Distribution) -> str:
    if isinstance(distribution, Fixed):
        return exact(distribution.value)
    median, low, high = (max(distribution.quantile(share), 0) for share in (0.5, 0.05, 0.95))
    return f"{number_text(median)} ({interval_text(low, high)})"


def over_days(points: Points, *, shares: bool = True) -> str:
    text = percent if shares else exact
    if len({y for _, y in points}) == 1:
        return text(points[0][1])
    return listed((f"{text(y)} on day {exact(x)}" for x, y in points), separator="; ")


def vaccination_ring(ring: RingRule) -> str:
    parts = [] if ring.circle_km is None else [f"within {exact(ring.circle_km)} km"]
    if ring.annulus_km:
        parts.append(f"from {exact(ring.annulus_km[0])} to {exact(ring.annulus_km[1])} km")
    return " and ".join(parts)


def trigger(rule: TriggerRule, *, types: Sequence[str]) -> str:
    threshold, days = exact(rule.threshold), count_text(rule.days, "day")
    text = {
        "detections": f"{threshold} units are detected",
        "detection_rate": f"{threshold} units are detected within {days}",
        "dissemination_rate": f"detections over {days} reach {threshold} times those of the {days} before",
        "days_since_detection": f"it is day {rule.days}, counting that of the first detection as 1",
        "destruction_wait": f"a unit has waited {days} for destruction",
        "groups": f"{threshold} groups of types have had a detection",
        "stop": f"{days} pass with at most {threshold} detections",
    }[rule.kind]
    if rule.kind != "groups" and len(rule.groups[0]) == len(types):
        return text
    groups = (listed(types[code] for code in group) for group in rule.groups)
    return f"{text} (counting {listed(groups, separator='; ')})"


def index_cases(cases: IndexCases) -> str:
    state = cases.state.replace("_", " ")
    if cases.count is None:
        return f"{listed(cases.ids or ())}: {state}"
    text = f"{count_text(cases.count, 'unit')} drawn at random for each outbreak"
    if cases.production_types is not None:
        text += f", of type {listed(cases.production_types)}"
    if cases.column is not None:
        text += f", marked in the column {cases.column}"
    if cases.area is not None:
        text += f", within {exact(cases.area.radius_km)} km of {cases.area.lat:g}, {cases.area.lon:g}"
    return f"{text}: {state}"
