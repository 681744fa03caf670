"""Reading large populations, each in a process of its own."""

from __future__ import annotations

from pathlib import Path

from bench.timing import Rows, python_process
from bench.workloads import population

HERD = (
    "<herd><id>{0.id}</id><production-type>{0.production_type}</production-type><size>{0.size}</size><location>"
    "<latitude>{0.lat}</latitude><longitude>{0.lon}</longitude></location><status>Susceptible</status></herd>\n"
)


def loading(folder: Path) -> Rows:
    population(1_500_000).save(folder / "units.csv")
    population(1_500_000).save(folder / "units.parquet")
    herds = "".join(map(HERD.format, population(400_000).to_frame().itertuples()))
    (folder / "units.xml").write_text(f"<herds>\n{herds}</herds>", encoding="utf-8")
    yield "File", "Seconds, with Python's start", "Peak MB"
    for name, file in [("1.5 million units, CSV", "csv"), ("The same, Parquet", "parquet"), ("400,000, XML", "xml")]:
        script = "import sys, naadsm; naadsm.read_population(sys.argv[1])"
        usage = python_process("-c", script, folder / f"units.{file}", repeats=2)
        yield name, f"{usage.wall_seconds:.1f}", f"{usage.peak_megabytes:.0f}"
