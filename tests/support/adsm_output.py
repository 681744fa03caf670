"""ADSM's daily table, for tests."""

import csv
import io
import math

from naadsm.adsm.names import header
from naadsm.adsm.outline import outline_of
from naadsm.adsm.table import daily_table
from naadsm.simulation.compiling import compile_scenario
from naadsm.simulation.runner import Runner


def run_logged(scenario, *, seed=1, iterations=range(1, 2), fixed_random=None):
    """The core's records, with events and exposures."""
    compiled = compile_scenario(scenario, fixed_random=fixed_random)
    return Runner(compiled, seed=seed, events=True, exposures=True).run(iterations)


def rows_of(records, scenario):
    """A dict for each day, with None for an empty cell."""
    table = daily_table(records, outline=outline_of(scenario))
    names = header(table.columns)
    return [
        {name: None if math.isnan(value) else value for name, value in zip(names, row, strict=True)}
        for row in table.values.tolist()
    ]


def adsm_rows(scenario, **run):
    return rows_of(run_logged(scenario, **run), scenario)


def read_csv(text):
    """A dict of text for each row, up to the first empty line."""
    return list(csv.DictReader(io.StringIO(text.split("\n\n")[0]), strict=True, restkey="surplus"))
