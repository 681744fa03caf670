"""Parts of a scenario that both old formats give in the same way."""

from __future__ import annotations

from collections.abc import Mapping

from naadsm.formats.legacy.curves import heights
from naadsm.formats.legacy.draft import Draft, Located, Table, listed_types

ROUTES = ("direct", "indirect")


def detection_section(draft: Draft, charts_by_type: Mapping[str, Mapping[str, Located]]) -> Table | None:
    section = listed_types({name: dict(charts) for name, charts in charts_by_type.items()})
    too_high = [chart for charts in charts_by_type.values() for chart in charts.values() if _highest(chart) > 1]
    for chart in too_high:
        draft.warn(
            chart.place,
            f"detection probabilities up to {max(map(_highest, too_high)):g} look like percentages. They are used as "
            "they stand, as ADSM does, which makes detection certain. If they are percentages, divide them by 100.",
        )
    return {**section, "allow_values_above_one": True} if section and too_high else section


def _highest(chart: Located) -> float:
    return max(heights(chart), default=0)


def corrected(draft: Draft, number: Located, *, low: float = 0, high: float = float("inf"), to: float = 0) -> Located:
    """A number out of range as ADSM corrects it: `to` if it is too low, and `high` if too high."""
    if number.value is None or low <= number.value <= high:
        return number
    value = to if number.value < low else high
    draft.warn(number.place, f"{number.value:g} is out of range, and is read as {value:g}, as ADSM does.")
    return Located(value, number.place)


def airborne_rule(draft: Draft, *, probability: Located, max_distance: Located | None) -> Table:
    """The decay of airborne spread: linear up to a distance, or exponential without one."""
    probability = corrected(draft, probability, high=1)
    if max_distance is not None:
        if probability.value and max_distance.value is not None and max_distance.value <= 1:
            draft.warn(max_distance.place, "linear airborne spread needs a reach above 1 km, so there is none.")
        return {"decay": "linear", "probability_at_1km": probability, "max_distance_km": corrected(draft, max_distance)}
    if probability.value == 1:
        draft.warn(probability.place, "exponential airborne spread needs a probability below 1, so there is none.")
    return {"decay": "exponential", "probability_at_1km": probability}


def warn_of_equal_zones(draft: Draft, zones: Mapping[str, Table]) -> None:
    seen = set()
    for zone in zones.values():
        radius = zone["radius_km"]
        if radius.value in seen:
            draft.warn(radius.place, "an earlier zone has the same radius, so no unit is ever in this one.")
        seen.add(radius.value)


def responses(on_detection: Mapping[str, bool], after_traces: Mapping[str, list[str]]) -> Table:
    """What makes each type a zone focus, or gets it destroyed. Other types get nothing."""
    names = [name for name in {**on_detection, **after_traces} if on_detection.get(name) or after_traces.get(name)]
    return {
        "on_detection": False,
        "by_type": {
            name: {"on_detection": on_detection.get(name) or None, "after_traces": after_traces.get(name) or None}
            for name in names
        },
    }
