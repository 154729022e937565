"""The exceptions. Each carries the library's message."""


class Error(Exception):
    """The base of all of ringmat's exceptions."""


class InputError(Error, ValueError):
    """A matrix or an option is not acceptable."""


class ShapeError(InputError):
    """The shapes do not suit the operation."""


class UnsupportedError(InputError):
    """The operation is not defined over this ring."""


class NoResultError(Error, ArithmeticError):
    """The input is fine, but what was asked for does not exist."""


class SingularError(NoResultError):
    """The matrix is singular."""


class InconsistentError(NoResultError):
    """The linear system has no solution."""


class VerificationError(Error):
    """A result does not meet its definition."""


class LimitError(Error):
    """The input or the work would pass a limit."""


class ClusterError(Error):
    """The workers cannot be reached, or cannot run a batch."""
