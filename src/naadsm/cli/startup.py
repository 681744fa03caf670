"""Keeps the fixed cost of a command low: for most runs, starting and leaving Python is a large part of the time."""

from __future__ import annotations

import atexit
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

# New objects between collections. Importing the libraries makes about this many, none of them garbage.
_COLLECTION_THRESHOLD = 200_000
# NumPy's linear algebra, which the model never uses, would start a spinning thread on every core.
_BLAS_THREADS = "OPENBLAS_NUM_THREADS"


@contextmanager
def quick_start() -> Iterator[None]:
    """Tune a fresh process for one command. A program that has loaded NumPy already is left as it is."""
    if "numpy" in sys.modules:
        yield
        return
    thresholds, threads_given = gc.get_threshold(), _BLAS_THREADS in os.environ
    gc.set_threshold(_COLLECTION_THRESHOLD, *thresholds[1:])
    os.environ.setdefault(_BLAS_THREADS, "1")
    # Spares the interpreter a search for garbage among objects that are about to vanish anyway.
    atexit.unregister(gc.freeze)
    atexit.register(gc.freeze)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
        if not threads_given:
            os.environ.pop(_BLAS_THREADS, None)
