"""How the library reads input."""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass
class Reading:
    """The options of the library's reader, which looks them up by name."""

    modulus: int | None = None
    relations: list[str] = field(default_factory=list)
    symbols: list[str] = field(default_factory=list)
    at: list[tuple[str, str]] = field(default_factory=list)
    operation: str | None = None
    own: list[tuple[str, str]] = field(default_factory=list)
    max_memory: int | None = None
    dialect: str | None = None
    name: str | None = None
    no_header: bool = False
