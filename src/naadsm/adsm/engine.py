"""Runs a scenario as ADSM's engine does: the daily table as text, and supplemental files in a folder."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from naadsm.adsm.logs import Logs
from naadsm.adsm.maps import MAP_FOLDER, Maps
from naadsm.adsm.names import header
from naadsm.adsm.outline import outline_of
from naadsm.adsm.table import daily_table, table_columns
from naadsm.adsm.text import number_lines, quoted
from naadsm.adsm.unit_table import UnitTable
from naadsm.scenario import Scenario
from naadsm.simulation.compiling import compile_scenario
from naadsm.simulation.records import Records
from naadsm.simulation.runner import Runner

# Iterations run in batches that hold about this many numbers, so memory stays flat and rows appear steadily.
_BATCH_NUMBERS = 1_000_000
_MOST_ITERATIONS = 200


class AdsmEngine:
    """A scenario that is ready to run. Making one finds every problem that running it would."""

    def __init__(self, scenario: Scenario, *, folder: Path, fixed_random: float | None = None) -> None:
        self._saving, self._folder = scenario.adsm, folder
        self._compiled = compile_scenario(scenario, fixed_random=fixed_random)
        self._outline = outline_of(scenario)
        self._header = header(table_columns(self._outline))
        self._maps = Maps(scenario, folder=folder / MAP_FOLDER) if self._saving.save_map_output else None
        _make_private_folder(folder / MAP_FOLDER)

    def run(self, iterations: range, *, seed: int, last_day_only: bool = False) -> Iterator[str]:
        """Yield standard output piece by piece. An iteration's files are complete before its rows appear."""
        saving = self._saving
        files = any((saving.save_daily_unit_states, saving.save_daily_events, saving.save_daily_exposures, self._maps))
        count_units = saving.save_iteration_outputs_for_units and not last_day_only
        units = UnitTable(self._outline.population) if count_units else None
        runner = Runner(self._compiled, seed=seed, events=files or count_units, exposures=saving.save_daily_exposures)
        yield ",".join(map(quoted, self._header)) + "\n"
        size = 1
        while iterations:
            records, iterations = runner.run(iterations[:size]), iterations[size:]
            if files:
                self._write_files(records)
            if units:
                units.add(records.events)
            values = daily_table(records, outline=self._outline, last_day_only=last_day_only).values
            step = max(_BATCH_NUMBERS // len(self._header), 1)
            for start in range(0, len(values), step):
                yield number_lines(values[start : start + step])
            fitting = size * _BATCH_NUMBERS // (values.size + _numbers_in(records))
            size = min(max(fitting, 1), 8 * size, _MOST_ITERATIONS)
        if units:
            yield "\n" + units.text()

    def _write_files(self, records: Records) -> None:
        numbers, last_days = records.iterations["iteration"].tolist(), records.iterations["days"].tolist()
        ends = np.searchsorted(records.events["iteration"], numbers, side="right").tolist()
        for iteration, last_day, start, end in zip(numbers, last_days, [0, *ends[:-1]], ends, strict=True):
            events = {name: column[start:end] for name, column in records.events.items()}
            logs = Logs(events, iteration=iteration, outline=self._outline, folder=self._folder)
            if self._saving.save_daily_unit_states:
                logs.write_states(last_day)
            if self._saving.save_daily_events:
                logs.write_events()
            if self._saving.save_daily_exposures:
                logs.write_exposures()
            if self._maps:
                self._maps.write(events, iteration=iteration, last_day=last_day)


def _numbers_in(records: Records) -> int:
    return sum(len(column) for table in (records.tally, records.days, records.events) for column in table.values())


def _make_private_folder(path: Path) -> None:
    """Like ADSM, give only the owner access to each folder that is made: the files locate farms."""
    for folder in [*reversed(path.parents), path]:
        if not folder.is_dir():
            folder.mkdir(mode=0o700, exist_ok=True)
