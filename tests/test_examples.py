"""Each example runs, and reaches the conclusion that it is there to show."""

import runpy
import sys
from pathlib import Path

import pytest

from tests.support.cli import naadsm_command

EXAMPLES = Path(__file__).parents[1] / "examples"
CONCLUSIONS = {
    "vaccinate_or_cull": lambda names: (names["differences"].query("output == 'infected_units'")["high"] < 0).all(),
    "adaptive_policy": lambda names: (names["differences"]["high"] < 0).all(),
    "fit_contact_rate": lambda names: names["fit"].x == pytest.approx(names["TRUE_RATE"], abs=0.06),
    "sensitivity": lambda names: names["correlations"]["spread.indirect.infection_probability"] > 0.5,
    "economic_model": lambda names: (names["losses"].median() > 0).all(),
}


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.stem)
def test_an_example_reaches_its_conclusion(path, tmp_path, monkeypatch):
    assert naadsm_command("init", tmp_path).status == 0
    monkeypatch.setattr(sys, "argv", [str(path), str(tmp_path / "scenario.toml")])
    assert CONCLUSIONS[path.stem](runpy.run_path(str(path), run_name="__main__"))
