"""The definition of every output variable. The tables and the reference page are made from these."""

from __future__ import annotations

from dataclasses import dataclass

from naadsm.simulation.records import MEASURES, STATES, ZONE_MEASURES

# How ADSM spells each detail of a measure inside its variable names.
ADSM_PARTS = {
    "susceptible": "Susc",
    "latent": "Lat",
    "subclinical": "Subc",
    "clinical": "Clin",
    "naturally_immune": "NImm",
    "vaccine_immune": "VImm",
    "destroyed": "Dest",
    "direct": "Dir",
    "indirect": "Ind",
    "airborne": "Air",
    "initial": "Ini",
    "signs": "Clin",
    "test": "Test",
    "direct_forward": "DirFwd",
    "direct_back": "DirBack",
    "indirect_forward": "IndFwd",
    "indirect_back": "IndBack",
    "true_positive": "TruePos",
    "false_positive": "FalsePos",
    "true_negative": "TrueNeg",
    "false_negative": "FalseNeg",
    "detected": "Det",
    "ring": "Ring",
}


@dataclass(frozen=True)
class Variable:
    """One column of output.

    Attributes:
        name: The column's name.
        adsm: ADSM's name for the same quantity, if it has one.
        meaning: What it is, for the reference page.
        measure: The measure of the core's tally that it comes from, if any.
        details: The details of that measure that it takes in; None is all but "initial".
        animals: Whether it counts animals rather than units.
        optional: Whether it is missing when the thing never happened.
    """

    name: str
    adsm: str | None
    meaning: str
    measure: str | None = None
    details: tuple[str, ...] | None = None
    animals: bool = False
    optional: bool = False


def _by_name(*variables: Variable) -> dict[str, Variable]:
    return {variable.name: variable for variable in variables}


def _both(
    stem: str, adsm: str | None, meaning: str, measure: str, detail: str | None = None
) -> tuple[Variable, Variable]:
    """A count of units and the count of their animals. `adsm` has {} where ADSM puts U or A."""
    details = None if detail is None else (detail,)
    return (
        Variable(f"{stem}_units", adsm and adsm.format("U"), meaning, measure, details),
        Variable(f"{stem}_animals", adsm and adsm.format("A"), "Their animals.", measure, details, animals=True),
    )


def _each(measure: str, details: tuple[str, ...], name: str, adsm: str, meaning: str) -> list[Variable]:
    return [
        Variable(name.format(d), adsm + ADSM_PARTS[d], meaning.format(d.replace("_", " ")), measure, (d,))
        for d in details
    ]


def _when(name: str, adsm: str | None, meaning: str, measure: str | None = None) -> Variable:
    return Variable(name, adsm, meaning, measure, optional=True)


# Things that happen: a total in the tables per iteration, and `new_...` or `cumulative_...` in the daily ones.
COUNTS = _by_name(
    *_both("infected", "infc{}", "Infections, without initial ones. A unit infected twice counts twice.", "infected"),
    *_each("infected", MEASURES["exposed"], "{}_infections", "infcU", "Units infected by {} spread."),
    Variable("ordered_infections", None, "Units infected by a caller or policy.", "infected", ("ordered",)),
    Variable("exposures", "expcU", "Exposures of any unit, adequate or not, on the day they arrive.", "exposed"),
    Variable("adequate_exposures", "adqcU", "Exposures that would infect a susceptible unit.", "adequately_exposed"),
    *_both("detected", None, "Distinct units detected, false positives included.", "first_detected"),
    Variable("detections", "detcU", "Detections. A unit counts again on each day that it is detected.", "detected"),
    Variable("traces", "trcU", "Contacts traced, under the unit found, on the day of the result.", "traced"),
    Variable("failed_traces", None, "Attempts to trace a contact that failed: ADSM's trcUp - trcU.", "trace_failed"),
    Variable("exams", "exmcU", "Exams of traced units.", "examined"),
    Variable("tests", "tstcU", "Diagnostic tests, on the day they are ordered.", "tested"),
    *_each("test_result", MEASURES["test_result"], "{}s", "tstcU", "Test results that are {}, on the day they arrive."),
    *_both("quarantined", None, "Units quarantined, on the day of the order.", "quarantined"),
    *_both("destroyed", "desc{}", "Units destroyed, without those that start destroyed.", "destroyed"),
    *_both("vaccinated", "vacc{}", "Vaccinations, without initial ones. A repeat counts again.", "vaccinated"),
    Variable("zone_foci", None, "Requests to make a unit a zone focus, repeats included.", "zone_focus"),
)

INITIAL_COUNTS = _by_name(
    *_both("initially_infected", "infc{}Ini", "Units that start infected or naturally immune.", "infected", "initial"),
    *_both("initially_destroyed", "desc{}Ini", "Units that start destroyed.", "destroyed", "initial"),
    *_both("initially_vaccinated", "vacc{}Ini", "Units that start vaccine immune.", "vaccinated", "initial"),
)

FIRST_DAYS = _by_name(
    _when("first_detection_day", "firstDetection", "Day of the first detection.", "detected"),
    _when("first_destruction_day", "firstDestruction", "Day of the first destruction.", "destroyed"),
    _when("first_vaccination_day", "firstVaccination", "Day of the first vaccination.", "vaccinated"),
)
LAST_DAYS = _by_name(_when("last_detection_day", "lastDetection", "Day of the last detection.", "detected"))

COST_ITEMS = _by_name(
    Variable("appraisal", "destrAppraisal", "Per unit destroyed."),
    Variable("euthanasia", "destrEuthanasia", "Per animal destroyed."),
    Variable("indemnification", "destrIndemnification", "Per animal destroyed."),
    Variable("disposal", "destrDisposal", "Per animal destroyed."),
    Variable("cleaning", "destrCleaning", "Per unit destroyed."),
    Variable("vaccination_setup", "vaccSetup", "Per vaccination of a unit."),
    Variable("vaccination_doses", "vaccVaccination", "Per animal vaccinated, and more beyond its type's threshold."),
    Variable("surveillance", "costSurveillance", "Per day and living animal in a zone."),
)
COSTS = _by_name(
    Variable("destruction_cost", "destrSubtotal", "Appraisal, euthanasia, indemnification, disposal and cleaning."),
    Variable("vaccination_cost", "vaccSubtotal", "Setting up vaccinations, and the doses."),
    Variable("surveillance_cost", "costSurveillance", "Surveillance in zones."),
    Variable("total_cost", "costsTotal", "The sum of those three."),
)

# How things stand on a day.
LEVELS = _by_name(
    *(
        variable
        for state in STATES[:-1]
        for variable in _both(
            state, "tsd{}" + ADSM_PARTS[state], f"Units that are {state.replace('_', ' ')}.", "state", state
        )
    ),
    *_both("already_destroyed", "tsd{}Dest", "Units destroyed before this day.", "state", "destroyed"),
    *_both("destruction_queue", "desw{}", "Units waiting to be destroyed, at the day's end.", "destruction_queue"),
    *_both("vaccination_queue", None, "Distinct units waiting for vaccine, at the day's end.", "vaccination_queue"),
    Variable("vaccination_requests", "vacwU", "Requests waiting; a unit can have several.", "vaccination_requests"),
)

# These have one value for the whole population.
DAY_STATUS = _by_name(
    Variable("prevalence", "averagePrevalence", "Mean within-unit prevalence of infected units, weighted by size."),
    Variable("destruction_capacity", None, "Units that could be destroyed that day; 0 when teams are not at work."),
    Variable("vaccination_capacity", None, "Units that could be vaccinated that day; 0 when teams are not at work."),
    Variable("vaccinating", None, "1 if a vaccination programme is running at the day's end, else 0."),
)

DURATIONS = _by_name(
    Variable("days", "Day", "Days simulated: the number of the last day."),
    Variable("stop_reason", None, "Why it stopped: outbreak-end, disease-end, first-detection or day-limit."),
    _when("outbreak_days", "outbreakDuration", "Days until disease and control were over, if it ran that far."),
    _when("disease_days", "diseaseDuration", "Days until no unit was latent, subclinical or clinical."),
)

RESPONSE = _by_name(
    _when("infected_units_at_detection", "firstDetUInf", "`infected_units` at the end of the day of first detection."),
    _when("infected_animals_at_detection", "firstDetAInf", "Their animals."),
    _when("vaccination_start_day", None, "Day on which the first vaccination programme was triggered."),
    Variable("destruction_queue_peak", "deswUMax", "Most units waiting to be destroyed at the end of a day."),
    Variable("vaccination_queue_peak", None, "Most distinct units waiting for vaccine at the end of a day."),
    _when("mean_destruction_wait_days", "deswUTimeAvg", "Mean time from request to destruction."),
    _when("longest_destruction_wait_days", "deswUTimeMax", "The longest such time."),
    _when("mean_vaccination_wait_days", "vacwUTimeAvg", "Mean time from request to vaccination."),
    _when("longest_vaccination_wait_days", "vacwUTimeMax", "The longest such time."),
)

# Per zone, where a unit belongs to its innermost zone only; in other tables, over all zones.
ZONE_COUNTS = _by_name(
    Variable("zone_units", "unitsInZone", "Units in the zone, destroyed ones included."),
    Variable("zone_animals", None, "Their animals.", animals=True),
)
ZONE_DAYS = _by_name(
    Variable("zone_unit_days", "unitDaysInZone", "Days spent in the zone so far, summed over units not destroyed."),
    Variable("zone_animal_days", "animalDaysInZone", "The same, summed over their animals.", animals=True),
)
ZONE_AREA = _by_name(Variable("zone_area_km2", "zoneArea", "Area of the zone, less that of the next smaller zone."))
ZONE_OUTLINE = _by_name(
    Variable("zone_perimeter_km", "zonePerimeter", "Length of the zone's outer boundary."),
    Variable("zone_pieces", "numSeparateAreas", "Separate pieces of the zone."),
)

# Keyed by the core's name for each. `units` has each as `times_...`, and as a share of the iterations.
UNIT_COUNTS = {
    "infected": Variable("times_infected", "cumulative_infected", "was latent, subclinical or clinical"),
    "detected": Variable("times_detected", None, "was detected"),
    "destroyed": Variable("times_destroyed", "cumulative_destroyed", "was destroyed, or started so"),
    "vaccinated": Variable("times_vaccinated", "cumulative_vaccinated", "was vaccinated, or started immune by vaccine"),
    "in_zone": Variable("times_in_zone", None, "was under a zone"),
    "zone_focus": Variable("times_zone_focus", "cumulative_zone_focus", "was a zone focus"),
}

ITERATION = Variable("iteration", "Run", "The iteration's number, from 1.")
BY_TYPE_COLUMNS = COUNTS | INITIAL_COUNTS | FIRST_DAYS | LAST_DAYS | ZONE_COUNTS | ZONE_DAYS | COSTS
ITERATION_COLUMNS = (
    _by_name(ITERATION)
    | DURATIONS
    | COUNTS
    | INITIAL_COUNTS
    | FIRST_DAYS
    | LAST_DAYS
    | RESPONSE
    | ZONE_COUNTS
    | ZONE_DAYS
    | ZONE_AREA
    | COSTS
)
VARIABLES = ITERATION_COLUMNS | LEVELS | DAY_STATUS | ZONE_OUTLINE | COST_ITEMS | _by_name(*UNIT_COUNTS.values())

EVENT_COLUMNS = _by_name(
    ITERATION,
    Variable("day", "Day", "The day it happened. Initial infections, destructions and vaccinations are on day 0."),
    Variable("event", "Type", "What happened."),
    _when("detail", "Reason", "Its cause, reason or result."),
    Variable("unit_id", "ID", "The unit that it happened to, by the ID in your population."),
    Variable("production_type", None, "Of that unit."),
    Variable("size", "Size", "Its animals."),
    Variable("lat", "Lat", "Its latitude."),
    Variable("lon", "Lon", "Its longitude."),
    _when("zone", "Zone", "Its innermost zone that day."),
    _when("source_id", "Source_ID", "The source of an exposure or infection, or the unit that a trace began at."),
    _when("source_production_type", "S_ProductionType", "Of that unit."),
    _when("source_zone", "S_Zone", "Its innermost zone that day."),
)
EVENT_MEANINGS = {
    "state": "The unit's first day in a new state. Before its first such event it is susceptible.",
    "exposure": "An inadequate contact arrived. Only with exposures; inadequate airborne ones are never logged.",
    "adequate_exposure": "An adequate exposure arrived, whatever the unit's state. Only with exposures.",
    "infection": "A susceptible unit was infected. It is in its first infected state on the next day.",
    "detection": "The unit was detected. It can be detected again, even on the same day.",
    "trace_started": "Tracing began at the unit.",
    "trace": "The unit was found by a trace from the source.",
    "trace_failed": "A trace from the source failed to find the unit.",
    "exam": "The unit was examined after a trace.",
    "test": "A test was ordered.",
    "test_result": "Its result arrived.",
    "quarantine": "The unit was put in quarantine, which is in force from the next day.",
    "destruction": "The unit was destroyed.",
    "vaccination": "The unit was vaccinated, whether or not that made it immune.",
    "zone_focus": "The unit was made a zone focus. Its circles are in force from the next day.",
}

MEASURE_MEANINGS = {
    "state": "Change in the units in a state, from a population that is all susceptible before day 1.",
    "exposed": "Exposures that arrived, adequate or not.",
    "adequately_exposed": "The adequate ones.",
    "infected": "Infections.",
    "detected": "Detections, at most one per unit and day.",
    "first_detected": "Units detected for the first time.",
    "traced": "Traces that found their unit.",
    "trace_failed": "Traces that failed.",
    "examined": "Exams.",
    "tested": "Tests ordered.",
    "test_result": "Test results that arrived.",
    "quarantined": "Units put in quarantine.",
    "destroyed": "Destructions.",
    "vaccinated": "Vaccinations.",
    "zone_focus": "Requests for a zone focus.",
    "destruction_queue": "Change in the units waiting to be destroyed.",
    "vaccination_queue": "Change in the distinct units waiting for vaccine.",
    "vaccination_requests": "Change in the vaccination requests waiting.",
    "in_zone": "Change in the units whose innermost zone this is.",
    "destroyed_in_zone": "Change in the destroyed ones among them.",
}
# Measures that are the day's change in a level.
NET_MEASURES = ("state", "destruction_queue", "vaccination_queue", "vaccination_requests", *ZONE_MEASURES)


def stored_measure(measure: str) -> str:
    """A measure's name in the stored daily table, where a change must not be mistaken for a level."""
    return f"{measure}_change" if measure in NET_MEASURES else measure
