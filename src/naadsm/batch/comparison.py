"""The results of several scenarios, set side by side."""

from __future__ import annotations

import numbers
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Literal

import numpy as np

from naadsm.batch.paired import (
    Difference,
    Numbers,
    chance_of_lowest_mean,
    complete,
    paired_difference,
    share_lowest,
)
from naadsm.errors import InputError
from naadsm.results import Results
from naadsm.results.headline import LABELS
from naadsm.results.results import values_of

if TYPE_CHECKING:
    import pandas as pd


class Comparison:
    """Scenarios that were run on the same random streams, so that iteration 7 of each met the same luck.

    `compare` makes one. So does `Comparison({"a": open_results("a"), "b": open_results("b")})`, from
    finished runs of the same seed and iterations. The baseline is the first, unless another is named.
    """

    def __init__(self, results: Mapping[str, Results], *, baseline: str | None = None) -> None:
        self._baseline = checked_baseline(results, baseline=baseline, kind=Results)
        self._results = dict(results)
        first = results[self._baseline]
        for name, other in results.items():
            if not other.finished:
                raise InputError(f"The run of {name!r} is unfinished. Finish it with --resume (resume=True).")
            if other.seed != first.seed:
                raise InputError(
                    f"{name!r} has seed {other.seed} and {self._baseline!r} has {first.seed}, so their iterations "
                    "are not pairs. Run them with the same seed."
                )
            if not np.array_equal(_iteration_numbers(other), _iteration_numbers(first)):
                raise InputError(
                    f"{name!r} ({len(other):,} iterations) and {self._baseline!r} ({len(first):,}) do not hold "
                    "the same iterations. Run the same ones for each."
                )

    def __repr__(self) -> str:
        count = len(self._results[self._baseline])
        return f"<Comparison of {', '.join(map(repr, self.names))}: {count:,} iterations each, seed {self.seed}>"

    @property
    def results(self) -> Mapping[str, Results]:
        """Each scenario's results, by name."""
        return MappingProxyType(self._results)

    @property
    def names(self) -> tuple[str, ...]:
        """The scenarios' names, in the order given."""
        return tuple(self._results)

    @property
    def baseline(self) -> str:
        """The name of the scenario that the others are set against."""
        return self._baseline

    @property
    def seed(self) -> int:
        """The seed that all share."""
        return self._results[self._baseline].seed

    @property
    def iterations(self) -> pd.DataFrame:
        """A row per scenario and iteration: `scenario`, and the columns of `Results.iterations`."""
        import pandas as pd

        tables = {name: results.iterations for name, results in self._results.items()}
        return pd.concat(tables, names=["scenario"]).reset_index(level="scenario").reset_index(drop=True)

    def differences(self, outputs: str | Iterable[str] | None = None, *, confidence: float = 0.95) -> pd.DataFrame:
        """Each scenario minus the baseline: a row per scenario and output, by default the headline outputs.

        `difference` is the mean over the `pairs` of iterations in which both have a value, and `low` and `high`
        bound its confidence interval. `share_lower` and `share_higher` are shares of those pairs.
        `pairing_gain` is how many times as many iterations independent runs would need for the same interval.
        """
        import pandas as pd

        if not isinstance(confidence, numbers.Real) or not 0 < confidence < 1:
            raise InputError(f"confidence is {confidence!r}. Give a fraction between 0 and 1, such as 0.95.")
        values, base = self._values(outputs), self.names.index(self._baseline)
        rows = [
            (name, self._baseline, output, *paired_difference(table[row], baseline=table[base], confidence=confidence))
            for row, name in enumerate(self.names)
            if row != base
            for output, table in values.items()
        ]
        return pd.DataFrame(rows, columns=["scenario", "baseline", "output", *Difference._fields])

    def chance_best(
        self, outputs: str | Iterable[str] | None = None, *, best: Literal["lowest", "highest"] = "lowest"
    ) -> pd.DataFrame:
        """The chance that each scenario is best: a row per output and scenario, by default the headline outputs.

        `chance_best` is for one outbreak: the share of iterations in which the scenario does best, with ties shared.
        `chance_best_mean` is how sure these iterations make it that its `mean` is the best.
        Only iterations in which every scenario has a value count.
        """
        import pandas as pd

        if best not in ("lowest", "highest"):
            raise InputError(f"best is {best!r}. Give 'lowest' or 'highest'.")
        rows = []
        for output, table in self._values(outputs).items():
            values = complete(table)
            means = values.mean(axis=1) if values.size else np.full(len(values), np.nan)
            losses = values if best == "lowest" else -values
            columns = zip(self.names, means, share_lowest(losses), chance_of_lowest_mean(losses), strict=True)
            rows += [(name, output, *figures) for name, *figures in columns]
        return pd.DataFrame(rows, columns=["scenario", "output", "mean", "chance_best", "chance_best_mean"])

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write one offline HTML page that sets the scenarios side by side."""
        from naadsm.report.comparison import write_comparison_report

        write_comparison_report(self, Path(path))

    def _values(self, outputs: str | Iterable[str] | None) -> dict[str, Numbers]:
        """Each output by [scenario, iteration]."""
        names = LABELS if outputs is None else [outputs] if isinstance(outputs, str) else outputs
        return {name: np.stack([values_of(results, name) for results in self._results.values()]) for name in names}


def _iteration_numbers(results: Results) -> Numbers:
    return np.asarray(results.iterations["iteration"])


def checked_baseline(named: object, *, baseline: str | None, kind: type) -> str:
    """The baseline's name, once `named` is known to hold two or more of `kind` by name."""
    if not isinstance(named, Mapping) or len(named) < 2:
        raise InputError(f"A comparison needs two or more of {kind.__name__} by name, as in {{'a': a, 'b': b}}.")
    for name, value in named.items():
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"{name!r} cannot name a scenario. Give some text.")
        if not isinstance(value, kind):
            raise InputError(f"{name!r} is {value!r:.80}. Give a naadsm.{kind.__name__}.")
    if baseline is not None and baseline not in named:
        raise InputError(f"The baseline is {baseline!r}. Choose from: {', '.join(map(repr, named))}.")
    return next(iter(named)) if baseline is None else baseline
