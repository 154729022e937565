"""What the command prints as a note is a warning here."""

from __future__ import annotations

import inspect
import warnings


def warn(note: str) -> None:
    """Warns at the line that called into the package."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level += 1
        frame = frame.f_back
    warnings.warn(note, stacklevel=level)
