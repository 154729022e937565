"""Shows how far a long call has come, in a terminal or in Jupyter, and passes on its notes."""

from __future__ import annotations

import html
import sys
import time
from typing import Any

from ._notes import warn

# The stage, the steps that are done, and all.
Step = tuple[str, int, int]

QUIET_SECONDS = 1.0
REDRAW_SECONDS = 0.2
BAR_CELLS = 30


class Line:
    """One line of a terminal, which is written over."""

    def __init__(self) -> None:
        self.width = 0

    def show(self, step: Step, seconds: float) -> None:
        stage, done, total = step
        bar = ("#" * (BAR_CELLS * done // max(total, 1))).ljust(BAR_CELLS, "-")
        text = f"{stage} {bar} {done}/{total} {seconds:.0f}s"
        print("\r" + text.ljust(self.width), end="", file=sys.stderr, flush=True)
        self.width = len(text)

    def clear(self) -> None:
        print("\r" + " " * self.width + "\r", end="", file=sys.stderr, flush=True)


class Cell:
    """An output of a notebook's cell, which is replaced."""

    def __init__(self) -> None:
        self.handle = sys.modules["IPython.display"].display({"text/plain": ""}, raw=True, display_id=True)

    def show(self, step: Step, seconds: float) -> None:
        stage, done, total = step
        count = f"{done}/{total} {seconds:.0f}s"
        bar = f'{html.escape(stage)} <progress value="{done}" max="{max(total, 1)}"></progress> {count}'
        self.handle.update({"text/html": bar, "text/plain": f"{stage} {count}"}, raw=True)

    def clear(self) -> None:
        self.handle.update({"text/html": "", "text/plain": ""}, raw=True)


def is_in_jupyter() -> bool:
    if "IPython.display" not in sys.modules:
        return False
    shell: Any = sys.modules["IPython"].get_ipython()
    return hasattr(shell, "kernel")


class Observer:
    """The library calls `update` on the caller's thread."""

    def __init__(self, wanted: bool | None) -> None:
        """By default there is progress where a person is watching."""
        self.wanted = wanted
        self.start = time.monotonic()
        self.next_drawing = self.start + (0 if wanted else QUIET_SECONDS)
        self.display: Line | Cell | None = None
        # Those that other threads leave here.
        self.notes: list[str] = []

    def update(self, step: Step | None, notes: list[str]) -> None:
        self.notes += notes
        while self.notes:
            self.close()
            warn(self.notes.pop(0))
        now = time.monotonic()
        if step is None or now < self.next_drawing or self.wanted is False:
            return
        self.next_drawing = now + REDRAW_SECONDS
        self.display = self.display or self.new_display()
        if self.display:
            self.display.show(step, now - self.start)

    def new_display(self) -> Line | Cell | None:
        if is_in_jupyter():
            return Cell()
        if sys.stderr is not None and (self.wanted or sys.stderr.isatty()):
            return Line()
        return None

    def close(self) -> None:
        if self.display:
            self.display.clear()
        self.display = None
