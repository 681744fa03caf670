import pytest

import naadsm
from naadsm import InputError
from naadsm.formats.toml_writing import parameters_digest, scenario_toml
from tests.support.scenarios import CONTACT, minimal, six_units, starter

TEXT = """\
format_version = 1
name = "Étude"
population = "data/units.csv"

[disease]
latent_days = 2
subclinical_days = 1
clinical_days = 5
immune_days = 100
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "data").mkdir()
    six_units().save(tmp_path / "data" / "units.csv")
    return tmp_path / "study.toml"


def refusal(path, content, **options):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.raises(InputError) as caught:
        naadsm.load(path, **options)
    return str(caught.value).replace(str(path), "FILE")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_files_as_people_save_them(path, encoding, line_end):
    path.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert naadsm.load(path) == minimal(name="Étude")


@pytest.mark.parametrize("named", ["'data\\units.csv'", '{ path = "data/units.csv", encoding = "utf-8" }'])
def test_other_ways_to_name_the_population(path, named):
    path.write_text(TEXT.replace('"data/units.csv"', named), encoding="utf-8")
    assert naadsm.load(path).population == six_units()


def test_a_given_population_and_rule_set_replace_the_files(path):
    path.write_text(TEXT.replace("data/units", "absent"), encoding="utf-8")
    scenario = naadsm.load(path, population=starter().population, rules="adsm-3.5")
    assert (scenario.population, scenario.rules) == (starter().population, "adsm-3.5")


def test_every_problem_is_reported_at_once_with_its_line(path):
    more = """\
[spread.direct]
rate_per_dya = 1
distance_km = 3
infection_probability = 0.5
[detection]
signs = "nowhere"
[[destruction.rings]]
radius_km = 1
[[destruction.rings]]
radius_km = nan
[testing]
sensitivity = 0.9
by_type.Swine = {}
"""
    lines = refusal(path, TEXT + more).split("\n  ")
    assert [line.partition(". ")[0] for line in lines] == [
        "5 problems:",
        "FILE, line 11: spread.direct.rate_per_dya: unknown key",
        'FILE, line 15: detection.signs: [charts] has no "nowhere"',
        "FILE, line 19: destruction.rings.1.radius_km: must be a number from 0 to 40,000, not nan.",
        'FILE, line 20: testing: specificity is missing for "cattle", "swine"',
        'FILE, line 22: testing.by_type.Swine: the population has no production type "Swine"',
    ]


def test_a_bad_definition_is_not_also_reported_as_undefined(path):
    text = TEXT.replace("= 2", '= "slow"') + '[distributions]\nslow = { kind = "gamma", shape = -1, scale = 1 }'
    assert refusal(path, text).startswith("FILE, line 11: distributions.slow.shape: must be")


def test_a_bad_population_is_reported_with_the_scenarios_own_problems(path):
    (path.parent / "data" / "units.csv").write_text("id,production_type,size,lat,lon,status\n1,a,5,90.42,0,S\n")
    message = refusal(path, TEXT + "typo = 1")
    assert "line 10: disease.typo: unknown key" in message
    assert "90.42" in message


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "version = 2", "line 1: format_version: this file has format 2, but this naadsm reads up to 1"),
        ("version = 1", 'version = "1"', 'must be 1, not "1".'),
        ("data/units", "units", 'line 3: population: there is no file "units.csv" in '),
        ('population = "data/units.csv"', "", "the population is missing. Name its file above the first table"),
        ('"data/units.csv"', '{ path = "a", csr = "b" }', "line 3: population.csr: unknown key."),
        ("data/units", "data\\Units", "Write a path with forward slashes, or in single quotes."),
        ("= 2", "=", "line 6: not valid TOML (invalid value) in `latent_days =`. Give a value, or remove the line."),
        ("= 2", "= 2,5", "Write numbers with a decimal point"),
        ("= 2", "= .5", "Write a digit on each side"),
        ("= 2", "= 2 days", "Leave out the unit"),
        ("= 2", "= 50%", "Write a percentage as a fraction"),
        ("= 2", "= True", "Write true or false, in lower case."),
        ("= 2", "= slow", "Put text in quotes."),
        ("= 2", "= \u201cslow\u201d", "Use straight quotes"),
        ("= 2", "=\u00a02", "non-breaking space"),
        ("= 2", "= inf", "line 6: disease.latent_days: must be a number from 0 to 1e+15, not inf."),
        ("= 2", "= 2024-01-02 10:00:00", "line 6: disease.latent_days: must be a distribution"),
        ("subclinical_days", "latent_days", "A key or table may be given only once."),
        ("[disease]", "[disease.by_type.dairy cattle]", "Put a name with spaces in quotes"),
        ("= 100\n", "= [[1, ", "is it cut short"),
        ("immune_days = 100\n", "", "line 5: disease: immune_days is missing"),
        ("= 2", "= " + "[" * 30 + "]" * 30, "nested more than 20 deep"),
        ("= 2", "= " + "[" * 100_000, "nested more than 20 deep"),
        ("= 2", "= " + "9" * 5000, "a number has thousands of digits"),
    ],
    ids=lambda text: ascii(text[:20]),
)
def test_slips_are_named_with_their_remedy(path, old, new, message):
    assert message in refusal(path, TEXT.replace(old, new))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"id,production_type,size,lat,lon\n1,a,5,0,0\n", "looks like a table of units, not a scenario."),
        (b"PAR1\0\0", "is a Parquet file, which can hold a population but not a scenario."),
        (b'{"type": "FeatureCollection"}', "is a JSON file"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "is not a text file"),
        (b"#" * 20_000_001, "the limit for a scenario file is 20,000,000."),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_the_wrong_kind_of_file(path, content, message):
    assert message in refusal(path, content)


def test_wrong_arguments(path):
    assert 'no rule set "naadsm". Did you mean "naadsm-3.0"?' in refusal(path, TEXT, rules="naadsm")
    path.rename(path.with_name("scenario.toml"))
    with pytest.raises(InputError, match=r"is a folder, not a scenario file. Did you mean .*scenario\.toml"):
        naadsm.load(path.parent)
    with pytest.raises(InputError, match="does not exist"):
        naadsm.load(path)
    with pytest.raises(InputError, match="needs the path of a scenario file, not a dict"):
        naadsm.load({})


def test_a_saved_scenario_loads_exactly(path):
    scenario = minimal(
        description='two\n"lines"',
        spread={"direct": CONTACT | {"rate_per_day": 0.1 + 0.2, "movement": [[x / 7, 1e-17] for x in range(40)]}},
    )
    scenario.save(path)
    assert naadsm.load(path) == scenario
    assert max(map(len, path.read_text().splitlines())) <= 120
    with pytest.raises(InputError, match=r"must end in \.toml"):
        scenario.save(path.with_suffix(".csv"))


def test_the_text_says_only_what_was_said():
    assert scenario_toml(minimal(name="Étude"), population="data/units.csv") == TEXT


def test_the_digest_covers_what_results_depend_on():
    digest = parameters_digest(starter())
    assert parameters_digest(starter().replace({"name": "x", "run.seed": 5, "run.iterations": 5})) == digest
    for changes in ({"run.max_days": 5}, {"rules": "adsm-3.5"}, {"charts.standstill.1.1": 0.3}, {"prices": None}):
        assert parameters_digest(starter().replace(changes)) != digest
