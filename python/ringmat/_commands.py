"""One function for each command."""

from __future__ import annotations

import operator
import os
from collections.abc import Callable, Hashable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, TypedDict, cast

from . import _native
from ._errors import InputError
from ._input import Importer, relations_of
from ._notes import warn
from ._progress import Observer
from ._reading import Reading
from ._result import Factorization, LoopFactorization, Result
from ._terms import refuse_float

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from typing_extensions import Unpack

Order = Literal["minus-plus", "plus-minus"]

NOT_PROVED = {
    "wiener-hopf": "the indices are not proved: they are what high precision shows",
    "spectral": "it is not proved that W has the least degree and the normal form",
}


class Options(TypedDict, total=False):
    """The keyword arguments that every function takes."""

    mod: int | None
    where: str | Sequence[str]
    at: Mapping[Any, Any]
    symbols: Sequence[str]
    algorithm: Literal["auto", "modular", "recursive", "bareiss", "clancey-gohberg"]
    factor: bool
    verify: bool
    threads: int | None
    max_memory: int | None
    executor: Executor | None
    checkpoint: str | os.PathLike[str] | None
    progress: bool | None


def computed(operation: str, a: _native.Matrix, b: _native.Matrix | None, settings: dict[str, Any]) -> _native.Report:
    observer = Observer(settings.pop("progress", None))
    executor = settings.pop("executor", None)
    workers = None
    if executor is not None:
        from ._workers import workers_of

        workers = workers_of(executor, threads_on_a_worker(settings.pop("threads", None)), observer.notes.append)
    try:
        return _native.run(operation, a, b, settings | {"workers": workers}, observer)
    finally:
        if workers:
            workers.close()
        observer.close()


def threads_on_a_worker(threads: int | None) -> int:
    """An executor has a worker for each core, unless the caller has chosen otherwise. 0 is all of them."""
    if threads is None:
        return 1
    if not 0 <= operator.index(threads) < 2**16:
        raise InputError(f"a worker cannot have {threads} threads")
    return operator.index(threads)


def run(operation: str, matrices: Sequence[Any], options: Options, kind: type[Result] = Result, **own: Any) -> Any:
    """The whole result, or the one part that `show` names."""
    for name in options.keys() - Options.__annotations__.keys():
        raise TypeError(f"{operation}() got an unexpected keyword argument {name!r}")
    own = {name.replace("_", "-"): value for name, value in own.items()}
    reading = Reading(operation=operation, max_memory=options.get("max_memory"))
    reading.own = [(name, str(own[name]).lower()) for name in ("in-ring", "tolerance") if own.get(name)]
    reading.relations = relations_of(options.get("where", ()))
    importer = Importer(options.get("mod"), options.get("symbols", ()), options.get("at", {}), reading)
    a, *others = [importer.matrix(matrix) for matrix in matrices]
    if own.get("var") is not None:
        own["var"] = importer.variable(own["var"])
    settings = {name: value for name, value in options.items() if name not in ("mod", "where", "symbols", "at")}
    report = computed(operation, a, others[0] if others else None, settings | own)
    result = kind(report, importer.variables.symbols() if importer.saw_sympy else None, importer.sparse)
    if own.get("show") is None:
        return result
    if report.get("proved")[1] is False:
        warn(NOT_PROVED[operation])
    return getattr(result, own["show"])


def from_table(name: str) -> Callable[..., Any]:
    """The function for an operation that has no typed signature in this file."""
    rows = {row[0].replace("-", "_"): row for row in _native.operations()}
    if name not in rows:
        raise AttributeError(f"module 'ringmat' has no attribute {name!r}")
    operation, about, count, own_names = rows[name]

    def function(*matrices: Any, **given: Any) -> Any:
        if len(matrices) != count:
            raise TypeError(f"{name}() takes {count} positional arguments but {len(matrices)} were given")
        keys = ["show", *(option.replace("-", "_") for option in own_names)]
        own = {key: given.pop(key) for key in keys if key in given}
        return run(operation, matrices, cast(Options, given), **own)

    function.__name__ = name
    function.__doc__ = about
    return function


def ldu(a: Any, *, thin: bool = False, show: str | None = None, **options: Unpack[Options]) -> Factorization | Any:
    """A = L*D*U, with L and U in the ring of A. Parts: rank, pivots, minors, L, D, U."""
    return run("ldu", [a], options, Factorization, show=show, thin=thin)


def etd(a: Any, *, thin: bool = False, show: str | None = None, **options: Unpack[Options]) -> Factorization | Any:
    """A = P*L*D*U*Q, with D diagonal. Parts: those of `ldu`, row_order, column_order, P, Q."""
    return run("etd", [a], options, Factorization, show=show, thin=thin)


def bruhat(a: Any, *, thin: bool = False, show: str | None = None, **options: Unpack[Options]) -> Factorization | Any:
    """A = V*w*U, with V and U upper triangular. Parts: rank, pivots, minors, V, w, U."""
    return run("bruhat", [a], options, Factorization, show=show, thin=thin)


def birkhoff(
    a: Any,
    *,
    order: Order = "minus-plus",
    var: Hashable = None,
    inverses: bool = False,
    steps: bool = False,
    show: str | None = None,
    **options: Unpack[Options],
) -> LoopFactorization | Any:
    """A = minus*middle*plus, for a loop whose determinant is a monomial. With parameters, see `assumes`."""
    return run(
        "birkhoff", [a], options, LoopFactorization, show=show, order=order, var=var, inverses=inverses, steps=steps
    )


def wiener_hopf(
    a: Any,
    *,
    order: Order = "minus-plus",
    var: Hashable = None,
    inverses: bool = False,
    contour: Literal["circle", "axis", "line"] = "circle",
    radius: int | Fraction | str = 1,
    digits: int = 30,
    show: str | None = None,
    **options: Unpack[Options],
) -> LoopFactorization | Any:
    """A = minus*middle*plus on the contour. A circle's radius may be 0 or "inf". See `exact` and `proved`."""
    if isinstance(radius, float) and radius != float("inf"):
        refuse_float(radius)
    return run(
        "wiener-hopf",
        [a],
        options,
        LoopFactorization,
        show=show,
        order=order,
        var=var,
        inverses=inverses,
        contour=contour,
        radius=str(radius),
        digits=digits,
    )


def det(a: Any, **options: Unpack[Options]) -> Any:
    """The determinant."""
    return run("det", [a], options, show="value")


def rank(a: Any, *, show: Literal["value", "minor"] = "value", **options: Unpack[Options]) -> int | Any:
    """The rank, or with `show="minor"` a minor that must not vanish for it."""
    return run("rank", [a], options, show=show)


def charpoly(a: Any, *, var: Hashable = None, **options: Unpack[Options]) -> Any:
    """det(t*I - A), in the new variable `var`."""
    return run("charpoly", [a], options, show="value", var=var)


def adjugate(a: Any, **options: Unpack[Options]) -> Any:
    """The adjugate, also of a singular matrix."""
    return run("adjugate", [a], options, show="result")


def inverse(a: Any, **options: Unpack[Options]) -> Any:
    """The inverse, in lowest terms."""
    return run("inverse", [a], options, show="result")


def echelon(a: Any, *, reduced: bool = False, show: str | None = None, **options: Unpack[Options]) -> Result | Any:
    """transform*A = form, the reduced row echelon form: free of fractions, or with `reduced` the plain one."""
    return run("echelon", [a], options, show=show, reduced=reduced)


def kernel(a: Any, *, left: bool = False, minimal: bool = False, **options: Unpack[Options]) -> Any:
    """A basis of the kernel as columns; with `minimal`, of the module over Z or K[x]."""
    return run("kernel", [a], options, show="result", left=left, minimal=minimal)


def solve(
    a: Any, b: Any, *, in_ring: bool = False, var: Hashable = None, show: str | None = None, **options: Unpack[Options]
) -> Result | Any:
    """The solutions of A*X = B. Parts: result, whose free unknowns are 0, and kernel. `in_ring` allows no fractions."""
    return run("solve", [a, b], options, show=show, in_ring=in_ring, var=var)


def lup(a: Any, *, show: str | None = None, **options: Unpack[Options]) -> Result | Any:
    """P*A = L*U, with L unit lower triangular."""
    return run("lup", [a], options, show=show)


def ldlt(a: Any, *, show: str | None = None, **options: Unpack[Options]) -> Result | Any:
    """A = L*D*L^T. `positive_definite` is None if that is not decided."""
    return run("ldlt", [a], options, show=show)


def pinv(a: Any, **options: Unpack[Options]) -> Any:
    """The Moore-Penrose inverse."""
    return run("pinv", [a], options, show="result")


def lstsq(a: Any, b: Any, **options: Unpack[Options]) -> Any:
    """The least-squares solution of A*X = B with the least norm."""
    return run("lstsq", [a, b], options, show="result")


def mul(a: Any, b: Any, *, boolean: bool = False, **options: Unpack[Options]) -> Any:
    """The product A*B."""
    return run("mul", [a, b], options, show="result", boolean=boolean)


def convert(a: Any, **options: Unpack[Options]) -> Any:
    """The matrix itself, after any substitution and modulus."""
    return run("convert", [a], options, show="result")


def hermite(a: Any, *, var: Hashable = None, show: str | None = None, **options: Unpack[Options]) -> Result | Any:
    """transform*A = form, the Hermite form over Z or K[x]."""
    return run("hermite", [a], options, show=show, var=var)


def popov(
    a: Any, *, shift: Sequence[int] = (), var: Hashable = None, show: str | None = None, **options: Unpack[Options]
) -> Result | Any:
    """transform*A = form, the Popov form over K[x]."""
    return run("popov", [a], options, show=show, shift=shift, var=var)


def smith(a: Any, *, var: Hashable = None, show: str | None = None, **options: Unpack[Options]) -> Result | Any:
    """left*A*right = form, the Smith form over Z, K[x] or K[z, 1/z].

    `show="invariants"` gives the nonzero diagonal entries with their counts, also of a large sparse matrix.
    """
    return run("smith", [a], options, show=show, var=var)


def jordan(
    a: Any,
    *,
    split: bool = False,
    digits: int = 30,
    var: Hashable = None,
    show: str | None = None,
    **options: Unpack[Options],
) -> Result | Any:
    """A*transform = transform*form. Further parts: polynomials, blocks, and eigenvalues or assumes."""
    return run("jordan", [a], options, show=show, split=split, digits=digits, var=var)


def spectral(
    a: Any,
    *,
    contour: Literal["circle", "axis"] = "circle",
    digits: int = 30,
    show: str | None = None,
    **options: Unpack[Options],
) -> Result | Any:
    """A = W*Sigma*W~, with a stable, minimum-phase W and a constant Sigma. See `exact`."""
    return run("spectral", [a], options, show=show, contour=contour, digits=digits)


def smith_mcmillan(
    a: Any, *, var: Hashable = None, show: str | None = None, **options: Unpack[Options]
) -> Result | Any:
    """left*A*right = form. Further parts: poles, zeros, orders_at_infinity, right_indices, left_indices, degree."""
    return run("smith-mcmillan", [a], options, show=show, var=var)


def coprime(
    a: Any, *, left: bool = False, var: Hashable = None, show: str | None = None, **options: Unpack[Options]
) -> Result | Any:
    """A = N*D^-1 with X*N + Y*D = I, or with `left` A = D^-1*N with N*X + D*Y = I."""
    return run("coprime", [a], options, show=show, left=left, var=var)


def lifting(
    a: Any,
    *,
    tolerance: float | Fraction | str | None = None,
    var: Hashable = None,
    show: str | None = None,
    **options: Unpack[Options],
) -> Result | Any:
    """A polyphase matrix as the product of the list `factors`; with a tolerance, for rounded filters."""
    return run("lifting", [a], options, show=show, var=var, tolerance=None if tolerance is None else str(tolerance))


def verify(result: Result | str) -> Result:
    """Checks a result, or its saved JSON, against its definition, and returns it."""
    result = Result(result) if isinstance(result, str) else result
    result._report.verify()
    return result
