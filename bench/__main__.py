"""Prints the figures of docs/performance.md as Markdown tables."""

from __future__ import annotations

import argparse
import os
import platform
import tempfile
from pathlib import Path

import naadsm
from bench import effects, files, kernels, runs, scaling

SECTIONS = {
    "workloads": runs.workloads,
    "scale": runs.scale,
    "growth": scaling.growth,
    "recipients": kernels.recipients,
    "kernels": kernels.mechanisms,
    "files": files.loading,
    "rules": effects.rules,
    "pairing": effects.pairing,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; by default all")
    names = parser.parse_args().sections or list(SECTIONS)
    if unknown := set(names) - set(SECTIONS):
        parser.error(f"there is no section {unknown.pop()}")
    print(
        f"naadsm {naadsm.__version__}, Python {platform.python_version()}, {os.cpu_count()} {platform.machine()} cores"
    )
    with tempfile.TemporaryDirectory() as scratch:
        for name in names:
            print(f"\n## {name}\n")
            for number, row in enumerate(SECTIONS[name](Path(scratch))):
                print(f"| {' | '.join(row)} |", flush=True)
                if number == 0:
                    print("|---" * len(row) + "|")


main()
