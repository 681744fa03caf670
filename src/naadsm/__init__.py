"""The North American Animal Disease Spread Model: livestock epidemics among herds, day by day."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from naadsm._version import __version__
from naadsm.errors import InputError, InputWarning, IterationError

if TYPE_CHECKING:
    from naadsm.batch.comparing import Comparison, compare
    from naadsm.batch.running import run
    from naadsm.batch.sweeping import sweep
    from naadsm.formats.loading import load
    from naadsm.formats.populations import read_population
    from naadsm.population import Population
    from naadsm.results import Results, open_results
    from naadsm.results.iteration import Iteration
    from naadsm.scenario import Scenario
    from naadsm.simulation.stepping import Simulation

__all__ = [
    "Comparison",
    "InputError",
    "InputWarning",
    "Iteration",
    "IterationError",
    "Population",
    "Results",
    "Scenario",
    "Simulation",
    "__version__",
    "compare",
    "load",
    "open_results",
    "read_population",
    "run",
    "sweep",
]

# Imported on first use, so that `import naadsm` and `naadsm --help` do not wait for NumPy and pandas.
_HOMES = {
    "Comparison": "batch.comparing",
    "Iteration": "results.iteration",
    "Population": "population",
    "Results": "results",
    "Scenario": "scenario",
    "Simulation": "simulation.stepping",
    "compare": "batch.comparing",
    "load": "formats.loading",
    "open_results": "results",
    "read_population": "formats.populations",
    "run": "batch.running",
    "sweep": "batch.sweeping",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "scenario":
            return importlib.import_module("naadsm.scenario")
        if name not in _HOMES:
            raise AttributeError(f"module 'naadsm' has no attribute {name!r}")
        return getattr(importlib.import_module(f"naadsm.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
