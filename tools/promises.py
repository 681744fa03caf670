"""Prints what releases promise to keep, a line each: python -m tools.promises > tests/fixtures/promises.txt"""

from __future__ import annotations

from collections.abc import Iterator

import naadsm.scenario
from naadsm.cli.adsm import build_parser
from naadsm.results.variables import ITERATION_COLUMNS
from naadsm.scenario.distributions import DISTRIBUTIONS
from tools.reference import api, commands, scenario


def promises() -> Iterator[str]:
    for call, _, members in api.entries():
        yield from (f"python {text}" for text in (call, *(member_call for member_call, _ in members)))
    yield from (f"python scenario.{name}" for name in naadsm.scenario.__all__ if name != "Distribution")
    for name, _, parameters in commands.entries():
        yield f"command {name}"
        yield from (f"command {name} {spelling}" for spelling, _ in parameters)
    yield from (f"command adsm {flag}" for action in build_parser()._actions for flag in action.option_strings)
    for path, model in scenario.tables():
        for key in model.model_fields:
            yield f"key {f'{path}.{key}'.lstrip('.')} {scenario.default_text(model, key).strip('`')}".rstrip()
    yield from (
        f"distribution {kind} {' '.join(list(model.model_fields)[1:])}" for kind, model in DISTRIBUTIONS.items()
    )
    yield from (f"column {name}" for name in ITERATION_COLUMNS)


if __name__ == "__main__":
    print(*promises(), sep="\n")
