"""What the rule set and pairing do to results. These are not timings, and are the same on any machine."""

from __future__ import annotations

from pathlib import Path

import naadsm
from bench.timing import Rows
from bench.workloads import starter
from naadsm.formats.starter import starter_population

ITERATIONS = 5_000
OUTPUTS = ["infected_units", "days", "destroyed_units", "total_cost"]


def _differences(baseline: naadsm.Scenario, changes: dict[str, object]) -> list[dict[str, float]]:
    comparison = naadsm.compare({"a": baseline, "b": baseline.replace(changes)}, iterations=ITERATIONS, seed=1)
    means = comparison.results["a"].iterations[OUTPUTS].mean()
    return [row | {"mean": means[row["output"]]} for row in comparison.differences(OUTPUTS).to_dict("records")]


def rules(_folder: Path) -> Rows:
    yield "Scenario", *OUTPUTS
    trace_foci = {"zone_foci.after_traces": ["direct_forward", "indirect_forward"]}
    for name, changes in [("The starter", {}), ("With zones around traced units", trace_foci)]:
        rows = _differences(starter(starter_population(), changes), {"rules": "adsm-3.5"})
        percents = ([100 * row[key] / row["mean"] for key in ("difference", "low", "high")] for row in rows)
        yield name, *("{:+.1f}% ({:+.1f} to {:+.1f})".format(*each) for each in percents)


def pairing(_folder: Path) -> Rows:
    yield "Change", *OUTPUTS
    for name, changes in [
        ("No vaccination", {"vaccination": None}),
        ("Vaccination rings of 5 km, not 3", {"vaccination.rings.0.radius_km": 5}),
        ("Culling starts two days later", {"destruction.delay_days": 3}),
        ("A quarter more indirect contacts infect", {"spread.indirect.infection_probability": 0.1}),
    ]:
        yield name, *(f"{row['pairing_gain']:.1f}" for row in _differences(starter(starter_population(), {}), changes))
