"""Shows how far a batch has come."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from naadsm.errors import InputError

Listener = Callable[[int, int], object]

_LINE_SECONDS = 30.0


class Progress:
    """Counts finished iterations for a listener, which is given that count and the total."""

    def __init__(self, listener: Listener | None) -> None:
        self._listener = listener
        self._done = self._total = 0

    def restart(self, *, done: int, total: int) -> None:
        self._done, self._total = done, total
        self.advance(0)

    def advance(self, iterations: int) -> None:
        self._done += iterations
        if self._listener:
            self._listener(self._done, self._total)

    def portion(self, *, before: int, total: int) -> Progress:
        """For one of several runs, which follows `before` iterations of `total`."""
        return Progress(lambda done, _: self.restart(done=before + done, total=total))


@contextmanager
def showing(progress: bool | Listener, *, name: str | None = None) -> Iterator[Progress]:
    """Progress as `run` is asked to show it: True is a bar on a terminal, and a line now and then in a log."""
    if callable(progress):
        yield Progress(progress)
    elif not isinstance(progress, bool):
        raise InputError(f"progress is {progress!r}. Give True, False or a function of (done, total).")
    elif not progress or sys.stderr is None:
        yield Progress(None)
    else:
        with (_bar if sys.stderr.isatty() else _lines)(name or "") as listener:
            yield Progress(listener)


@contextmanager
def _bar(label: str) -> Iterator[Listener]:
    from rich import console, progress

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TextColumn("{task.completed:,} of {task.total:,} iterations"),
        progress.TimeRemainingColumn(elapsed_when_finished=True),
        console=console.Console(stderr=True),
        refresh_per_second=4,
        redirect_stdout=False,
    )
    task = bar.add_task(label, total=0)

    def show(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        bar.start()

    try:
        yield show
    finally:
        if bar.live.is_started:
            bar.stop()


@contextmanager
def _lines(label: str) -> Iterator[Listener]:
    written_at, unwritten = time.monotonic(), ""

    def show(done: int, total: int) -> None:
        nonlocal written_at, unwritten
        unwritten = f"{label}{': ' if label else ''}{done:,} of {total:,} iterations ({100 * done // total}%)\n"
        if time.monotonic() - written_at > _LINE_SECONDS:
            print(unwritten, end="", file=sys.stderr, flush=True)
            written_at, unwritten = time.monotonic(), ""

    yield show
    print(unwritten, end="", file=sys.stderr, flush=True)
