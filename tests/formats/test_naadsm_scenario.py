import pytest

import naadsm
from naadsm import InputError, InputWarning
from naadsm.scenario.resolving import resolve
from tests.support.legacy import children, element, naadsm_models, native, outcome, units, values, write_xml

pytestmark = pytest.mark.filterwarnings("error::naadsm.InputWarning")


def loaded(tmp_path, changes=None, *, population=None, **options):
    path = write_xml(tmp_path / "old.xml", naadsm_models() | (changes or {}), **options)
    return naadsm.load(path, population=population or units())


def pair(scenario, source, recipient):
    return scenario.production_types.index(source), scenario.production_types.index(recipient)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_it_gives_the_outbreaks_of_the_same_scenario_in_python(tmp_path, encoding):
    assert outcome(loaded(tmp_path, encoding=encoding)) == outcome(native())


def test_units_with_an_undeclared_prefix_are_read_as_naadsm_exports_them(tmp_path):
    delay = values(3) + element("units", element("xdf:unit", "day"))
    vaccine = element("vaccine-model", children(delay=delay, immunity_period=element("point", 99)))
    assert outcome(loaded(tmp_path, {"vaccine": vaccine})) == outcome(native())


def test_rings_stay_with_their_pairs(tmp_path):
    rings = {
        radius: element(
            "ring-destruction-model",
            children(priority=3, radius=values(radius)),
            from_production_type=source,
            to_production_type=target,
        )
        for radius, source, target in [(1, "cattle", "swine"), (4, "swine", "cattle")]
    }
    scenario = loaded(tmp_path, rings)
    expected = {pair(scenario, "cattle", "swine"): 1, pair(scenario, "swine", "cattle"): 4}
    assert dict(resolve(scenario).destruction.rings_km) == expected


def test_both_airborne_forms_stand_side_by_side(tmp_path):
    keys = children(prob_spread_1km=0.2, wind_direction_start=values(10.5), wind_direction_end=values(90))
    plume = element("airborne-spread-exponential-model", keys, from_production_type="swine")
    with pytest.warns(InputWarning, match="replaces the airborne spread for the same pair"):
        scenario = loaded(tmp_path, {"plume": plume})
    cattle, swine = (resolve(scenario).airborne[pair(scenario, source, "cattle")] for source in ("cattle", "swine"))
    assert (cattle.exponential, swine.exponential, swine.sector_start_degrees) == (False, True, 10.5)


def test_random_index_units_come_from_those_that_may_be(tmp_path):
    frame = units().with_states("susceptible").to_frame()
    frame["may-be-initially-infected"] = frame.index < 3
    head = children(randomize_initially_infected_herds="true", num_initially_latent_units=2)
    cases = naadsm.run(loaded(tmp_path, head=head, population=naadsm.read_population(frame)), seed=1).index_cases()
    assert len(cases) == 10
    assert set(cases["unit_id"]) == {"1", "2", "3"}


@pytest.mark.parametrize("tag", ["local-area-spread-model", "prophylactic-vaccination-model"])
def test_mechanisms_of_naadsm_4_are_refused_by_name(tmp_path, tag):
    with pytest.raises(InputError, match=rf"old\.xml, line \d+.*{tag}.*NAADSM 4"):
        loaded(tmp_path, {"new": element(tag)})


@pytest.mark.parametrize(("tag", "words"), [("basic-dcd-model", "no unit dies"), ("vacine-model", "vaccine-model")])
def test_nothing_is_dropped_in_silence(tmp_path, tag, words):
    with pytest.warns(InputWarning, match=f"{tag}.*{words}"):
        loaded(tmp_path, {"new": element(tag)})


def test_it_needs_a_population(tmp_path):
    with pytest.raises(InputError, match="--population FILE"):
        naadsm.load(write_xml(tmp_path / "old.xml", naadsm_models()))


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: text[: len(text) // 2], r"old\.xml.*line"),
        (lambda text: text.replace("<prob-infect>0.5", "<prob-infect>NaN"), r"line \d+.*prob-infect.*NaN"),
        (lambda text: text.replace("<sensitivity>0.9</sensitivity>", ""), "sensitivity"),
        (lambda text: text.replace("reason,time waiting", "reason,time wating"), "time wating"),
        (lambda text: text.replace("?>", '?><!DOCTYPE a [<!ENTITY b "c">]>'), "(?i)entit"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, damage, words):
    path = write_xml(tmp_path / "old.xml", naadsm_models())
    path.write_text(damage(path.read_text()))
    with pytest.raises(InputError, match=words):
        naadsm.load(path, population=units())


def test_an_external_entity_is_not_read(tmp_path):
    (tmp_path / "private.txt").write_text("confidential")
    path = write_xml(tmp_path / "old.xml", naadsm_models(), head=children(description="&file;"))
    declaration = f'?><!DOCTYPE a [<!ENTITY file SYSTEM "{(tmp_path / "private.txt").as_uri()}">]>'
    path.write_text(path.read_text().replace("?>", declaration))
    with pytest.raises(InputError, match=r"(?i)entit") as raised:
        naadsm.load(path, population=units())
    assert "confidential" not in str(raised.value)
