"""Exact matrix factorizations over integers, polynomials and Laurent polynomials.

Every function takes nested lists, text, or a matrix of SymPy, NumPy, python-flint or Sage. SymPy input gives
SymPy results, and other input gives `ringmat.Matrix`. Where there are several parts, `show` names one to get alone.
"""

from ._commands import (
    adjugate,
    birkhoff,
    bruhat,
    charpoly,
    convert,
    det,
    echelon,
    etd,
    hermite,
    inverse,
    kernel,
    ldlt,
    ldu,
    lstsq,
    lup,
    mul,
    pinv,
    popov,
    rank,
    smith,
    solve,
    verify,
    wiener_hopf,
)
from ._commands import from_table as __getattr__  # noqa: F401
from ._errors import (
    Error,
    InconsistentError,
    InputError,
    LimitError,
    NoResultError,
    ShapeError,
    SingularError,
    UnsupportedError,
    VerificationError,
)
from ._matrix import Matrix
from ._result import Factorization, LoopFactorization, Result

__all__ = [
    "Error",
    "Factorization",
    "InconsistentError",
    "InputError",
    "LimitError",
    "LoopFactorization",
    "Matrix",
    "NoResultError",
    "Result",
    "ShapeError",
    "SingularError",
    "UnsupportedError",
    "VerificationError",
    "adjugate",
    "birkhoff",
    "bruhat",
    "charpoly",
    "convert",
    "det",
    "echelon",
    "etd",
    "hermite",
    "inverse",
    "kernel",
    "ldlt",
    "ldu",
    "lstsq",
    "lup",
    "mul",
    "pinv",
    "popov",
    "rank",
    "smith",
    "solve",
    "verify",
    "wiener_hopf",
]
