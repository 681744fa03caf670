"""`naadsm init`, `check`, `convert` and `schema`."""

import json

import pytest
import tomli
from jsonschema import ValidationError, validate

import naadsm
from tests.support.cli import naadsm_command
from tests.support.legacy import adsm_tables, naadsm_models, outcome, units, write_database, write_xml


@pytest.fixture
def study(tmp_path):
    assert naadsm_command("init", tmp_path).status == 0
    return tmp_path / "scenario.toml"


def edit(path, *replacements):
    text = path.read_text()
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new, 1)
    path.write_text(text)
    return text.splitlines()


def test_the_starter_passes_without_a_warning_and_is_not_overwritten(study):
    finished = naadsm_command("check", study)
    assert (finished.status, finished.stderr) == (0, "")
    study.write_text("mine")
    assert naadsm_command("init", study.parent).status == 2
    assert study.read_text() == "mine"


def test_check_gives_every_problem_with_its_line(study):
    mistakes = ["infection_probability = 80", "sensitivty = 0.95", "days_to_immunity = -7"]
    originals = ["infection_probability = 0.8", "sensitivity = 0.95", "days_to_immunity = 7"]
    lines = edit(study, *zip(originals, mistakes, strict=True))
    finished = naadsm_command("check", study)
    assert finished.status == 2
    for mistake in mistakes:
        assert f"scenario.toml, line {lines.index(mistake) + 1}" in finished.stderr
    assert 'Did you mean "sensitivity"?' in finished.stderr
    assert "percent" in finished.stderr


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("index_cases=[]", "infected"),
        ("destruction.capacity_per_day=0", "capacity"),
        ("vaccination.triggers=[]", "trigger"),
    ],
)
def test_check_warns_of_likely_mistakes(study, change, words):
    finished = naadsm_command("check", study, "--set", change)
    assert finished.status == 0
    assert finished.stderr.startswith("warning: ")
    assert words in finished.stderr


def test_converted_scenarios_give_identical_results(tmp_path):
    units().save(tmp_path / "units.csv")
    database, xml = write_database(tmp_path / "a.db", adsm_tables()), write_xml(tmp_path / "b.xml", naadsm_models())
    for old, population in [(database, None), (xml, tmp_path / "units.csv")]:
        words = ["convert", old, old.with_suffix(".toml"), *(["--population", population] if population else [])]
        assert naadsm_command(*words).status == 0
        assert outcome(naadsm.load(old.with_suffix(".toml"))) == outcome(naadsm.load(old, population=population))
        assert "by_pair" not in old.with_suffix(".toml").read_text()
        assert "--overwrite" in naadsm_command(*words).stderr


def test_the_schema_accepts_the_starter_and_rejects_a_misspelt_key(study):
    schema = json.loads(naadsm_command("schema").stdout)
    validate(tomli.loads(study.read_text()), schema)
    edit(study, ("sensitivity", "sensitivty"))
    with pytest.raises(ValidationError, match="sensitivty"):
        validate(tomli.loads(study.read_text()), schema)
