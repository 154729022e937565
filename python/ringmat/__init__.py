"""Exact matrix factorizations over integers, polynomials and Laurent polynomials.

Every function takes nested lists, text, a matrix of SymPy, NumPy, scipy.sparse, python-flint or Sage, or a system of
python-control or scipy.signal. SymPy input gives SymPy results, and scipy.sparse input gives such matrices where their
entries are machine integers. Other input gives `ringmat.Matrix`. Where there are several parts, `show` names one to get
alone.
"""

from ._commands import (
    adjugate,
    birkhoff,
    bruhat,
    charpoly,
    convert,
    coprime,
    det,
    echelon,
    etd,
    hermite,
    inverse,
    jordan,
    kernel,
    ldlt,
    ldu,
    lifting,
    lstsq,
    lup,
    mul,
    pinv,
    popov,
    rank,
    smith,
    smith_mcmillan,
    solve,
    spectral,
    verify,
    wiener_hopf,
)
from ._commands import from_table as __getattr__  # noqa: F401
from ._errors import (
    ClusterError,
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
from ._native import BUILD as _BUILD
from ._result import Factorization, LoopFactorization, Result

__version__ = _BUILD.partition("+")[0]

__all__ = [
    "ClusterError",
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
    "coprime",
    "det",
    "echelon",
    "etd",
    "hermite",
    "inverse",
    "jordan",
    "kernel",
    "ldlt",
    "ldu",
    "lifting",
    "lstsq",
    "lup",
    "mul",
    "pinv",
    "popov",
    "rank",
    "smith",
    "smith_mcmillan",
    "solve",
    "spectral",
    "verify",
    "wiener_hopf",
]
