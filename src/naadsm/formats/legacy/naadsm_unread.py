"""What a NAADSM scenario says that the model cannot honour. None of it is dropped in silence."""

from __future__ import annotations

from naadsm.errors import InputError
from naadsm.formats.legacy.naadsm_elements import Element
from naadsm.scenario.problems import listing, quoted, suggestion

# These would change the outbreak, so a run without them would not be the scenario in the file.
_REFUSED = {
    "local-area-spread-model": "local-area spread (NAADSM 4)",
    "prophylactic-vaccination-model": "routine vaccination before an outbreak (NAADSM 4)",
    "detection-on-given-day-model": "first detection on a given day (NAADSM 3.1)",
    "mortality": "death from disease (NAADSM 4)",
    "prevalence-infectious": "a separate prevalence of infectious animals (NAADSM 4)",
    "movement-proportion": "shipment of part of a herd (NAADSM 4)",
}
_CALIBRATED_AIRBORNE = "airborne spread calibrated by <herd-distance> and a pair of herds (NAADSM 4)"
# These change only costs, or act only on units that died of the disease.
_DEAD_UNITS = "no unit dies of the disease"
_NO_EFFECT = {
    "basic-dcd-model": _DEAD_UNITS,
    "prob-report-vs-time-dead": _DEAD_UNITS,
    **{
        f"{cost}-applies-to-dead-units": _DEAD_UNITS
        for cost in ("appraisal", "indemnification", "carcass-disposal", "cleaning-disinfecting")
    },
    "visiting": "visits have no price",
    "testing": "tests have no price",
    "filename": "output files have fixed names",
}
_UNITS = ("units", "x-units", "y-units")
_OTHER_UNITS = {"m", "meter", "metre", "mi", "mile", "hour", "week", "month", "year", "radian"}
# These only chose what NAADSM displayed.
_HARMLESS = {"naadsm-version", "language", "output", "conflict-resolver", "full-table-writer", *_UNITS}
_HARMLESS_ATTRIBUTES = {"version", "date", "production-type-id", "zone-id"}


def refuse_other_models(root: Element) -> None:
    """Raise InputError for mechanisms that the model lacks. Other faults of such a file would only distract."""
    found = []
    for element in root.descendants():
        what = _REFUSED.get(element.tag)
        if element.tag == "airborne-spread-model" and any(child.tag == "herd-distance" for child in element.children):
            what = _CALIBRATED_AIRBORNE
        if element.tag == "mortality" and element.own_number().value == 0:
            element.skip()
        elif what:
            found.append(
                f"{root.draft.path}, {element.place}: the model has no {what}. "
                "Remove the element to run the scenario without it."
            )
    if found:
        raise InputError(listing(found))


def warn_of_unread(element: Element) -> None:
    """Name every element and attribute that no reader asked for."""
    for name in sorted(element.attributes.keys() - element.asked_attributes - _HARMLESS_ATTRIBUTES):
        if not name.startswith("{"):
            hint = _hint(name, element.asked_attributes)
            element.warn(f"the attribute {quoted(name)} is unknown here, and has no effect.{hint}")
    for child in element.children:
        if child.tag in _UNITS:
            _warn_of_units(element, child)
        if child.read:
            warn_of_unread(child)
        elif child.tag in _NO_EFFECT:
            child.warn(f"<{child.tag}> has no effect: {_NO_EFFECT[child.tag]}.")
        elif child.tag not in _HARMLESS and not child.tag.endswith("-monitor"):
            child.warn(f"<{child.tag}> is unknown here, and has no effect.{_hint(child.tag, element.asked_tags)}")


def _hint(name: str, known: set[str]) -> str:
    hint = suggestion(name, sorted(known))
    return f" {hint}" if hint.startswith("Did") else ""


def _warn_of_units(parameter: Element, units: Element) -> None:
    for unit in (units, *units.descendants()):
        if unit.text.lower().removesuffix("s") in _OTHER_UNITS:
            parameter.warn(f"the unit {quoted(unit.text)} is not converted: numbers are read as km, days and degrees.")
