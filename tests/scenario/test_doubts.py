import pytest

from naadsm.scenario.doubts import doubts
from tests.support.scenarios import starter

RESTART = {"kind": "detections", "units": 3, "use_for": "restart"}


def test_the_starter_raises_no_doubt():
    assert doubts(starter()) == []


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"index_cases": None}, "no unit starts infected"),
        ({"disease.by_type.swine": {"enabled": False}}, 'disease: is off for "swine"'),
        ({"production_types": ["Beef"]}, 'there are no units of "Beef". Check the spelling.'),
        ({"vaccination": None, "index_cases.1": {"count": 1, "state": "vaccine_immune"}}, "start vaccine immune"),
        ({"spread": None}, "the disease cannot spread"),
        ({"spread.airborne.max_distance_km": 1}, "spread.airborne: infects nobody."),
        ({"detection.allow_values_above_one": True, "detection.signs": 50}, "look like percentages"),
        ({"detection": None, "testing": None}, "these never act: tracing, zones, destruction, vaccination."),
        ({"tracing.direct.forward": False}, "destruction.after_traces: none of these traces is ever made."),
        ({"exams": None}, "is ever tested"),
        ({"destruction.capacity_per_day": 0.4}, "there is no capacity, so units are quarantined and queued"),
        ({"vaccination.capacity_per_day": 0}, "there is no capacity, so nobody is vaccinated"),
        ({"vaccination.triggers": None}, "has no trigger to start it"),
        ({"vaccination.rings": None}, "has a trigger but no ring"),
        ({"vaccination.triggers.0.units": 0}, "vaccination.triggers.0: can never fire"),
        ({"vaccination.triggers.1": RESTART}, "is for restarts, but the programme never stops."),
        ({"zone_foci.on_detection": False}, "nothing creates a focus"),
        ({"zones.surveillance.radius_km": 3}, 'is the same as that of "protection"'),
        ({"disease.prevalence": 0.5}, "spread.direct.infection_probability: has no effect"),
    ],
)
def test_each_likely_mistake_gets_one_warning(changes, message):
    (doubt,) = doubts(starter().replace(changes))
    assert message in str(doubt)
