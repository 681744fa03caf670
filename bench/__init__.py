"""Benchmarks on synthetic populations. Run them with `python -m bench`."""
