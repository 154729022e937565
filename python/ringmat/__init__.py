"""Exact matrix factorizations over integers, polynomials and Laurent polynomials.

Every function takes nested lists, text, a matrix of SymPy, NumPy, scipy.sparse, python-flint or Sage, or a system of
python-control or scipy.signal. SymPy input gives SymPy results, and scipy.sparse input gives such matrices where their
entries are machine integers. Other input gives `ringmat.Matrix`. Where there are several parts, `show` names one to get
alone.
"""

from ._native import BUILD as _BUILD

__version__ = _BUILD.partition("+")[0]

# The command needs none of the interface, nor `typing`, and starts three times as fast without them.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ._interface import *  # noqa: F403


def __getattr__(name: str) -> "Any":
    if name.startswith("_") and name != "__all__":
        raise AttributeError(f"module 'ringmat' has no attribute {name!r}")
    from . import _commands, _interface

    for own in ("__all__", *_interface.__all__):
        globals().setdefault(own, getattr(_interface, own))
    return globals()[name] if name in globals() else _commands.from_table(name)


def __dir__() -> list[str]:
    return [*__getattr__("__all__"), "__version__"]
